import { ChartColumn } from "lucide-react";
import { useData } from "../api/useData";
import { displayName, formatNumber, formatShare, type Named } from "../format";
import { graphql } from "../gql";
import type { RankedFragment } from "../gql/graphql";
import { useViewer, useWorkspace } from "../shell/context";
import { Amount } from "../ui/Amount";
import { Message } from "../ui/Message";
import { PagedTable, usePaging } from "../ui/PagedTable";
import { Person } from "../ui/Person";
import { apiGroups, apiMeasures, type Grouping, type Measure, type Scope } from "./filters";
import { groupId, groupName } from "./groups";
import { useTokenHolders } from "./tokenHolders";

graphql(`
  fragment Ranked on UsageTotal {
    events
    quantity
    user {
      id
      name
      email
    }
    accessTokenId
    accessToken {
      name
      membership {
        user {
          id
          name
          email
        }
      }
    }
  }
`);

const UsageRanking = graphql(`
  query UsageRanking(
    $id: ID!
    $from: DateTime!
    $to: DateTime!
    $userId: ID
    $eventType: String!
    $group: UsageGroup!
    $orderBy: UsageMeasure!
    $first: Int!
    $after: String
  ) {
    workspace(id: $id) {
      usage(from: $from, to: $to, userId: $userId, eventType: $eventType) {
        events
        quantity
        totals(groupBy: [$group], orderBy: $orderBy, first: $first, after: $after) {
          nodes {
            ...Ranked
          }
          totalCount
          pageInfo {
            hasNextPage
            endCursor
          }
        }
      }
    }
  }
`);

interface Props {
  scope: Scope;
  eventType: string;
  grouping: Grouping;
  measure: Measure;
  onChooseUser: (userId: string) => void;
}

/** Who used one event type, largest first. It needs a new `key` for new filters, to start again at the first page. */
export function Ranking({ scope, eventType, grouping, measure, onChooseUser }: Props) {
  const paging = usePaging(10);
  const result = useData(UsageRanking, {
    ...scope,
    eventType,
    group: apiGroups[grouping],
    orderBy: apiMeasures[measure],
    ...paging.variables,
  });
  const usage = result.data?.workspace?.usage;
  const rows = usage?.totals.nodes.map((total, index) => ({
    ...total,
    id: groupId(total),
    rank: paging.skipped + index + 1,
    share: total[measure] / usage[measure],
  }));
  const unlisted = rows?.flatMap((row) => (row.accessTokenId && !row.accessToken ? row.accessTokenId : [])) ?? [];
  const holders = useTokenHolders(scope, eventType, measure, unlisted);

  return (
    <PagedTable
      label={`Usage by ${grouping}`}
      className="figures ranking"
      result={result}
      connection={usage && rows && { ...usage.totals, nodes: rows }}
      paging={paging}
      empty={
        <Message icon={ChartColumn} title="None in this period">
          Choose another event type above.
        </Message>
      }
      columns={[
        {
          heading: grouping === "member" ? "Member" : "Token",
          cell: (row) => (
            <span className="ranked">
              <span className="rank muted">{formatNumber(row.rank)}</span>
              {grouping === "member" ? (
                <Member total={row} onChoose={onChooseUser} />
              ) : (
                <Token total={row} holder={holders.get(row.id)} />
              )}
            </span>
          ),
        },
        { heading: "Quantity", kind: "number", cell: ({ quantity }) => <Amount value={quantity} /> },
        { heading: "Events", kind: "number", cell: ({ events }) => <Amount value={events} /> },
        { heading: `Share of ${measure}`, kind: "number", cell: ({ share }) => formatShare(share) },
      ]}
    />
  );
}

function Member({ total, onChoose }: { total: RankedFragment; onChoose: (userId: string) => void }) {
  const viewer = useViewer();
  const { user } = total;
  if (!user) return <TwoLines name={groupName(total, "member")} detail="Recorded for the workspace as a whole" />;
  return (
    <button type="button" className="cell-button" title="Show only their usage" onClick={() => onChoose(user.id)}>
      <Person user={user} isYou={user.id === viewer.id} />
    </button>
  );
}

function Token({ total, holder }: { total: RankedFragment; holder?: Named }) {
  const viewer = useViewer();
  const { can } = useWorkspace();
  function detail(): string {
    if (total.accessToken) return displayName(total.accessToken.membership.user);
    if (!total.accessTokenId) return "Recorded without an access token";
    // Whoever may list a token and is not shown it knows that it is deleted.
    const isDeleted = can("MANAGE_MEMBERS") || holder?.id === viewer.id;
    if (holder) return isDeleted ? `${displayName(holder)} · Deleted` : displayName(holder);
    return isDeleted ? "Deleted" : "Another member's, or deleted";
  }
  return <TwoLines name={groupName(total, "token")} detail={detail()} />;
}

function TwoLines({ name, detail }: { name: string; detail: string }) {
  return (
    <span className="lines">
      <strong>
        <bdi>{name}</bdi>
      </strong>
      <bdi className="muted small">{detail}</bdi>
    </span>
  );
}
