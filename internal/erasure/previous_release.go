package erasure

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"workspaced/internal/postgres"
)

// This file is needed only while bd264b0 may serve beside this release. Its erasures do not wait for Unwritten events.

// eraseUserLater is eraseUser for an erasure that starts by waiting. Its kind keeps it from a release that would not wait.
type eraseUserLater eraseUser

func (eraseUserLater) Kind() string { return "erase_user_later" }

type laterWorker struct {
	river.WorkerDefaults[eraseUserLater]
	worker *worker
}

func (w *laterWorker) Work(ctx context.Context, job *river.Job[eraseUserLater]) error {
	return w.worker.Work(ctx, &river.Job[eraseUser]{JobRow: job.JobRow, Args: eraseUser(job.Args)})
}

// NotWaiting returns those of the erased users whose erasure does not wait for Unwritten events, as an earlier release began it.
func NotWaiting(ctx context.Context, tx bun.Tx, erasedIDs []string) ([]string, error) {
	if len(erasedIDs) == 0 {
		return nil, nil
	}
	waiting, err := postgres.Collect(ctx, tx, pgx.RowTo[string],
		`SELECT user_id FROM erasures WHERE user_id = ANY ($1) AND NOT rewritten AND profile->'waits' = 'true'`, erasedIDs)
	if err != nil {
		return nil, fmt.Errorf("look for waiting erasures: %w", err)
	}
	return slices.DeleteFunc(slices.Clone(erasedIDs), func(id string) bool { return slices.Contains(waiting, id) }), nil
}
