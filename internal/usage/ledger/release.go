package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// The range and the order keep the planner on the primary key, as in findUsedKeys.
const findReservation = `
	SELECT * FROM (SELECT ` + reservationColumns + ` FROM usage_reservations WHERE workspace_id = $1 AND id >= $2 ORDER BY id LIMIT 1) AS found WHERE id = $2`

// Release frees what an open reservation has set aside. Its sender can still settle it. One that is not open stays as it is.
func (s *Service) Release(ctx context.Context, caller access.Caller, workspaceID, id uuid.UUID) (released *Reservation, err error) {
	err = s.config.Workspaces.WithPermission(ctx, caller, workspaceID, access.ReleaseReservations, func(l *workspace.Locked) error {
		var r *reservation
		var find pgx.Batch
		find.Queue(findReservation, postgres.RawID(workspaceID), postgres.RawID(id)).Query(forEachReservation(func(found *reservation) { r = found }))
		if err := postgres.SendBatch(ctx, l.Tx, &find); err != nil {
			return fmt.Errorf("find the reservation: %w", err)
		}
		if !r.isKnownAt(l.Now) {
			return fault.NotFound("No such reservation in this workspace. Its field reservations lists the open ones.")
		}
		if released = r.view(l.Now); released.SentByService {
			// Otherwise a customer could have more work running than their quota has room for.
			if err := caller.Require(access.ReleaseServiceReservations); err != nil {
				return err
			}
		}
		if released.Status != Open {
			return nil
		}

		before := released.auditValues()
		r.expiresAt, r.isReleased = l.Now, true
		released = r.view(l.Now)
		var save pgx.Batch
		queueSaveReservation(&save, workspaceID, r)
		if err := postgres.SendBatch(ctx, l.Tx, &save); err != nil {
			return fmt.Errorf("release the reservation: %w", err)
		}
		return l.Audit(ctx, audit.Change{Action: audit.ReservationReleased, SubjectID: id, Before: before, After: released.auditValues()})
	})
	return released, err
}

// A removal or a suspension, which may span a thousand workspaces, must not fail for its size. So it leaves any more reservations to a job.
const (
	releasedAtOnce = 100
	releasedInTurn = 2000
)

// releaseOfMembers releases the reservations that some members sent, in the transaction that ends their access.
func (s *Service) releaseOfMembers(ctx context.Context, l *workspace.Locked, membershipIDs []uuid.UUID) error {
	if !l.Workspace.HadCreditOrReservation {
		return nil
	}
	senders, err := l.UsersOf(ctx, membershipIDs)
	if err != nil {
		return err
	}
	job := releaseJob{WorkspaceID: l.Workspace.ID, Senders: senders, SentBy: l.Now}
	if more, err := job.release(ctx, l, releasedAtOnce); err != nil || !more {
		return err
	}
	return s.config.Jobs.Add(ctx, l.Tx, job)
}

// releaseJob releases what some users had reserved by the time that their access ended.
type releaseJob struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
	Senders     []string  `json:"user_ids"`
	SentBy      time.Time `json:"sent_by"`
}

func (releaseJob) Kind() string { return "release_reservations" }

const findReservationsOf = `
	SELECT ` + reservationColumns + ` FROM usage_reservations
	WHERE workspace_id = $1 AND NOT is_settled AND expires_at > $2 AND (sender_id = ANY ($3::text[])) IS TRUE AND (reserved_at > $4) IS NOT TRUE
	ORDER BY expires_at, id LIMIT $5`

func (j releaseJob) release(ctx context.Context, l *workspace.Locked, most int) (more bool, err error) {
	var find, save pgx.Batch
	find.Queue(findReservationsOf, postgres.RawID(j.WorkspaceID), l.Now, j.Senders, j.SentBy, most).Query(forEachReservation(func(r *reservation) {
		r.expiresAt, r.isReleased = l.Now, true
		queueSaveReservation(&save, j.WorkspaceID, r)
	}))
	if err = postgres.SendBatch(ctx, l.Tx, &find); err == nil && save.Len() > 0 {
		err = postgres.SendBatch(ctx, l.Tx, &save)
	}
	if err != nil {
		return false, fmt.Errorf("release a member's reservations: %w", err)
	}
	return save.Len() == most, nil
}

type releaseWorker struct {
	river.WorkerDefaults[releaseJob]
	service *Service
}

// Work releases a batch in each turn.
func (w *releaseWorker) Work(ctx context.Context, job *river.Job[releaseJob]) error {
	var more bool
	err := w.service.config.Workspaces.WithLock(ctx, access.System(), job.Args.WorkspaceID, func(l *workspace.Locked) (err error) {
		more, err = job.Args.release(ctx, l, releasedInTurn)
		return err
	})
	switch {
	case fault.Is(err, fault.CodeNotFound):
		return nil
	case err == nil && more:
		return river.JobSnooze(0)
	default:
		return err
	}
}
