//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func (u *upgrade) eraseSelf(user *harness.Client) {
	mutate(user.On(u.new.Endpoint), "eraseUser", "UserInput", vars{"userId": user.UserID()}, "deletedId").Must()
	harness.Eventually(u.t, "the erasure", func() bool { return u.db.Int(`SELECT count(*) FROM erasures`) == 0 })
}

func TestMigration00017LetsEitherReleaseReadAnErasedSendersInvitations(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	admin := owner.AddMember(id, "admin@example.com", "ADMIN")
	admin.Invite(id, "before@example.com", "MEMBER")
	u.upgradeFromFirst(nil)
	admin.Invite(id, "after@example.com", "MEMBER")
	u.eraseSelf(admin.Client)

	for _, process := range []*harness.Process{u.old, u.new} {
		found := owner.On(process.Endpoint).Must(`query($id: ID!) { workspace(id: $id) {
			invitations(status: REVOKED) { nodes { invitedBy { id } } } } }`, vars{"id": id})
		assert.JSONEq(t, `[{"invitedBy": null}, {"invitedBy": null}]`, found.Get("workspace.invitations.nodes").Raw)
	}
}

func TestMigration00018FindsWorkspacesThatAUserLeftOrDeclinedEarlier(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	left := owner.CreateWorkspace("Left")
	user := owner.AddMember(left, "leaver@example.com", "MEMBER")
	owner.RemoveMember(left, user.MembershipID)
	invitation := owner.Invite(owner.CreateWorkspace("Declined"), "leaver@example.com", "MEMBER")
	mutate(user.Client, "declineInvitation", "InvitationInput", vars{"invitationId": invitation}, "__typename").Must()
	const naming = `SELECT count(DISTINCT workspace_id) FROM audit_events a WHERE strpos(a::text, $1) > 0 OR a::text LIKE '%leaver@%'`
	id := user.UserID()
	assert.Equal(t, 2, u.db.Int(naming, id))

	u.upgradeFromFirst(nil)
	u.eraseSelf(user.Client)
	assert.Zero(t, u.db.Int(naming, id))
}
