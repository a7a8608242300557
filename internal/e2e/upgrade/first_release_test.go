//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestUpgradeIsRefusedWhileTheFirstReleaseServes(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	u.awaitLeader()

	refused := u.db.StartProcess(u.env)
	assert.NotZero(t, refused.Wait())
	assert.Contains(t, refused.Logs.String(), "stop every such replica first")
	assert.Equal(t, 5, u.db.Int(`SELECT max(version_id) FROM goose_db_version`), "nothing was migrated")
	owner.CreateWorkspace("Still served")
}

func TestUpgradeWaitsOutTheLeaseOfAKilledFirstRelease(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	u.awaitLeader()
	u.old.Kill()
	u.db.Exec(`UPDATE river_leader SET expires_at = now() + interval '2 seconds'`) // rather than about 15

	u.startNew(nil)
	u.new.User("owner@example.com").CreateWorkspace("Acme")
}

func (u *upgrade) awaitLeader() {
	u.t.Helper()
	u.old.Await("a leader", func() bool { return u.db.Int(`SELECT count(*) FROM river_leader`) == 1 })
}
