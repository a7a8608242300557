import { mutate } from "../api/client";
import { useData } from "../api/useData";
import { counted } from "../format";
import { graphql } from "../gql";
import { useWorkspace } from "../shell/context";
import { Amount } from "../ui/Amount";
import { Button } from "../ui/Button";
import { Loaded } from "../ui/Loaded";
import { ErrorNote } from "../ui/Message";
import { Card } from "../ui/Page";
import { useQuotas } from "../usage/quota";
import { CreditPacks } from "./billingQuery";
import { ConfirmingPayment, useIsConfirming } from "./PaymentNote";
import { formatMoney } from "./price";
import { useLinkedSection } from "./sections";
import { Term } from "./Terms";
import { useStripePage } from "./useStripePage";

const CreditCheckout = graphql(`
  mutation CreditCheckout($input: CreateCreditCheckoutSessionInput!) {
    createCreditCheckoutSession(input: $input) {
      url
    }
  }
`);

const LatestCredits = graphql(`
  query LatestCredits($id: ID!) {
    workspace(id: $id) {
      credits(first: 10) {
        nodes {
          note
          createdAt
        }
      }
    }
  }
`);

/** The packs on sale for event types that the workspace has a quota of. With none, there is no card. */
export function CreditPacksCard() {
  const { workspace, meterName } = useWorkspace();
  const quotas = useQuotas().data?.workspace?.quotas ?? [];
  const result = useData(CreditPacks, {});
  const packs = result.data?.creditPacks?.filter(
    ({ eventType, price }) => price && quotas.some((quota) => quota.eventType === eventType),
  );
  const credits =
    useData(LatestCredits, { id: workspace.id }, { pause: !packs?.length }).data?.workspace?.credits?.nodes ?? [];
  // A pack's credit has the pack's name as its note.
  const isConfirming = useIsConfirming("credits", (query) =>
    credits.some(
      ({ note, createdAt }) =>
        Date.parse(createdAt) >= Number(query.get("since")) && packs?.some(({ name }) => name === note),
    ),
  );
  const stripe = useStripePage();
  const list = useLinkedSection<HTMLUListElement>("packs", !!packs?.length);
  if (!packs?.length && !result.error) return null;

  const buy = (packId: string) =>
    stripe.open(
      packId,
      async () =>
        (await mutate(CreditCheckout, { input: { workspaceId: workspace.id, packId } })).createCreditCheckoutSession,
    );

  return (
    <Card title="Credit packs" description="Credits are drawn on once the period's allowance is used up.">
      <Loaded result={result} value={packs}>
        {(offered) => (
          <div className="card-body stack">
            {isConfirming && <ConfirmingPayment>The credits will be added in a moment.</ConfirmingPayment>}
            <ul className="plans" ref={list}>
              {offered.map(({ id, name, eventType, quantity, validDays, price }) => (
                <li key={id}>
                  <h3>{name}</h3>
                  <p className="price">
                    <strong>{price && formatMoney(price)}</strong> <span className="muted">once</span>
                  </p>
                  <ul className="terms">
                    <Term>
                      <bdi>{meterName(eventType)}</bdi>: <Amount value={quantity} />
                    </Term>
                    <Term>{validDays ? `Valid for ${counted(validDays, "day")}` : "Never expires"}</Term>
                  </ul>
                  <ErrorNote>{stripe.errorOf(id)}</ErrorNote>
                  <Button isPending={stripe.isPending(id)} onPress={() => buy(id)}>
                    Buy {name}
                  </Button>
                </li>
              ))}
            </ul>
          </div>
        )}
      </Loaded>
    </Card>
  );
}
