package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"workspaced/internal/postgres"
)

// repairInterval also bounds one round.
const repairInterval = 30 * time.Second

// repairer undoes the harm that River's own upkeep can do. Every replica runs one,
// because River's leader may belong to an earlier release.
type repairer struct {
	db     *postgres.DB
	logger *slog.Logger
}

// Tasks returns the queue's own periodic work.
func (q *Queue) Tasks() []Task {
	return []Task{{Name: "repair_jobs", Every: repairInterval, Run: func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, repairInterval)
		defer cancel()
		return errors.Join(q.repair.requeueDiscarded(ctx), q.repair.dropReindexLeftovers(ctx))
	}}}
}

// The leader retries a job whose process has died, but discards it if it does not know the kind.
// That is the only way for it to discard a stuck job that has attempts left.
const discardedAsUnknown = `state = 'discarded' AND attempt < max_attempts
	AND errors[cardinality(errors)] ->> 'error' = 'Stuck job rescued by JobRescuer'`

// requeueDiscarded has such jobs wait for a replica that knows their kind.
func (r repairer) requeueDiscarded(ctx context.Context) error {
	rows, _ := r.db.Pool.Query(ctx, `SELECT id FROM river_job WHERE `+discardedAsUnknown+` ORDER BY id`)
	ids, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if err != nil {
		return fmt.Errorf("find discarded jobs: %w", err)
	}
	for _, id := range ids {
		var kind string
		err := r.db.Pool.QueryRow(ctx, `
			UPDATE river_job SET state = 'available', finalized_at = NULL, scheduled_at = now()
			WHERE id = $1 AND `+discardedAsUnknown+` RETURNING kind`, id).Scan(&kind)
		violation, _ := errors.AsType[*pgconn.PgError](err)
		switch {
		case err == nil:
			r.logger.InfoContext(ctx, "requeued a job that was discarded by a replica that does not know its kind", "job_id", id, "kind", kind)
		case errors.Is(err, pgx.ErrNoRows): // Another replica was first.
		case violation != nil && violation.ConstraintName == "river_job_unique_idx": // An equal job has been queued since.
		default:
			return fmt.Errorf("requeue job %d: %w", id, err)
		}
	}
	return nil
}

// A rebuild under way has such an index too. It holds this lock throughout, as does a replica that is dropping one.
const selectReindexLeftovers = `
	SELECT indexrelid::regclass::text
	FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid
	WHERE indrelid = 'river_job'::regclass AND NOT indisvalid AND relname ~ '_cc(new|old)[0-9]*$'
		AND NOT EXISTS (
			SELECT FROM pg_locks
			WHERE database = (SELECT oid FROM pg_database WHERE datname = current_database())
				AND relation = 'river_job'::regclass AND mode = 'ShareUpdateExclusiveLock'
		)`

// dropReindexLeftovers removes the invalid copy of an index that River's nightly REINDEX leaves when it
// is cut short. Writes may have to keep that copy up, and River never rebuilds the index while it exists.
func (r repairer) dropReindexLeftovers(ctx context.Context) error {
	rows, _ := r.db.Pool.Query(ctx, selectReindexLeftovers)
	quotedNames, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return fmt.Errorf("find invalid indexes: %w", err)
	}
	for _, name := range quotedNames {
		if _, err := r.db.Pool.Exec(ctx, `DROP INDEX CONCURRENTLY IF EXISTS `+name); err != nil {
			return fmt.Errorf("drop the invalid index %s: %w", name, err)
		}
		r.logger.InfoContext(ctx, "dropped an invalid index that an interrupted REINDEX left", "index", name)
	}
	return nil
}
