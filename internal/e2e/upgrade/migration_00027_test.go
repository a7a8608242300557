//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMigration00027LetsThePreviousReleaseRenameAndResendAfterANameIsKept(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Before")
	expired := owner.Invite(id, "guest@example.com", "MEMBER")
	u.db.Exec(`UPDATE invitations SET expires_at = now() - interval '1 day'`)
	shownName := func() string {
		return u.old.User("guest@example.com").Must(`{ receivedInvitations(status: null) { nodes { workspaceName } } }`, nil).
			Get("receivedInvitations.nodes.0.workspaceName").String()
	}

	u.startNew(nil)
	assert.Equal(t, 1, u.db.Int(`SELECT count(*) FROM pg_index WHERE indexrelid = 'invitations_following_name'::regclass AND indisvalid`))
	owner.On(u.new.Endpoint).Invite(id, "another@example.com", "MEMBER")
	assert.Equal(t, []string{expired}, u.db.Strings(`SELECT id::text FROM invitations WHERE kept_workspace_name IS NOT NULL`))

	mutate(owner, "updateWorkspace", "UpdateWorkspaceInput", vars{"workspaceId": id, "name": "After"}, "__typename").Must()
	assert.Equal(t, "Before", shownName())
	mutate(owner, "resendInvitation", "WorkspaceInvitationInput", vars{"workspaceId": id, "invitationId": expired}, "__typename").Must()
	assert.Equal(t, "After", shownName())
}
