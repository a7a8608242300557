import { useData } from "../api/useData";
import { formatDate, formatTime, isPast } from "../format";
import { graphql } from "../gql";
import type { CreditFragment as Credit, QuotaFragment as Quota } from "../gql/graphql";
import { useWorkspace } from "../shell/context";
import { Amount } from "../ui/Amount";
import { Card } from "../ui/Page";
import { PagedTable, usePaging } from "../ui/PagedTable";

graphql(`
  fragment Credit on Credit {
    id
    eventType
    quantity
    remaining
    note
    expiresAt
    revokedAt
    createdAt
  }
`);

const CreditsQuery = graphql(`
  query Credits($id: ID!, $first: Int!, $after: String) {
    workspace(id: $id) {
      credits(first: $first, after: $after) {
        totalCount
        nodes {
          ...Credit
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  }
`);

/** Most workspaces have never had a credit, and see no card. */
export function Credits({ quotas }: { quotas?: Quota[] }) {
  const { workspace, meterName } = useWorkspace();
  const paging = usePaging(5, workspace.id);
  const result = useData(CreditsQuery, { id: workspace.id, ...paging.variables });
  const credits = result.data?.workspace?.credits;
  if (!credits?.totalCount && !result.error) return null;
  return (
    <Card title="Credits" description="Used once the period's allowance runs out, the soonest to expire first.">
      <PagedTable
        label="Credits"
        result={result}
        connection={credits}
        paging={paging}
        empty={null}
        columns={[
          {
            heading: "Credit",
            cell: ({ eventType, note }) => (
              <span className="lines">
                <strong>
                  <bdi>{meterName(eventType)}</bdi>
                </strong>
                {note && (
                  <span className="muted small">
                    <bdi>{note}</bdi>
                  </span>
                )}
              </span>
            ),
          },
          { heading: "Status", cell: (credit) => <Status credit={credit} quotas={quotas} /> },
          {
            heading: "Left",
            kind: "detail",
            cell: ({ remaining, quantity }) => (
              <>
                <Amount value={remaining} /> of <Amount value={quantity} />
              </>
            ),
          },
          { heading: "Granted", kind: "detail", cell: ({ createdAt }) => <Day time={createdAt} /> },
          {
            heading: "Expiry",
            kind: "detail",
            cell: ({ expiresAt }) => (expiresAt ? <Day time={expiresAt} /> : "None"),
          },
        ]}
      />
    </Card>
  );
}

function Status({ credit, quotas }: { credit: Credit; quotas?: Quota[] }) {
  const { eventType, remaining, expiresAt, revokedAt } = credit;
  if (revokedAt) return <span className="badge badge-danger">Revoked</span>;
  if (remaining > 0 && quotas?.every((quota) => quota.eventType !== eventType)) {
    return (
      <span className="lines credit-unused">
        <span className="badge">Unused by the plan</span>
        <span className="muted small">The plan puts no limit on this.</span>
      </span>
    );
  }
  if (remaining > 0) return <span className="badge badge-accent">Active</span>;
  return <span className="badge">{expiresAt && isPast(expiresAt) ? "Expired" : "Spent"}</span>;
}

function Day({ time }: { time: string }) {
  return (
    <time dateTime={time} title={formatTime(time)}>
      {formatDate(time)}
    </time>
  );
}
