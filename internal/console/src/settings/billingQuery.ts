import { graphql } from "../gql";
import type { BillingQuery } from "../gql/graphql";

graphql(`
  fragment Price on Price {
    id
    amount
    currency
    interval
    intervalCount
    packageSize
    packageAmount
  }
`);

graphql(`
  fragment Plan on Plan {
    id
    name
    seats
    purchasable
    features
    perSeat
    trialDays
    monthlyQuotas
    isDefault
    prices {
      ...Price
    }
    limits {
      eventType
      limit
      overagePrice {
        ...Price
      }
    }
  }
`);

export const Plans = graphql(`
  query Billing($id: ID!) {
    plans {
      ...Plan
    }
    workspace(id: $id) {
      plan {
        id
      }
      planOverride {
        seats
      }
      trialAvailable
      subscription {
        status
        periodEnd
        cancelAtPeriodEnd
        priceId
        seats
        trialEnd
        cancelAt
        confirmationUrl
        price {
          ...Price
        }
        overagePrices {
          eventType
          price {
            ...Price
          }
        }
        plan {
          id
          name
          trialDays
        }
        pendingPlan {
          id
          name
        }
      }
    }
  }
`);

export type Subscription = NonNullable<NonNullable<BillingQuery["workspace"]>["subscription"]>;

/** The API changes no subscription that has a payment to settle. */
export const isChangeable = ({ status }: Subscription) => status === "active" || status === "trialing";

export const ChangeSubscription = graphql(`
  mutation ChangeSubscription($input: ChangeSubscriptionInput!) {
    changeSubscription(input: $input) {
      workspace {
        subscription {
          pendingPlan {
            id
          }
        }
      }
    }
  }
`);

export const SetOverageLimit = graphql(`
  mutation SetOverageLimit($input: SetOverageLimitInput!) {
    setOverageLimit(input: $input) {
      workspace {
        id
      }
    }
  }
`);

export const CreditPacks = graphql(`
  query CreditPacks {
    creditPacks {
      id
      name
      eventType
      quantity
      validDays
      price {
        amount
        currency
      }
    }
  }
`);
