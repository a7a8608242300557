import { useEffect, useState } from "react";
import { read } from "../api/client";
import { useRevision } from "../api/useData";
import type { Named } from "../format";
import { graphql } from "../gql";
import type { UsageTokenHoldersQueryVariables } from "../gql/graphql";
import { apiMeasures, type Measure, type Scope } from "./filters";

const UsageTokenHolders = graphql(`
  query UsageTokenHolders(
    $id: ID!
    $from: DateTime!
    $to: DateTime!
    $userId: ID
    $eventType: String!
    $orderBy: UsageMeasure!
    $after: String
  ) {
    workspace(id: $id) {
      usage(from: $from, to: $to, userId: $userId, eventType: $eventType) {
        totals(groupBy: [ACCESS_TOKEN, USER], orderBy: $orderBy, first: 100, after: $after) {
          nodes {
            accessTokenId
            user {
              id
              name
              email
            }
          }
          pageInfo {
            hasNextPage
            endCursor
          }
        }
      }
    }
  }
`);

/** By token ID. An erased holder is undefined. */
type Holders = ReadonlyMap<string, Named | undefined>;

/** Reads in the ranking's own order, so the tokens of its first pages are found at once. */
async function findHolders(report: UsageTokenHoldersQueryVariables, tokenIds: string[], signal: AbortSignal) {
  const holders = new Map<string, Named | undefined>();
  let after: string | null | undefined;
  while (!tokenIds.every((id) => holders.has(id))) {
    const page = (await read(UsageTokenHolders, { ...report, after }, signal)).workspace?.usage?.totals;
    for (const { accessTokenId, user } of page?.nodes ?? []) {
      if (accessTokenId && !holders.has(accessTokenId)) holders.set(accessTokenId, user ?? undefined);
    }
    if (!page?.pageInfo.hasNextPage) break;
    after = page.pageInfo.endCursor;
  }
  return holders;
}

/** Finds who held tokens that are deleted, or that the viewer may not list. Their usage still says so. */
export function useTokenHolders(scope: Scope, eventType: string, measure: Measure, tokenIds: string[]): Holders {
  const [holders, setHolders] = useState<Holders>(new Map());
  const revision = useRevision();
  const { id, from, to, userId } = scope;
  const missing = tokenIds.filter((tokenId) => !holders.has(tokenId)).join();
  useEffect(() => {
    if (!missing) return;
    const request = new AbortController();
    const report = { id, from, to, userId, eventType, orderBy: apiMeasures[measure] };
    findHolders(report, missing.split(","), request.signal).then(
      (found) => setHolders((known) => new Map([...known, ...found])),
      // The ranking is whole without the holders, and the next refresh asks again.
      () => undefined,
    );
    return () => request.abort();
  }, [id, from, to, userId, eventType, measure, missing, revision]);
  return holders;
}
