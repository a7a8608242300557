package upkeep

// This file exists for release bd264b0, for as long as it may serve beside this one. The next release can delete it.

import (
	"context"
	"fmt"
	"time"

	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

// rollups are written for that release to read, so they must be purged and erased too.
var rollups = byGrain("usage_rollups", sums.RollupGrains, sums.RollupDimensions)

// findUnlistedUsageTask makes up for that release not listing a workspace in usage_to_summarize.
// Without it, what the last of its replicas wrote would stay pending until the workspace's next write.
func (s *Service) findUnlistedUsageTask() jobs.Task {
	const findPending = `SELECT FROM usage_pending WHERE workspace_id = $1 ORDER BY starts_at LIMIT 1`
	return jobs.Task{Name: "find_unlisted_usage", Every: time.Hour, OneReplica: true, Run: func(ctx context.Context) error {
		return s.config.Workspaces.EachPage(ctx, func(page []*workspace.Workspace) error {
			ids, err := s.withRows(ctx, page, func(w *workspace.Workspace) (string, postgres.Params) { return findPending, usage.NewParams(w.ID) })
			if err == nil && len(ids) > 0 {
				_, err = s.config.DB.Pool.Exec(ctx, `INSERT INTO usage_to_summarize (due_at, workspace_id) SELECT $1, unnest($2::uuid[]) ON CONFLICT DO NOTHING`,
					s.now(), postgres.RawIDs(ids))
			}
			if err != nil {
				return fmt.Errorf("list the workspaces with pending usage: %w", err)
			}
			return nil
		})
	}}
}
