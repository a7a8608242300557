//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00012PurgesTheSummariesOfAWorkspaceThatTheOldVersionDeleted(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	deleted, kept := owner.CreateWorkspace("Deleted"), owner.CreateWorkspace("Kept")
	record := func() {
		for _, id := range []string{deleted, kept} {
			recordUsage(owner, id, vars{"eventType": "storage", "timestamp": daysAgo(3)}).Must()
		}
	}
	rows := func(table, id string) int {
		return u.db.Int(`SELECT count(*) FROM `+table+` WHERE workspace_id = $1`, id)
	}
	record()
	u.upgradeFromFirst(nil)
	u.awaitSummaries()

	record()
	mutate(owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": deleted}, "deletedId").Must()
	u.summarizeUsageOfOld()
	for _, table := range []string{"usage_summaries", "usage_type_summaries"} {
		harness.Eventually(t, "the purge of "+table, func() bool { return rows(table, deleted) == 0 })
		assert.Equal(t, 2, u.db.Int(`SELECT sum(events) FROM `+table+` WHERE workspace_id = $1 AND grain = 900`, kept), table)
	}
}

// summarizeUsageOfOld spares a test the wait for two periodic tasks, since each also runs at a start:
// one finds the previous release's pending usage, and the other summarizes it.
func (u *upgrade) summarizeUsageOfOld() {
	u.t.Helper()
	u.new.Restart()
	harness.Eventually(u.t, "the pending usage to be found", func() bool {
		return u.db.Int(`SELECT count(*) FROM usage_pending JOIN workspaces ON id = workspace_id WHERE id NOT IN (SELECT workspace_id FROM usage_to_summarize)`) == 0
	})
	u.new.Restart()
	u.awaitSummaries()
}

// awaitSummaries waits for the pass that this version makes when it starts. The events must not be of the last quarter of an hour.
func (u *upgrade) awaitSummaries() {
	u.t.Helper()
	harness.Eventually(u.t, "the summaries", func() bool {
		return u.db.Int(`SELECT (SELECT count(*) FROM usage_backfills) + (SELECT count(*) FROM usage_pending) + (SELECT count(*) FROM usage_purges)`) == 0
	})
}
