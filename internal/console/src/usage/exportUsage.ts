import { errorCode, everyPage, read } from "../api/client";
import type { CsvRow } from "../csv";
import { graphql } from "../gql";
import type { UsageExportQuery, UsageGroup } from "../gql/graphql";
import type { Grouping, Scope } from "./filters";
import { groupId } from "./groups";
import { splitPoint } from "./splitPoint";

// This reads a series, not the ranked totals: while usage comes in, a row can climb past a page's cursor and be missed.
const UsageExport = graphql(`
  query UsageExport($id: ID!, $from: DateTime!, $to: DateTime!, $userId: ID, $groupBy: [UsageGroup!]!) {
    workspace(id: $id) {
      usage(from: $from, to: $to, userId: $userId) {
        series(interval: MONTH, groupBy: $groupBy) {
          eventType
          events
          quantity
          accessTokenId
          user {
            id
            name
            email
          }
        }
      }
    }
  }
`);

const UsageTokenNames = graphql(`
  query UsageTokenNames($id: ID!, $from: DateTime!, $to: DateTime!, $userId: ID, $after: String) {
    workspace(id: $id) {
      usage(from: $from, to: $to, userId: $userId) {
        totals(groupBy: [ACCESS_TOKEN], first: 100, after: $after) {
          nodes {
            accessTokenId
            accessToken {
              name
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

type Bucket = NonNullable<NonNullable<UsageExportQuery["workspace"]>["usage"]>["series"][number];

/** A token's holder comes from its usage, which outlasts the token. */
const exportGroups: Record<Grouping, UsageGroup[]> = {
  member: ["EVENT_TYPE", "USER"],
  token: ["EVENT_TYPE", "ACCESS_TOKEN", "USER"],
};

/** Reads a range that is too large for one answer in two parts, and those likewise. */
async function bucketsOf(scope: Scope, grouping: Grouping, signal: AbortSignal): Promise<Bucket[]> {
  try {
    const data = await read(UsageExport, { ...scope, groupBy: exportGroups[grouping] }, signal);
    const buckets = data.workspace?.usage?.series ?? [];
    // By token, all usage without one is a single row, whoever it names.
    return buckets.map((bucket) =>
      grouping === "token" && !bucket.accessTokenId ? { ...bucket, user: null } : bucket,
    );
  } catch (error) {
    const middle = splitPoint(scope.from, scope.to);
    if (errorCode(error) !== "QUERY_TOO_COMPLEX" || !middle) throw error;
    const earlier = await bucketsOf({ ...scope, to: middle }, grouping, signal);
    return earlier.concat(await bucketsOf({ ...scope, from: middle }, grouping, signal));
  }
}

/** One total for each event type and group: by event type, and then largest first. */
function totalsOf(buckets: Bucket[]): Bucket[] {
  const totals = new Map<string, Bucket>();
  for (const bucket of buckets) {
    const key = JSON.stringify([bucket.eventType, groupId(bucket)]);
    const { events, quantity } = totals.get(key) ?? { events: 0, quantity: 0 };
    totals.set(key, { ...bucket, events: events + bucket.events, quantity: quantity + bucket.quantity });
  }
  return [...totals.values()].sort(
    (a, b) => (a.eventType ?? "").localeCompare(b.eventType ?? "") || b.quantity - a.quantity,
  );
}

async function tokensOf(scope: Scope, signal: AbortSignal) {
  const totals = await everyPage(
    async (after) => (await read(UsageTokenNames, { ...scope, after }, signal)).workspace?.usage?.totals,
  );
  return new Map(totals.map(({ accessTokenId, accessToken }) => [accessTokenId, accessToken]));
}

/** A row for each event type and each member, or each token. */
export async function usageCsv(
  scope: Scope,
  grouping: Grouping,
  meterName: (eventType: string) => string,
  signal: AbortSignal,
): Promise<CsvRow[]> {
  const totals = totalsOf(await bucketsOf(scope, grouping, signal));
  const tokens = grouping === "token" ? await tokensOf(scope, signal) : undefined;
  const tokenHeadings = tokens ? ["token_id", "token_name"] : [];
  return [
    ["event_type", "meter", ...tokenHeadings, "user_id", "name", "email", "events", "quantity"],
    ...totals.map(({ eventType, accessTokenId, user, events, quantity }) => {
      const token = tokens?.get(accessTokenId);
      const tokenCells = tokens ? [accessTokenId, token?.name] : [];
      const meter = eventType && meterName(eventType);
      return [eventType, meter, ...tokenCells, user?.id, user?.name, user?.email, events, quantity];
    }),
  ];
}
