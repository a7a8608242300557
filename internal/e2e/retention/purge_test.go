package retention_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

func TestNothingIsPurgedByDefault(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(execution("2000-01-01T00:00:00Z", 1))
	_, err := s.App.UsageUpkeep.PurgeExpired(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []int64{1}, s.listed(""))

	s.Clock.Advance(3650 * day)
	replica := s.Replica(keepUsage(35))
	harness.Eventually(t, "the purge at start-up", func() bool { return replica.Logs.Contains(`"kind":"usage","events":1`) })
	replica.Stop()
	assert.Positive(t, s.rows("audit_events"), "the audit log has its own setting")
}

func TestOnlyEventsOlderThanTheRetentionGo(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.recordLongAgo("0001-01-01T00:00:00Z")
	s.record(execution("2025-02-07T11:59:59.999999Z", 2), execution("2025-02-07T12:00:00Z", 3), execution(today, 4))
	s.purge()
	assert.Equal(t, []int64{4, 3}, s.listed(""))

	s.Clock.Advance(time.Hour)
	s.purge()
	assert.Equal(t, []int64{4}, s.listed(""))
}

func TestEveryPageOfWorkspacesIsPurged(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.DB.Exec(`
		INSERT INTO workspaces (id, name, created_at, updated_at)
		SELECT lpad(to_hex(i), 32, '0')::uuid, 'Earlier', now(), now() FROM generate_series(1, 1100) AS i`)
	s.record(execution("2024-01-01T00:00:00Z", 1))
	s.Clock.Advance(2 * day)
	s.Replica(keepUsage(35), keepAuditForADay)
	harness.Eventually(t, "both purges", func() bool { return s.rows("usage_events")+s.rows("audit_events") == 0 })
}

func TestEventsStayUntilTheBackfillHasCountedThem(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(execution("2024-01-01T00:00:00Z", 7))
	// The trigger keeps the replicas from finishing the backfill.
	s.DB.Exec(`CREATE FUNCTION keep_row() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'held'; END $$`)
	s.DB.Exec(`CREATE TRIGGER keep_row BEFORE DELETE ON usage_backfills FOR EACH ROW EXECUTE FUNCTION keep_row()`)
	s.DB.Exec(`
		WITH marked AS (UPDATE usage_events SET predates_summaries = true), pending AS (DELETE FROM usage_pending),
			summaries AS (DELETE FROM usage_summaries), types AS (DELETE FROM usage_type_summaries)
		INSERT INTO usage_backfills (workspace_id) VALUES ($1)`, s.id)
	s.purge()
	assert.Equal(t, 1, s.rows("usage_events"))

	s.DB.Exec(`DROP FUNCTION keep_row CASCADE`)
	s.summarize()
	s.purge()
	assert.Zero(t, s.rows("usage_events"))
	assert.EqualValues(t, 7, s.quantity("2024-01-01T00:00:00Z", today))
}

func TestADeletedWorkspaceLeavesNoMark(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(execution("2024-01-01T00:00:00Z", 1))
	s.purge()
	require.Equal(t, 1, s.rows("usage_retention"))
	s.owner.Must(`mutation($id: ID!) { deleteWorkspace(input: {workspaceId: $id}) { deletedId } }`, vars{"id": s.id})
	harness.Eventually(t, "the workspace's purge", func() bool { return s.rows("usage_retention") == 0 })
}

func keepAuditForADay(c *app.Config) { c.Settings.AuditRetentionDays = 1 }

func TestOnlyAuditEventsOlderThanTheRetentionGo(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(execution("2024-01-01T00:00:00Z", 1))
	s.DB.Exec(`
		INSERT INTO audit_events (workspace_id, id, action, occurred_at, subject_id, details)
		SELECT workspace_id, gen_random_uuid(), action, occurred_at, subject_id, details FROM audit_events, generate_series(1, 1300)`)
	s.Clock.Advance(2 * time.Hour)
	s.Service().Must(`mutation($id: ID!) { setWorkspacePlan(input: {workspaceId: $id, planId: "team"}) { workspace { id } } }`, vars{"id": s.id})
	s.Clock.Advance(23 * time.Hour)

	replica := s.Replica(keepAuditForADay)
	harness.Eventually(t, "the purge", func() bool { return replica.Logs.Contains(`"kind":"audit"`) })
	assert.Equal(t, []string{"plan.changed"}, s.DB.Strings(`SELECT action FROM audit_events`))
	assert.Equal(t, 1, s.rows("usage_events"), "usage has its own setting")
}
