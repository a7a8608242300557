package ledger

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/uptrace/bun"

	"workspaced/internal/postgres"
)

// errNeedsFullCheck hands calls that writeCheckingFirstKeys cannot store over to writeCheckingAllKeys.
var errNeedsFullCheck = errors.New("the calls raise an alert or repeat a key")

// write decides and stores calls in one transaction.
func (s *Service) write(ctx context.Context, workspaceID uuid.UUID, calls []*call) ([]outcome, error) {
	release, err := s.config.DB.AwaitSharedWriteTurn(ctx, senders(calls))
	if err != nil {
		return nil, err
	}
	defer release()

	b := s.newWriteBatch(workspaceID, calls)
	if err = s.writeCheckingFirstKeys(ctx, b); errors.Is(err, errNeedsFullCheck) {
		b = s.newWriteBatch(workspaceID, calls)
		err = s.writeCheckingAllKeys(ctx, b)
	}
	if err == nil && b.committed != nil {
		b.committed()
	}
	return b.outcomes, err
}

// writeCheckingFirstKeys takes two round trips: one to lock and read, one to store and commit.
//
// It checks only the first idempotency key of each call, since a retried batch repeats it, and leaves the
// others to the unique index. If a batch repeats a key, or a quota raises an alert, it stores nothing.
func (s *Service) writeCheckingFirstKeys(ctx context.Context, b *writeBatch) error {
	conn, err := s.config.DB.Pool.Acquire(ctx)
	if err != nil {
		return err
	}
	defer conn.Release() // After a failure this closes the connection, which rolls back.

	var reads, writes pgx.Batch
	reads.Queue(postgres.BeginWrite)
	b.queueReads(&reads, 1)
	if err := s.lockAndDecide(ctx, conn.Conn(), &reads, b); err != nil {
		return err
	}
	needsFullCheck := len(b.alerts) > 0 || b.hasResentBatch()
	if !needsFullCheck {
		b.queueWrites(&writes)
	}
	// A duplicate's first commit may not have reached the standby. Committing the lock waits until it has.
	if writes.Len() > 0 || !needsFullCheck && slices.ContainsFunc(b.outcomes, func(o outcome) bool { return o.Duplicates > 0 }) {
		writes.Queue("COMMIT")
		err = conn.SendBatch(ctx, &writes).Close()
		if needsFullCheck = isRepeatedKey(err); !needsFullCheck {
			return err
		}
	}
	// A commit would wait for the disk, to record only the lock.
	if _, err = conn.Exec(ctx, "ROLLBACK"); err == nil && needsFullCheck {
		return errNeedsFullCheck
	}
	return err
}

func isRepeatedKey(err error) bool {
	violation, ok := errors.AsType[*pgconn.PgError](err)
	return ok && violation.ConstraintName == "usage_events_by_key"
}

// writeCheckingAllKeys looks up every key, in a transaction that the job queue can join. That takes more round trips.
func (s *Service) writeCheckingAllKeys(ctx context.Context, b *writeBatch) error {
	return s.config.DB.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		err := postgres.WithPgx(ctx, tx, func(conn *pgx.Conn) error {
			var reads, writes pgx.Batch
			b.queueReads(&reads, MaxBatchSize)
			if err := s.lockAndDecide(ctx, conn, &reads, b); err != nil {
				return err
			}
			b.queueWrites(&writes)
			return conn.SendBatch(ctx, &writes).Close()
		})
		if err != nil {
			return err
		}
		if err := s.config.Webhooks.Queue(ctx, tx, b.alerts...); err != nil {
			return fmt.Errorf("queue quota alerts: %w", err)
		}
		return nil
	})
}

// lockAndDecide sends the reads, which lock the workspace, and decides the calls in their order of arrival. It stores nothing.
func (s *Service) lockAndDecide(ctx context.Context, conn *pgx.Conn, reads *pgx.Batch, b *writeBatch) error {
	if err := conn.SendBatch(ctx, reads).Close(); err != nil {
		return err
	}
	if w := b.lock.Workspace; w != nil {
		b.setWorkspace(w, s.now())
		if err := b.openAccounts(ctx, conn); err != nil {
			return err
		}
	}
	for _, c := range b.calls {
		b.outcomes = append(b.outcomes, b.decide(c))
	}
	return nil
}
