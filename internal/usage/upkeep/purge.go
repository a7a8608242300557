package upkeep

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"

	"workspaced/internal/period"
	"workspaced/internal/usage"
)

const (
	purgeBatch = 10_000          // rows in a transaction
	purgeTurn  = 2 * time.Second // before other jobs, or a shutdown, get theirs
)

var errTurnOver = errors.New("the purge needs another turn")

// everyRow contains the time of every row, voided events included.
var everyRow = period.Period{Start: usage.AllTime.Start, End: usage.VoidedAt(usage.AllTime.End)}

type purge struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
}

func (purge) Kind() string { return "purge_usage" }

type purgeWorker struct {
	river.WorkerDefaults[purge]
	service *Service
}

// Work deletes a workspace's usage, over as many turns as it takes.
func (w *purgeWorker) Work(ctx context.Context, job *river.Job[purge]) error {
	switch err := w.service.purge(ctx, job.Args.WorkspaceID); {
	case errors.Is(err, errTurnOver):
		return river.JobSnooze(0)
	case err != nil:
		return fmt.Errorf("purge usage: %w", err)
	}
	w.service.config.Logger.InfoContext(ctx, "purged a deleted workspace's usage", "workspace_id", job.Args.WorkspaceID)
	return nil
}

// purge first deletes what summaries are built from, so that none is added behind it.
func (s *Service) purge(ctx context.Context, workspaceID uuid.UUID) error {
	turnEnds := time.Now().Add(purgeTurn)
	stopAtTurnsEnd := func(context.Context, time.Time) error {
		if time.Now().After(turnEnds) {
			return errTurnOver
		}
		return nil
	}
	if err := s.inTurn(ctx, `DELETE FROM usage_backfills WHERE workspace_id = $1`, usage.NewParams(workspaceID)); err != nil {
		return err
	}
	for _, rows := range slices.Concat([]rowSet{pending}, summaries, typeSummaries, []rowSet{draws, reservations, events}, rollups) {
		if _, err := s.delete(ctx, workspaceID, deletion{rowSet: rows, within: everyRow, batchSize: purgeBatch, between: stopAtTurnsEnd}); err != nil {
			return err
		}
	}
	return s.inTurn(ctx, `DELETE FROM usage_retention WHERE workspace_id = $1`, usage.NewParams(workspaceID))
}
