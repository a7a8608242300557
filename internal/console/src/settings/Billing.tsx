import { CreditCard } from "lucide-react";
import { useState } from "react";
import { mutate } from "../api/client";
import { useData } from "../api/useData";
import { counted, formatDate, inWords } from "../format";
import { graphql } from "../gql";
import type { PlanFragment as Plan, PriceFragment as Price } from "../gql/graphql";
import { useWorkspace } from "../shell/context";
import { Button } from "../ui/Button";
import { Loaded } from "../ui/Loaded";
import { ErrorNote } from "../ui/Message";
import { Card } from "../ui/Page";
import { isChangeable, Plans, type Subscription } from "./billingQuery";
import { ChangePlanDialog } from "./ChangePlanDialog";
import { CreditPacksCard } from "./CreditPacksCard";
import { Overage } from "./Overage";
import { ConfirmingPayment, useIsConfirming } from "./PaymentNote";
import { PlanCard } from "./PlanCard";
import { costOf, perInterval } from "./price";
import { useLinkedSection } from "./sections";
import { useStripePage } from "./useStripePage";
import { WaitingChange } from "./WaitingChange";

const Checkout = graphql(`
  mutation Checkout($input: CreateCheckoutSessionInput!) {
    createCheckoutSession(input: $input) {
      url
    }
  }
`);

const Portal = graphql(`
  mutation BillingPortal($input: WorkspaceInput!) {
    createBillingPortalSession(input: $input) {
      url
    }
  }
`);

/** No plan's ID is empty. */
const portalButton = "";

export function Billing() {
  const { workspace } = useWorkspace();
  const result = useData(Plans, { id: workspace.id });
  const found = result.data?.workspace;
  const plans = result.data?.plans ?? [];
  const subscription = found?.subscription;
  // One that was never paid for is bought anew.
  const running = subscription && !isUnpaid(subscription) ? subscription : undefined;
  const isConfirming = useIsConfirming("plan", () => !!running);
  const stripe = useStripePage();
  const [change, setChange] = useState<{ plan: Plan; price: Price; from: Subscription }>();
  const list = useLinkedSection<HTMLUListElement>("plans", !!found);

  const openPortal = () =>
    stripe.open(
      portalButton,
      async () => (await mutate(Portal, { input: { workspaceId: workspace.id } })).createBillingPortalSession,
    );

  function choose(plan: Plan, price?: Price) {
    const input = { workspaceId: workspace.id, planId: plan.id, priceId: price?.id };
    if (!running) stripe.open(plan.id, async () => (await mutate(Checkout, { input })).createCheckoutSession);
    else if (price) setChange({ plan, price, from: running });
  }

  // The portal also holds the invoices of a subscription that has ended.
  const hasPortal = !!subscription || plans.some((plan) => plan.purchasable);
  const current = plans.find(({ id }) => id === found?.plan.id);
  return (
    <>
      <Card
        title="Plan and billing"
        description={subscription && !isConfirming && describe(subscription)}
        actions={
          hasPortal && (
            <Button icon={CreditCard} isPending={stripe.isPending(portalButton)} onPress={openPortal}>
              Billing portal
            </Button>
          )
        }
      >
        <Loaded result={result} value={found}>
          {({ planOverride, trialAvailable }) => (
            <div className="card-body stack">
              <ErrorNote>{stripe.errorOf(portalButton)}</ErrorNote>
              {running && <WaitingChange subscription={running} />}
              {isConfirming ? (
                <ConfirmingPayment>Your plan will show here in a moment.</ConfirmingPayment>
              ) : (
                <ul className="plans" ref={list}>
                  {plans.map((plan) => (
                    <PlanCard
                      key={plan.id}
                      plan={plan}
                      isCurrent={plan === current}
                      subscription={running}
                      offersTrial={trialAvailable && !running}
                      isPending={stripe.isPending(plan.id)}
                      error={stripe.errorOf(plan.id)}
                      onChoose={(price) => choose(plan, price)}
                    />
                  ))}
                </ul>
              )}
              {planOverride && <p className="muted small">This workspace's custom terms apply on top of any plan.</p>}
            </div>
          )}
        </Loaded>
        {change && (
          <ChangePlanDialog
            {...change}
            hasOwnSeats={typeof found?.planOverride?.seats === "number"}
            onClose={() => setChange(undefined)}
          />
        )}
      </Card>
      {current && <Overage plan={current} subscription={running} />}
      <CreditPacksCard />
    </>
  );
}

const isUnpaid = ({ status }: Subscription) => status === "payment_failed" || status === "incomplete";

function describe(subscription: Subscription): string {
  const { status, plan, seats, price } = subscription;
  if (status === "payment_failed") return `The payment for ${plan.name} failed. Subscribe again to get it back.`;
  if (status === "incomplete") return `The payment for ${plan.name} was not completed. Subscribe again to get it.`;
  const isPerSeat = typeof seats === "number";
  const total = isPerSeat && price && costOf(price, seats);
  const subject = `The subscription to ${plan.name}${isPerSeat ? `, for ${counted(seats, "seat")},` : ""}`;
  const state = isChangeable(subscription)
    ? whatComesNext(subscription)
    : `is ${inWords(status).toLowerCase()}. Settle it in the billing portal`;
  return `${subject} ${state}.${total ? ` It comes to ${total} ${perInterval(price)}, before any discount and tax.` : ""}`;
}

function whatComesNext({ status, periodEnd, cancelAtPeriodEnd, cancelAt, trialEnd }: Subscription): string {
  if (cancelAtPeriodEnd) return `ends on ${formatDate(cancelAt ?? periodEnd)}`;
  const next =
    status === "trialing"
      ? `is on trial until ${formatDate(trialEnd ?? periodEnd)}, when billing starts`
      : `renews on ${formatDate(periodEnd)}`;
  // After a change to a shorter interval, a cancellation can be several periods away.
  return cancelAt ? `ends on ${formatDate(cancelAt)}. Before that, it ${next}` : next;
}
