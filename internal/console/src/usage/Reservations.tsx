import { useState } from "react";
import { mutate } from "../api/client";
import { useData } from "../api/useData";
import { displayName, formatExact, formatTime } from "../format";
import { graphql } from "../gql";
import type { OpenReservationFragment as Reservation, ReservationStatus } from "../gql/graphql";
import { useWorkspace } from "../shell/context";
import { Amount } from "../ui/Amount";
import { Button } from "../ui/Button";
import { ConfirmDialog } from "../ui/Dialog";
import { Card } from "../ui/Page";
import { PagedTable, usePaging } from "../ui/PagedTable";
import { toast } from "../ui/toast";
import { idEnding } from "./groups";

graphql(`
  fragment OpenReservation on Reservation {
    id
    eventType
    quantity
    accessTokenId
    sentByService
    expiresAt
    user {
      id
      name
      email
    }
  }
`);

const ReservationsQuery = graphql(`
  query Reservations($id: ID!, $first: Int!, $after: String) {
    workspace(id: $id) {
      reservations(first: $first, after: $after) {
        nodes {
          ...OpenReservation
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  }
`);

const Release = graphql(`
  mutation ReleaseReservation($input: ReleaseReservationInput!) {
    releaseReservation(input: $input) {
      reservation {
        status
      }
    }
  }
`);

/** For admins. There is no card while nothing is reserved. */
export function Reservations() {
  const { workspace, meterName } = useWorkspace();
  const paging = usePaging(5, workspace.id);
  const result = useData(ReservationsQuery, { id: workspace.id, ...paging.variables });
  const [releasing, setReleasing] = useState<Reservation>();
  const reservations = result.data?.workspace?.reservations;
  const isShown = !!reservations?.nodes.length || paging.skipped > 0 || !!result.error;
  return (
    <>
      {isShown && (
        <Card title="Open reservations" description="Quota that is set aside for work in progress.">
          <PagedTable
            label="Open reservations"
            result={result}
            connection={reservations}
            paging={paging}
            empty={null}
            columns={[
              {
                heading: "Reserved",
                cell: ({ eventType, quantity }) => (
                  <strong>
                    <bdi>{meterName(eventType)}</bdi>: <Amount value={quantity} />
                  </strong>
                ),
              },
              {
                heading: "For",
                kind: "detail",
                cell: (reservation) => (
                  <>
                    <bdi>{reservedFor(reservation)}</bdi>{" "}
                    {reservation.accessTokenId && (
                      <span className="badge" title={reservation.accessTokenId}>
                        Token {idEnding(reservation.accessTokenId)}
                      </span>
                    )}
                  </>
                ),
              },
              {
                heading: "Expires",
                kind: "detail",
                cell: ({ expiresAt }) => <time dateTime={expiresAt}>{formatTime(expiresAt)}</time>,
              },
              {
                heading: "Actions",
                kind: "actions",
                cell: (reservation) =>
                  reservation.sentByService ? (
                    <span className="muted small">Only the service can release it</span>
                  ) : (
                    <Button
                      variant="quiet"
                      aria-label={`Release ${formatExact(reservation.quantity)} reserved for ${reservedFor(reservation)}`}
                      onPress={() => setReleasing(reservation)}
                    >
                      Release
                    </Button>
                  ),
              },
            ]}
          />
        </Card>
      )}
      {releasing && <ReleaseDialog reservation={releasing} onClose={() => setReleasing(undefined)} />}
    </>
  );
}

const reservedFor = ({ user }: Reservation) => (user ? displayName(user) : "No member");

/** A reservation may end by itself while the dialog is open. */
const alreadyOver: Partial<Record<ReservationStatus, string>> = {
  SETTLED: "The work had already finished, and its usage is counted.",
  EXPIRED: "The reservation had already expired.",
};

function ReleaseDialog({ reservation, onClose }: { reservation: Reservation; onClose: () => void }) {
  const { workspace, meterName } = useWorkspace();

  async function release() {
    const input = { workspaceId: workspace.id, reservationId: reservation.id };
    const status = (await mutate(Release, { input })).releaseReservation?.reservation.status;
    toast((status && alreadyOver[status]) ?? "The reservation was released.");
  }

  return (
    <ConfirmDialog title="Release this reservation?" submitLabel="Release" onSubmit={release} onClose={onClose}>
      <p>
        This frees {formatExact(reservation.quantity)} of the quota for <bdi>{meterName(reservation.eventType)}</bdi>,
        reserved for <bdi>{reservedFor(reservation)}</bdi>. It does not stop the work: if that finishes, what it used is
        still counted, even past the quota.
      </p>
    </ConfirmDialog>
  );
}
