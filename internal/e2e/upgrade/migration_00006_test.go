//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/devmode/issuer"
)

func TestMigration00006KeepsWorkspaceNamesWhenTheOldReleaseRenames(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner, guest := u.old.User("owner@example.com"), u.old.User("guest@example.com")
	id := owner.CreateWorkspace("First")
	rename := func(name string) {
		mutate(owner, "updateWorkspace", "UpdateWorkspaceInput", vars{"workspaceId": id, "name": name}, "__typename").Must()
	}
	owner.RemoveMember(id, guest.Accept(owner.Invite(id, "guest@example.com", "MEMBER")))

	u.upgradeFromFirst(nil)
	names := func() string {
		return guest.On(u.new.Endpoint).Must(`{ receivedInvitations { nodes { workspaceName } } }`, nil).Get("receivedInvitations.nodes.#.workspaceName").Raw
	}
	invitationID := owner.Invite(id, "guest@example.com", "MEMBER")
	rename("Second")
	assert.JSONEq(t, `["Second", "First"]`, names())

	u.db.Exec(`UPDATE invitations SET expires_at = now() - interval '1 day' WHERE id = $1`, invitationID)
	rename("Third")
	assert.JSONEq(t, `["Second", "First"]`, names())

	mutate(owner, "resendInvitation", "WorkspaceInvitationInput", vars{"workspaceId": id, "invitationId": invitationID}, "__typename").Must()
	assert.JSONEq(t, `["Third", "First"]`, names())
	guest.Accept(invitationID)
}

func TestMigration00007MakesEveryMemberSearchable(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.Person(issuer.Person{Email: "owner@example.com", Name: "Núñez"})
	id := owner.CreateWorkspace("Acme")
	// More than the migration fills in one batch.
	u.db.Exec(`INSERT INTO users (id, name, created_at, updated_at) SELECT i, 'Démo ' || i, now(), now() FROM generate_series(1, 2500) AS i`)
	u.db.Exec(`INSERT INTO memberships (workspace_id, id, user_id, role, created_at, updated_at)
		SELECT w.id, gen_random_uuid(), u.id, 'MEMBER', now(), now() FROM workspaces w, users u WHERE u.email IS NULL`)
	mutate(u.old.Service(), "setWorkspacePlan", "SetWorkspacePlanInput", vars{"workspaceId": id, "planId": "partner"}, "__typename").Must()

	u.upgradeFromFirst(nil)
	found := func(text string) int {
		return int(u.new.Service().Must(`query($id: ID!, $text: String) { workspace(id: $id) { memberships(search: $text) { totalCount } } }`,
			vars{"id": id, "text": text}).Get("workspace.memberships.totalCount").Int())
	}
	assert.Equal(t, []int{1, 2500}, []int{found("nunez"), found("demo")})

	u.old.Person(issuer.Person{Email: "guest@example.com", Name: "İpek"}).Accept(owner.Invite(id, "guest@example.com", "MEMBER"))
	u.old.Person(issuer.Person{Email: "owner@example.com", Name: "Søren"}).UserID()
	assert.Equal(t, []int{1, 1, 0}, []int{found("ipek"), found("soren"), found("nunez")})
}

func TestMigration00007FindsInvitationsByEitherFormOfTheirDomain(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	before := owner.Invite(id, "before@BÜCHER.example", "MEMBER")

	u.upgradeFromFirst(nil)
	u.new.User("before@xn--bcher-kva.example").Accept(before)
	u.new.User("after@xn--bcher-kva.example").Accept(owner.Invite(id, "after@bücher.example", "MEMBER"))
	u.old.User("old@bücher.example").Accept(owner.Invite(id, "old@bücher.example", "MEMBER"))
	u.old.User("new@bücher.example").Accept(owner.On(u.new.Endpoint).Invite(id, "new@bücher.example", "MEMBER"))
}
