package upkeep

import (
	"context"
	"fmt"
	"time"

	"workspaced/internal/jobs"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/workspace"
)

const findOldReservation = `SELECT FROM usage_reservations WHERE workspace_id = $1 AND settle_before < $2 ORDER BY settle_before LIMIT 1`

// PurgeReservations deletes those that can no longer be settled, and returns their number. Replicas may call it at once.
func (s *Service) PurgeReservations(ctx context.Context) (deleted int, err error) {
	old := period.Period{Start: usage.AllTime.Start, End: s.now().Add(-time.Hour)} // Another replica's clock may be behind.
	err = s.config.Workspaces.EachPage(ctx, func(page []*workspace.Workspace) error {
		ids, err := s.withRows(ctx, page, func(w *workspace.Workspace) (string, postgres.Params) {
			if !w.HadCreditOrReservation {
				return "", nil
			}
			return findOldReservation, append(usage.NewParams(w.ID), old.End)
		})
		if err != nil {
			return fmt.Errorf("find old reservations: %w", err)
		}
		for _, id := range ids {
			count, err := s.delete(ctx, id, deletion{rowSet: reservations, within: old, batchSize: retentionBatch, between: jobs.Rest})
			if deleted += count; err != nil {
				return fmt.Errorf("purge the reservations of workspace %s: %w", id, err)
			}
		}
		return nil
	})
	return deleted, err
}
