//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMigration00008LetsTheOldReleaseRemoveAnOwnerWhoseAddressIsNoted(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	payer := owner.AddMember(id, "payer@example.com", "OWNER")
	u.upgradeFromFirst(nil)
	// As opening Checkout on the new binary would.
	u.db.Exec(`INSERT INTO billing_addresses SELECT workspace_id, id, 'billing@example.com' FROM memberships WHERE workspace_id = $1`, id)

	owner.RemoveMember(id, payer.MembershipID)
	assert.Equal(t, []string{owner.MembershipIn(id)}, u.db.Strings(`SELECT membership_id::text FROM billing_addresses`))
	mutate(owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": id}, "deletedId").Must()
	assert.Zero(t, u.db.Int(`SELECT count(*) FROM billing_addresses`))
}
