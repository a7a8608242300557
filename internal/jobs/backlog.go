package jobs

import (
	"context"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
)

// Backlog counts the jobs of one queue that have not succeeded.
type Backlog struct {
	Queue                                 string
	Waiting, Retrying, Running, Abandoned int
	OverdueSeconds                        float64 // of the job that has been due for longest
}

// River marks a job that is to be retried soon as available, so errors tell the two kinds of waiting apart.
// The outer join gives an open queue without jobs its zeros.
const selectBacklog = `
	SELECT coalesce(job.queue, open.name),
		count(*) FILTER (WHERE waits AND NOT has_failed),
		count(*) FILTER (WHERE waits AND has_failed),
		count(*) FILTER (WHERE state = 'running'),
		count(*) FILTER (WHERE state = 'discarded'),
		greatest(extract(epoch FROM now() - min(scheduled_at) FILTER (WHERE waits)), 0)::float8
	FROM (
		SELECT queue, state, scheduled_at, state NOT IN ('running', 'discarded') AS waits, errors IS NOT NULL AS has_failed
		FROM river_job WHERE state IN ('available', 'scheduled', 'retryable', 'running', 'discarded')
	) AS job
	FULL JOIN river_queue AS open ON open.name = job.queue
	GROUP BY 1`

// Backlogs returns the backlog of each queue, over all replicas.
func Backlogs(ctx context.Context, db *postgres.DB) ([]Backlog, error) {
	rows, _ := db.Pool.Query(ctx, selectBacklog)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[Backlog])
}
