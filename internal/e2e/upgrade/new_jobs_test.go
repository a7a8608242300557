//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

// newJobKind is unknown to the previous release.
const newJobKind = "run_task"

// insertNewJob puts one into the default queue, which the previous release polls.
func (u *upgrade) insertNewJob(state string) {
	u.t.Helper()
	u.db.Exec(`INSERT INTO river_job (kind, args, max_attempts, state) VALUES ($1, '{"name": "purge_audit"}', 9, $2)`, newJobKind, state)
}

func (u *upgrade) awaitNewJob(state string) {
	u.t.Helper()
	harness.Eventually(u.t, "the job to be "+state, func() bool {
		return u.db.Int(`SELECT count(*) FROM river_job WHERE kind = $1 AND state = $2`, newJobKind, state) == 1
	})
}

func TestJobOfANewKindWaitsForTheNewVersion(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	u.insertNewJob("available")

	// Once the old binary has taken a later job from the same queue, it has passed this one over.
	u.db.Exec(`INSERT INTO river_job (kind, args, max_attempts) VALUES ('purge_audit_events', jsonb_build_object('workspace_id', gen_random_uuid()), 1)`)
	harness.Eventually(t, "the later job", func() bool {
		return u.db.Int(`SELECT attempt FROM river_job WHERE kind = 'purge_audit_events'`) > 0
	})
	assert.Equal(t, []string{"available after 0 attempts"},
		u.db.Strings(`SELECT format('%s after %s attempts', state, attempt) FROM river_job WHERE kind = $1`, newJobKind))

	u.startNew(nil)
	u.awaitNewJob("completed")
}

func TestJobOfANewKindOutlivesItsReplicaUnderAnOldLeader(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	// A leader looks for stuck jobs as it takes office, which saves waiting for its next round.
	u.old.Kill()
	u.insertNewJob("running") // as a replica of this version leaves it when it is killed
	u.db.Exec(`UPDATE river_job SET attempt = 1, attempted_at = now() - interval '1 hour' WHERE kind = $1`, newJobKind)
	u.db.Exec(`DELETE FROM river_leader`)
	u.restartOld()
	u.awaitNewJob("discarded")

	u.startNew(nil)
	u.awaitNewJob("completed")
}
