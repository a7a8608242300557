import { useData } from "../api/useData";
import { graphql } from "../gql";
import { useWorkspace } from "../shell/context";

graphql(`
  fragment Quota on Quota {
    eventType
    limit
    used
    remaining
    credited
    credits
    reserved
    overage
    overageLimit
    periodEnd
    carriedFrom
  }
`);

const Quotas = graphql(`
  query Quotas($id: ID!, $isAdmin: Boolean!) {
    workspace(id: $id) {
      plan {
        name
        limits {
          eventType
          limit
        }
      }
      planOverride @include(if: $isAdmin) {
        seats
      }
      billingPeriod {
        start
        end
      }
      previousBillingPeriod {
        start
        end
      }
      quotas {
        ...Quota
      }
    }
  }
`);

/** The banner and the pages ask the same query, so they share a request and always agree. */
export function useQuotas() {
  const { workspace, can } = useWorkspace();
  return useData(Quotas, { id: workspace.id, isAdmin: can("MANAGE_SETTINGS") });
}
