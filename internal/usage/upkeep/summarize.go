package upkeep

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

const (
	pendingBatch = 1000 // rows in a transaction, which a back-dated write may have to wait for
	// listingOutlasts keeps a workspace listed for a write that relied on its listing, and had not yet committed.
	listingOutlasts = 2 * time.Minute
)

// Summarize moves pending usage into the summaries, and adds the events that predate them.
// That changes how fast a report is, never what it says. Replicas may call it at once.
func (s *Service) Summarize(ctx context.Context) error {
	for moreToBackfill := true; moreToBackfill; {
		if err := s.summarizePending(ctx); err != nil {
			return fmt.Errorf("summarize pending usage: %w", err)
		}
		var err error
		if moreToBackfill, err = s.backfill(ctx, time.Minute); err != nil {
			return fmt.Errorf("backfill usage summaries: %w", err)
		}
	}
	return nil
}

// summarizePending gives each listed workspace a batch in turn, so that a large one holds up no other.
// It leaves the running quarter of an hour, which writes are adding to.
func (s *Service) summarizePending(ctx context.Context) error {
	type progress struct {
		workspaceID uuid.UUID
		from        time.Time
	}
	now := s.now()
	rows, _ := s.config.DB.Pool.Query(ctx, `SELECT DISTINCT workspace_id FROM usage_to_summarize WHERE due_at <= $1`, now)
	queue, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (progress, error) {
		next := progress{from: usage.AllTime.Start}
		err := row.Scan(&next.workspaceID)
		return next, err
	})
	if err != nil {
		return err
	}
	for ; len(queue) > 0; queue = queue[1:] {
		params := usage.NewParams(queue[0].workspaceID)
		statement := sums.MovePending(&params, queue[0].from, now.Add(-sums.Quarter), pendingBatch)
		var moved int
		var latest *time.Time
		if err := s.inTurn(ctx, statement, params, &moved, &latest); err != nil {
			return err
		}
		if moved == pendingBatch {
			queue = append(queue, progress{queue[0].workspaceID, *latest})
		}
	}
	_, err = s.config.DB.Pool.Exec(ctx, `DELETE FROM usage_to_summarize WHERE due_at < $1`, now.Add(-listingOutlasts))
	return err
}
