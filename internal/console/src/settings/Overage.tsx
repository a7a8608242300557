import { useState } from "react";
import { useData } from "../api/useData";
import { graphql } from "../gql";
import type { PlanFragment as Plan } from "../gql/graphql";
import { useWorkspace } from "../shell/context";
import { Amount } from "../ui/Amount";
import { Button } from "../ui/Button";
import { Card } from "../ui/Page";
import { useQuotas } from "../usage/quota";
import { isChangeable, type Subscription } from "./billingQuery";
import { OverageLimitDialog } from "./OverageLimitDialog";
import { costOf, formatMoney, rateOf } from "./price";
import { useLinkedSection } from "./sections";

const OverageCosts = graphql(`
  query OverageCosts($id: ID!) {
    workspace(id: $id) {
      quotas {
        eventType
        overageCost {
          amount
          currency
        }
      }
    }
  }
`);

/** The event types of which the workspace can buy overage, or has in this period. With none, there is no card. */
export function Overage({ plan, subscription }: { plan: Plan; subscription?: Subscription }) {
  const { workspace, meterName } = useWorkspace();
  // Adding the metered price is a change to the same plan, which would withdraw a change that waits.
  const paid =
    subscription &&
    isChangeable(subscription) &&
    !subscription.pendingPlan &&
    !subscription.confirmationUrl &&
    plan.prices?.find(({ id }) => id === subscription.priceId);
  const offers = (useQuotas().data?.workspace?.quotas ?? [])
    .map((quota) => {
      const isFor = ({ eventType }: { eventType: string }) => eventType === quota.eventType;
      const own = subscription?.overagePrices.find(isFor);
      const price = own ? own.price : plan.limits.find(isFor)?.overagePrice;
      return { quota, price, isSold: typeof quota.overageLimit === "number" || !!(paid && !own && price) };
    })
    .filter(({ quota, isSold }) => isSold || quota.overage > 0);
  const costs = useData(OverageCosts, { id: workspace.id }, { pause: offers.length === 0 }).data?.workspace?.quotas;
  function costSoFar(eventType: string) {
    const cost = costs?.find((each) => each.eventType === eventType)?.overageCost;
    return cost && ` (${formatMoney(cost)})`;
  }
  const [editing, setEditing] = useState<(typeof offers)[number]>();
  const table = useLinkedSection<HTMLTableElement>("overage", offers.length > 0);
  if (offers.length === 0) return null;

  return (
    <Card
      title="Overage"
      description="Use past the allowance and credits is billed, up to the limit that you set. Amounts are before any discount and tax."
    >
      <table aria-label="Overage" ref={table}>
        <thead>
          <tr>
            <th scope="col">Event type</th>
            <th scope="col">This period</th>
            <th scope="col">Limit</th>
            <th scope="col">
              <span className="visually-hidden">Actions</span>
            </th>
          </tr>
        </thead>
        <tbody>
          {offers.map(({ quota, price, isSold }) => (
            <tr key={quota.eventType}>
              <td>
                <span className="lines">
                  <strong>
                    <bdi>{meterName(quota.eventType)}</bdi>
                  </strong>
                  {!isSold && <span className="muted small">No more is sold on this plan</span>}
                  {isSold && price && <span className="muted small">{rateOf(price) ?? "Tiered price"}</span>}
                </span>
              </td>
              <td className="detail" data-heading="This period">
                <Amount value={quota.overage} />
                {costSoFar(quota.eventType)}
              </td>
              <td className="detail" data-heading="Limit">
                {quota.overageLimit ? <Amount value={quota.overageLimit} /> : "Off"}
                {!!quota.overageLimit && price?.amount && ` (${costOf(price, quota.overageLimit)})`}
              </td>
              <td className="actions">
                {isSold && (
                  <Button
                    aria-label={`Set limit for ${meterName(quota.eventType)}`}
                    onPress={() => setEditing({ quota, price, isSold })}
                  >
                    Set limit
                  </Button>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {editing && (
        <OverageLimitDialog
          {...editing}
          bought={paid ? { planId: plan.id, priceId: paid.id } : undefined}
          onClose={() => setEditing(undefined)}
        />
      )}
    </Card>
  );
}
