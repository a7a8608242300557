//go:build long

package large_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestKillInMidJobLosesAndRepeatsNoEvent(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	pauseQueue(db, "webhooks")
	process := db.NewProcess(harness.Env{"WEBHOOK_URL": newReceiver(t).URL, "WEBHOOK_SECRET": webhookSecret})
	owner, user := process.User("owner@example.com"), process.User("user@example.com")
	id := owner.CreateWorkspace("Acme")
	addMembers(db, id, 1100)
	admin := owner.AddMember(id, "user@example.com", "ADMIN")
	addInvitations(db, id, user.UserID(), 1600, "1 day")

	// Each job stalls in its second batch, after that has written its events.
	db.Exec(`CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
		IF EXISTS (SELECT FROM written, (VALUES ('invitation.revoked', 500), ('access_token.shortened', 200)) AS first (action, batch)
			WHERE written.action = first.action AND (SELECT count(*) FROM audit_events WHERE action = first.action) > batch)
		THEN PERFORM set_config('lock_timeout', '0', true), pg_advisory_xact_lock_shared(1); END IF;
		RETURN NULL; END $$`)
	db.Exec(`CREATE TRIGGER stall AFTER INSERT ON audit_events REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION stall()`)
	blocker, err := db.Pool.Begin(t.Context())
	require.NoError(t, err)
	_, err = blocker.Exec(t.Context(), `SELECT pg_advisory_xact_lock(1)`)
	require.NoError(t, err)

	owner.RemoveMember(id, admin.MembershipID)
	setPolicy(owner, id, 30)
	harness.Eventually(t, "both jobs to stall", func() bool {
		return db.Int(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'`) == 2
	})
	process.Kill()
	require.NoError(t, blocker.Rollback(t.Context()))
	assert.Equal(t, 500, events(db, "invitation.revoked"))
	assert.Equal(t, 200, events(db, "access_token.shortened"))

	// This spares the test the minute after which a job counts as lost, and the wait for the leader's term to end.
	require.EqualValues(t, 2, db.Exec(`UPDATE river_job SET attempted_at = attempted_at - interval '2 minutes' WHERE state = 'running'`))
	db.Exec(`DELETE FROM river_leader`)
	process.Restart()
	awaitQueue(t, db, "bulk")

	for action, count := range map[string]int{"invitation.revoked": 1600, "access_token.shortened": 1100} {
		assert.Equal(t, count, events(db, action), action)
		assert.Equal(t, [2]int{count, count}, queuedWebhooks(db, action), action)
	}
	assert.Zero(t, db.Int(`SELECT count(*) FROM access_tokens WHERE expires_at IS NULL`))
}
