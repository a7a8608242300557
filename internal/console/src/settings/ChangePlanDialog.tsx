import { TriangleAlert } from "lucide-react";
import { useState } from "react";
import { errorMessage, mutate, read } from "../api/client";
import { useData } from "../api/useData";
import { counted, formatDate } from "../format";
import { graphql } from "../gql";
import type { PlanFragment as Plan, PriceFragment as Price } from "../gql/graphql";
import { useWorkspace } from "../shell/context";
import { Button } from "../ui/Button";
import { Dialog, DialogForm } from "../ui/Dialog";
import { Loaded } from "../ui/Loaded";
import { toast } from "../ui/toast";
import { ChangeSubscription, SetOverageLimit, type Subscription } from "./billingQuery";
import { consequences, type Preview } from "./consequences";
import { OverageLimitField, parseLimit } from "./OverageLimitField";
import { billed, costOf, describePrice, perInterval } from "./price";

// Asked when the dialog opens, since people may have joined, and usage grown, while the page was open.
const ChangePreview = graphql(`
  query ChangePreview($id: ID!, $planId: ID!) {
    workspace(id: $id) {
      planChangeWaits(planId: $planId)
      memberships(first: 1) {
        totalCount
      }
      quotas {
        eventType
        overage
        overageLimit
      }
    }
  }
`);

const ChangeOutcome = graphql(`
  query ChangeOutcome($id: ID!) {
    workspace(id: $id) {
      subscription {
        confirmationUrl
      }
    }
  }
`);

interface Props {
  plan: Plan;
  price: Price;
  from: Subscription;
  /** Whether an override replaces the plan's seats. */
  hasOwnSeats: boolean;
  onClose: () => void;
}

export function ChangePlanDialog(props: Props) {
  const { plan, from, onClose } = props;
  const { workspace } = useWorkspace();
  const [isPaying, setIsPaying] = useState(false);
  const result = useData(ChangePreview, { id: workspace.id, planId: plan.id });
  const title = from.plan.id === plan.id ? `Change the price of ${plan.name}?` : `Switch to ${plan.name}?`;
  return (
    // Escape must not hide a payment's failure.
    <Dialog title={title} onClose={isPaying ? undefined : onClose}>
      <Loaded
        result={result}
        value={result.data?.workspace}
        keep
        otherAction={<Button onPress={onClose}>Cancel</Button>}
      >
        {(preview) => <ChangeForm {...props} preview={preview} setIsPaying={setIsPaying} />}
      </Loaded>
    </Dialog>
  );
}

function ChangeForm({
  plan,
  price,
  from,
  hasOwnSeats,
  onClose,
  preview,
  setIsPaying,
}: Props & { preview: Preview; setIsPaying: (is: boolean) => void }) {
  const { workspace, meterName } = useWorkspace();
  const members = preview.memberships.totalCount;
  // An overage limit outlasts the change, at the new plan's price.
  const [typed, setTyped] = useState<Record<string, string>>({});
  const [carried] = useState(() =>
    preview.quotas.flatMap((quota) => {
      const rate = plan.limits.find(({ eventType }) => eventType === quota.eventType)?.overagePrice;
      return quota.overageLimit && rate ? [{ quota, rate }] : [];
    }),
  );
  const limits = carried.map(({ quota, rate }) => {
    const text = typed[quota.eventType] ?? String(quota.overageLimit);
    return { quota, rate, text, limit: parseLimit(text) };
  });

  /** Lower limits come before the change and higher ones after it, so that no limit is ever above what the owner has agreed to at its price. */
  async function saveLimits(which: "lower" | "higher") {
    for (const { quota, limit } of limits) {
      const difference = (limit ?? 0) - (quota.overageLimit ?? 0);
      if (limit !== undefined && (which === "lower" ? difference < 0 : difference > 0))
        await mutate(SetOverageLimit, { input: { workspaceId: workspace.id, eventType: quota.eventType, limit } });
    }
  }

  async function change() {
    setIsPaying(true);
    try {
      // The page must not charge for more than it has shown.
      const now = (await read(ChangePreview, { id: workspace.id, planId: plan.id }, new AbortController().signal))
        .workspace;
      if (now?.planChangeWaits !== preview.planChangeWaits || (plan.perSeat && now.memberships.totalCount !== members))
        throw new Error("The members or the usage have changed since this was shown. Check it, and confirm again.");
      await saveLimits("lower");
      const outcome = await submit(workspace.id, plan, price);
      if (outcome !== "unconfirmed") await saveLimits("higher");
      if (outcome === "pending") toast(`The subscription moves to ${plan.name} on ${formatDate(from.periodEnd)}.`);
      if (outcome === "changed") toast(`The subscription is now to ${plan.name}, ${billed(price)}.`);
    } finally {
      setIsPaying(false);
    }
    onClose();
  }

  const total = plan.perSeat && costOf(price, members);
  const ready = limits.every(({ limit }) => limit !== undefined);
  return (
    <DialogForm submitLabel="Confirm change" ready={ready} onSubmit={change} onClose={onClose}>
      <p>
        <strong>{describePrice(price, plan.perSeat)}.</strong>{" "}
        {total && `For ${counted(members, "member")}, that is ${total} ${perInterval(price)}.`}
      </p>
      <ul className="consequences">
        {consequences(from, plan, price, preview).map((sentence) => (
          <li key={sentence}>{sentence}</li>
        ))}
      </ul>
      {limits.map(({ quota, rate, text }) => (
        <OverageLimitField
          key={quota.eventType}
          label={`Overage limit for ${meterName(quota.eventType)}`}
          quota={quota}
          price={rate}
          typed={text}
          onChange={(value) => setTyped({ ...typed, [quota.eventType]: value })}
        />
      ))}
      {!hasOwnSeats && typeof plan.seats === "number" && members > plan.seats && (
        <p className="note note-warning">
          <TriangleAlert />
          {plan.name} has {counted(plan.seats, "seat")}, and this workspace has {counted(members, "member")}. Nobody is
          removed, but an invitation needs a free seat.
        </p>
      )}
    </DialogForm>
  );
}

/** A payment that needs confirming is no failure here: the page behind the dialog has the link. */
async function submit(workspaceId: string, plan: Plan, price: Price): Promise<"changed" | "pending" | "unconfirmed"> {
  try {
    const changed = await mutate(ChangeSubscription, { input: { workspaceId, planId: plan.id, priceId: price.id } });
    return changed.changeSubscription?.workspace.subscription?.pendingPlan ? "pending" : "changed";
  } catch (refusal) {
    const outcome = await read(ChangeOutcome, { id: workspaceId }, new AbortController().signal).catch(() => undefined);
    const url = outcome?.workspace?.subscription?.confirmationUrl;
    if (url && errorMessage(refusal).includes(url)) return "unconfirmed";
    throw refusal;
  }
}
