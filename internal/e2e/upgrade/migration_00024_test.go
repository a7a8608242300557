//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00024SummarizesWhatThePreviousReleaseLeftPending(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	recordUsage(owner, id, vars{"eventType": "storage", "quantity": 7, "timestamp": daysAgo(3)}).Must()
	u.old.Terminate()
	// As where the first release has deleted a workspace, and purged only what it knew of.
	u.db.Exec(`
		WITH gone AS (INSERT INTO usage_purges VALUES (gen_random_uuid()) RETURNING workspace_id)
		INSERT INTO usage_type_summaries SELECT workspace_id, 900, '2025-01-01Z', 1, 1, 'storage', 1, 1 FROM gone`)

	u.startNew(nil)
	harness.Eventually(t, "the purge", func() bool {
		return u.db.Int(`SELECT count(*) FROM usage_type_summaries WHERE workspace_id <> $1`, id) == 0
	})
	u.new.Restart()
	u.awaitSummaries()
	assert.Equal(t, 7, u.db.Int(`SELECT sum(quantity)::int FROM usage_summaries WHERE grain = 900`))
}
