import { formatDate } from "../format";
import type { ChangePreviewQuery, PlanFragment as Plan, PriceFragment as Price } from "../gql/graphql";
import type { Subscription } from "./billingQuery";
import { perInterval } from "./price";

export type Preview = NonNullable<ChangePreviewQuery["workspace"]>;

/** What a change of plan will do, in sentences for its dialog. */
export function consequences(from: Subscription, plan: Plan, price: Price, preview: Preview): string[] {
  return [
    ...(preview.planChangeWaits
      ? [
          `The change takes effect on ${formatDate(from.periodEnd)}, when this period ends, since the period has already used more than ${plan.name} allows.`,
          `Until then you keep ${from.plan.name}, and can withdraw the change. Nothing is charged or credited now.`,
        ]
      : immediately(from, plan, price)),
    from.plan.id !== plan.id &&
      preview.quotas.some(({ overage }) => overage > 0) &&
      from.status !== "trialing" &&
      "Overage so far is still billed, at the price that it had.",
    from.pendingPlan && `This replaces the change to ${from.pendingPlan.name}.`,
    (from.cancelAtPeriodEnd || !!from.cancelAt) &&
      `The subscription is still set to end on ${formatDate(from.cancelAt ?? from.periodEnd)}. To keep it, use the billing portal.`,
  ].filter((sentence) => typeof sentence === "string");
}

function immediately(from: Subscription, plan: Plan, price: Price): (string | false)[] {
  const ifItFails = "If the payment fails, the subscription stays as it is.";
  if (from.status === "trialing") {
    return from.plan.trialDays && !plan.trialDays
      ? [
          `The change takes effect now. ${plan.name} has no trial, so the trial ends, and its first period is charged now.`,
          ifItFails,
        ]
      : [`The change takes effect now. The trial goes on until ${formatDate(from.periodEnd)}.`];
  }
  return [
    "The change takes effect now, and is prorated: unused time on the present price counts towards it.",
    !!from.price && perInterval(from.price) !== perInterval(price) && "A new billing period starts today.",
    "Anything due is charged to your payment method now. Any surplus goes towards later invoices.",
    ifItFails,
  ];
}
