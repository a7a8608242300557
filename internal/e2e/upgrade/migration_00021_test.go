//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00021CountsTheOldVersionsUsageAndSurvivesItsWrites(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	use := func(p *harness.Process, quantity int) {
		recordUsage(p.Service(), id, vars{"eventType": "execution", "quantity": quantity}).Must()
	}
	change := func(field, inputType string, input vars) {
		input["workspaceId"] = id
		mutate(u.new.Service(), field, inputType, input, "__typename").Must()
	}
	setLimit := func(limit int) {
		change("setPlanOverride", "SetPlanOverrideInput", vars{"limits": []vars{{"eventType": "execution", "limit": limit}}})
	}
	quota := func() string {
		return u.new.Service().Must(`query($id: ID!) { workspace(id: $id) { quotas { eventType limit used credits reserved remaining } } }`, vars{"id": id}).
			Get(`workspace.quotas.#(eventType=="execution").[limit,used,credits,reserved,remaining]`).Raw
	}
	use(u.old, 6)
	u.upgradeFromFirst(nil)

	setLimit(10)
	change("grantCredit", "GrantCreditInput", vars{"eventType": "execution", "quantity": 20, "idempotencyKey": "a"})
	change("reserveUsage", "ReserveUsageInput", vars{"event": vars{"eventType": "execution", "idempotencyKey": "a"}})
	use(u.new, 9)
	assert.Equal(t, "[10,15,15,1,14]", quota())

	// The previous release goes on from the same balances.
	use(u.old, 2)
	mutate(owner, "updateWorkspace", "UpdateWorkspaceInput", vars{"workspaceId": id, "name": "Renamed"}, "__typename").Must()
	assert.Equal(t, "[10,17,13,1,12]", quota())
	setLimit(20)
	assert.Equal(t, "[20,17,13,1,22]", quota())

	mutate(owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": id}, "deletedId").Must()
	u.new.Terminate()
	u.upgradeFromFirst(nil)
	harness.Eventually(t, "the purge", func() bool {
		return u.db.Int(`SELECT (SELECT count(*) FROM credits) + (SELECT count(*) FROM usage_draws) + (SELECT count(*) FROM usage_reservations)`) == 0
	})
}
