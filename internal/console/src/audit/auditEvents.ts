import { everyPage, read } from "../api/client";
import type { CsvRow } from "../csv";
import { graphql } from "../gql";
import type { AuditEventsQueryVariables } from "../gql/graphql";

export const AuditEvents = graphql(`
  query AuditEvents(
    $id: ID!
    $action: String
    $actorId: ID
    $from: DateTime
    $to: DateTime
    $first: Int!
    $after: String
  ) {
    workspace(id: $id) {
      auditEvents(action: $action, actorId: $actorId, from: $from, to: $to, first: $first, after: $after) {
        nodes {
          id
          action
          occurredAt
          actorKind
          accessTokenId
          subjectId
          details
          actor {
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
`);

declare const AUDIT_ACTIONS: string[];

/** The server's actions, which the build fills in. The filter also offers any other that is on the page. */
export const auditActions = AUDIT_ACTIONS;

export type AuditFilter = Omit<AuditEventsQueryVariables, "first" | "after">;

/** Every event that the filter matches, newest first. */
export async function auditCsv(filter: AuditFilter, signal: AbortSignal): Promise<CsvRow[]> {
  const events = await everyPage(
    async (after) => (await read(AuditEvents, { ...filter, first: 100, after }, signal)).workspace?.auditEvents,
  );
  return [
    [
      "id",
      "occurred_at",
      "action",
      "actor_kind",
      "actor_id",
      "actor_name",
      "actor_email",
      "token_id",
      "subject_id",
      "details",
    ],
    ...events.map(({ id, occurredAt, action, actorKind, actor, accessTokenId, subjectId, details }) => [
      id,
      occurredAt,
      action,
      actorKind,
      actor?.id,
      actor?.name,
      actor?.email,
      accessTokenId,
      subjectId,
      JSON.stringify(details),
    ]),
  ];
}
