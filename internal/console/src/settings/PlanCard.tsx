import { useState } from "react";
import { counted, formatDate } from "../format";
import type { PlanFragment as Plan, PriceFragment as Price } from "../gql/graphql";
import { Button } from "../ui/Button";
import { Select } from "../ui/fields";
import { ErrorNote } from "../ui/Message";
import { isChangeable, type Subscription } from "./billingQuery";
import { describePrice, perQuotaPeriod, priceParts, rateOf } from "./price";
import { FeatureTerms, LimitTerm, Term } from "./Terms";

interface Props {
  plan: Plan;
  isCurrent: boolean;
  /** The workspace's running subscription, to whichever plan. */
  subscription?: Subscription;
  /** Whether a checkout would start with the plan's trial, if it has one. */
  offersTrial: boolean;
  isPending: boolean;
  error?: string;
  onChoose: (price?: Price) => void;
}

export function PlanCard({ plan, isCurrent, subscription, offersTrial, isPending, error, onChoose }: Props) {
  const [pickedId, setPickedId] = useState<string>();
  const isSubscribed = subscription?.plan.id === plan.id;
  const onSale = plan.prices ?? [];
  const paidOnSale = onSale.find(({ id }) => id === subscription?.priceId);
  const paid = paidOnSale ?? (isSubscribed ? subscription.price : undefined);
  const prices = paid && !paidOnSale ? [paid, ...onSale] : onSale;
  const isEarlierPrice = isSubscribed && !!plan.prices && !paidOnSale;
  const price = prices.find(({ id }) => id === pickedId) ?? paid ?? prices[0];
  // Checkout shows the price itself. A change has no such page, so it is offered only at a known price.
  const isOffered =
    plan.purchasable &&
    plan.prices?.length !== 0 &&
    (subscription
      ? isChangeable(subscription) && !!price && price !== paid && subscription.pendingPlan?.id !== plan.id
      : !isCurrent);

  return (
    <li aria-current={isCurrent}>
      <div className="row">
        <h3 className="grow">{plan.name}</h3>
        {isCurrent && <span className="badge badge-accent">Current plan</span>}
        {!isCurrent && subscription?.pendingPlan?.id === plan.id && <span className="badge">Next plan</span>}
      </div>
      {price && <PriceTag price={price} perSeat={plan.perSeat} />}
      {!price && plan.purchasable && <p className="muted">The price is not available right now.</p>}
      {isEarlierPrice && (
        <p className="muted small">
          {price && price === paid ? "You pay this earlier price." : "Your subscription is on an earlier price."}
        </p>
      )}
      <ul className="terms">
        <Term>{typeof plan.seats === "number" ? counted(plan.seats, "seat") : "Unlimited seats"}</Term>
        {plan.limits.map(({ eventType, limit, overagePrice }) => {
          const own =
            isSubscribed && price === paid && subscription.overagePrices.find((each) => each.eventType === eventType);
          const rate = overagePrice && own ? own.price : overagePrice;
          return (
            <LimitTerm key={eventType} eventType={eventType} limit={limit} per={perQuotaPeriod(plan, price)}>
              {rate && `, then ${rateOf(rate) ?? "a tiered price"} if you opt in`}
            </LimitTerm>
          );
        })}
        {plan.limits.length === 0 && <Term>Unlimited usage</Term>}
        <FeatureTerms features={plan.features} />
        {offersTrial && isOffered && plan.trialDays && <Term>Free for the first {counted(plan.trialDays, "day")}</Term>}
      </ul>
      {price && prices.length > 1 && (
        <Select
          label={`Price of ${plan.name}`}
          value={price.id}
          options={prices.map((each) => ({
            value: each.id,
            label: describePrice(each, plan.perSeat) + (each === paid ? " (current)" : ""),
          }))}
          onChange={setPickedId}
        />
      )}
      {!isCurrent && !plan.purchasable && <p className="muted small">{howToGet(plan, subscription)}</p>}
      <ErrorNote>{error}</ErrorNote>
      {isOffered && (
        <Button variant="primary" isPending={isPending} onPress={() => onChoose(price)}>
          {isSubscribed ? "Switch to this price" : `${subscription ? "Switch" : "Subscribe"} to ${plan.name}`}
        </Button>
      )}
    </li>
  );
}

function PriceTag({ price, perSeat }: { price: Price; perSeat: boolean }) {
  const [figure, rest] = priceParts(price, perSeat);
  return (
    <p className="price">
      <strong>{figure}</strong> <span className="muted">{rest}</span>
    </p>
  );
}

function howToGet(plan: Plan, subscription?: Subscription): string {
  if (!plan.isDefault || !subscription) return "For this plan, ask whoever runs this service.";
  const end = subscription.cancelAt ?? (subscription.cancelAtPeriodEnd && subscription.periodEnd);
  if (end) return `The workspace moves to this plan on ${formatDate(end)}.`;
  return "To move to this plan, cancel the subscription in the billing portal.";
}
