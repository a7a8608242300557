package jobs

import (
	"context"
	"time"

	"github.com/uptrace/bun"

	"workspaced/internal/postgres"
)

// Stored is a job of any kind, for an erasure to search.
type Stored struct {
	ID        int64
	Queue     string
	CreatedAt time.Time
	Ended     bool
	Content   string // the JSON of its arguments and its saved progress
}

func selectStored(tx bun.Tx) *bun.SelectQuery {
	return tx.NewSelect().Table("river_job").Order("id").
		ColumnExpr("id, queue, created_at, finalized_at IS NOT NULL AS ended, jsonb_build_array(args, metadata->'output')::text AS content")
}

// LastID returns the ID of the newest job, or 0.
func LastID(ctx context.Context, tx bun.Tx) (id int64, err error) {
	err = postgres.QueryRow(ctx, tx, `SELECT coalesce(max(id), 0) FROM river_job`).Scan(&id)
	return id, err
}

// StoredBetween returns the first jobs after one ID, and up to another.
func StoredBetween(ctx context.Context, tx bun.Tx, afterID, lastID int64, limit int) (stored []Stored, err error) {
	err = selectStored(tx).Where("id > ? AND id <= ?", afterID, lastID).Limit(int64(limit)).Scan(ctx, &stored)
	return stored, err
}

// StoredWithIDs returns those of the jobs that still exist.
func StoredWithIDs(ctx context.Context, tx bun.Tx, ids []int64) (stored []Stored, err error) {
	err = selectStored(tx).Where("id IN (?)", bun.List(ids)).Scan(ctx, &stored)
	return stored, err
}

// DeleteIfEnded deletes the job, unless it has been queued again since it was read.
func (j Stored) DeleteIfEnded(ctx context.Context, tx bun.Tx) (deleted bool, err error) {
	return j.change(ctx, tx, `DELETE FROM river_job WHERE id = $1 AND finalized_at IS NOT NULL`)
}

// DeleteUnlessRunning deletes the job, which then never runs.
func (j Stored) DeleteUnlessRunning(ctx context.Context, tx bun.Tx) (deleted bool, err error) {
	return j.change(ctx, tx, `DELETE FROM river_job WHERE id = $1 AND state <> 'running'`)
}

// BlankUnlessRunning empties the text at a path in the job's arguments.
func (j Stored) BlankUnlessRunning(ctx context.Context, tx bun.Tx, path ...string) (changed bool, err error) {
	return j.change(ctx, tx, `UPDATE river_job SET args = jsonb_set(args, $2, '""') WHERE id = $1 AND state <> 'running'`, path)
}

func (j Stored) change(ctx context.Context, tx bun.Tx, statement string, args ...any) (bool, error) {
	result, err := postgres.Exec(ctx, tx, statement, append([]any{j.ID}, args...)...)
	return result.RowsAffected() > 0, err
}
