//go:build long

package upgrade_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestMigration00026EndsAccessOnThePreviousReleaseAndRespectsItsErasureAndPurge(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	owner := u.old.User("owner@example.com")
	kept, deleted := owner.CreateWorkspace("Kept"), owner.CreateWorkspace("Deleted")
	user := owner.AddMember(kept, "user@example.com", "MEMBER")
	owner.AddMember(deleted, "user@example.com", "MEMBER")
	userID, token := user.UserID(), user.CreateToken(kept, "")
	user.CreateToken(deleted, "")
	u.db.Exec(`INSERT INTO access_tokens (workspace_id, id, membership_id, user_id, name, hint, role, secret_hash, created_at)
		SELECT workspace_id, gen_random_uuid(), id, user_id, 'CI', 'wst_demo', role, uuid_send(gen_random_uuid()), now()
		FROM memberships, generate_series(1, 1000) WHERE user_id = $1`, userID)

	u.startNew(nil)
	letGo := u.holdJobs()
	mutate(u.new.Operator(), "suspendUser", "UserInput", vars{"userId": userID}, "__typename").Must()
	verify(token.Client, kept, "").RequireStatus(http.StatusUnauthorized)
	u.new.Kill()
	letGo()

	mutate(owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": deleted}, "__typename").Must()
	mutate(u.old.Operator(), "eraseUser", "UserInput", vars{"userId": userID}, "__typename").Must()
	harness.Eventually(t, "the previous release to erase and purge", func() bool {
		return u.db.Int(`SELECT count(*) FROM river_job WHERE queue = 'default' AND finalized_at IS NULL`) == 0
	})
	require.Equal(t, 2, u.db.Int(`SELECT count(*) FROM river_job WHERE kind = 'write_audit_events' AND state = 'available' AND attempt = 0`))

	u.new.Restart()
	harness.Eventually(t, "the late events", func() bool { return u.db.Int(`SELECT count(*) FROM deferred_audit_events`) == 0 })
	assert.Equal(t, 1001, u.db.Int(`SELECT count(*) FROM audit_events WHERE action = 'access_token.deleted' AND details->'before'->>'userId' LIKE 'erased|%'`))
	assert.Zero(t, u.db.Int(`SELECT count(*) FROM audit_events WHERE workspace_id = $1`, deleted))
	assert.Equal(t, 2002, u.db.Int(`SELECT count(*) FROM river_job WHERE args->>'body' LIKE '%"access_token.deleted"%'`))
	for _, table := range []string{"audit_events", "river_job"} {
		assert.Zero(t, u.db.Int(`SELECT count(*) FROM `+table+` AS stored WHERE strpos(stored::text, $1) > 0`, userID), table)
	}
}
