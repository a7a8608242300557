package audit

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
)

const (
	retentionPage  = 500  // workspaces looked at in a statement
	retentionBatch = 1000 // events deleted in a transaction
)

// It goes from each workspace's oldest event to the next one's, so it takes one step into the index for each, however long its log is.
const findExpired = `
	WITH RECURSIVE oldest AS (
		(SELECT workspace_id, occurred_at FROM audit_events WHERE workspace_id > $1 ORDER BY workspace_id, occurred_at LIMIT 1)
		UNION ALL
		SELECT next.* FROM oldest, LATERAL (
			SELECT workspace_id, occurred_at FROM audit_events WHERE workspace_id > oldest.workspace_id ORDER BY workspace_id, occurred_at LIMIT 1) AS next
	)
	SELECT workspace_id, CASE WHEN occurred_at < $2 THEN occurred_at END FROM oldest LIMIT $3`

// Skipping locked rows keeps replicas from waiting for each other. Going on from the last batch's time
// spares each batch a walk over the dead rows of all before it.
const deleteExpired = `
	WITH gone AS (
		DELETE FROM audit_events WHERE ctid = ANY (ARRAY(
			SELECT ctid FROM audit_events WHERE workspace_id = $1 AND occurred_at >= $2 AND occurred_at < $3
			ORDER BY occurred_at LIMIT $4 FOR UPDATE SKIP LOCKED))
		RETURNING occurred_at
	)
	SELECT count(*), max(occurred_at) FROM gone`

// Retention deletes the events that are older than a number of days.
type Retention struct {
	DB   *postgres.DB
	Days int // 0 keeps them for ever
	Now  func() time.Time
}

// Tasks returns the periodic purge.
func (r Retention) Tasks(logger *slog.Logger) []jobs.Task {
	return []jobs.Task{jobs.PurgeTask("audit", logger, r.PurgeExpired)}
}

// workspaceLog is a workspace, and the time of its oldest expired event if it has one.
type workspaceLog struct {
	WorkspaceID uuid.UUID
	Oldest      *time.Time
}

// PurgeExpired goes through every workspace once, and returns how many events it deleted. Replicas may call it at once.
func (r Retention) PurgeExpired(ctx context.Context) (deleted int, err error) {
	if r.Days == 0 {
		return 0, nil
	}
	cutoff := r.Now().UTC().AddDate(0, 0, -r.Days)
	for after := uuid.Nil; ; {
		rows, _ := r.DB.Pool.Query(ctx, findExpired, after, cutoff, retentionPage)
		page, err := pgx.CollectRows(rows, pgx.RowToStructByPos[workspaceLog])
		if err != nil {
			return deleted, fmt.Errorf("find expired audit events: %w", err)
		}
		for _, log := range page {
			count, err := r.purge(ctx, log, cutoff)
			deleted += count
			if err != nil {
				return deleted, fmt.Errorf("purge the expired audit events of workspace %s: %w", log.WorkspaceID, err)
			}
		}
		if len(page) < retentionPage {
			return deleted, nil
		}
		after = page[len(page)-1].WorkspaceID
	}
}

func (r Retention) purge(ctx context.Context, log workspaceLog, cutoff time.Time) (deleted int, err error) {
	for from, count := log.Oldest, retentionBatch; from != nil && count == retentionBatch; {
		began := time.Now()
		if err := r.DB.Pool.QueryRow(ctx, deleteExpired, log.WorkspaceID, *from, cutoff, retentionBatch).Scan(&count, &from); err != nil {
			return deleted, err
		}
		deleted += count
		if err := jobs.Rest(ctx, began); err != nil {
			return deleted, err
		}
	}
	return deleted, nil
}
