//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00016KeepsWhatEitherReleaseDeletedFromBeingImported(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	remove := func(id string) {
		mutate(owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": id}, "deletedId").Must()
	}
	importAs := func(id string) *harness.Response {
		members := []vars{{"userId": owner.UserID(), "role": "OWNER"}, {"userId": "auth0|new", "role": "MEMBER", "name": "Not signed in"}}
		return mutate(u.new.Operator(), "importWorkspace", "ImportWorkspaceInput", vars{"id": id, "name": "Imported", "members": members}, "workspace { id }")
	}
	before, after := owner.CreateWorkspace("Deleted before"), owner.CreateWorkspace("Deleted after")
	remove(before)
	u.upgradeFromFirst(nil)
	remove(after)
	importAs(before).RequireBadInput("id")
	importAs(after).RequireBadInput("id")

	const imported = "6f1c2a9e-3b7d-4c58-9a41-0d2e8b7c5f13"
	importAs(imported).Must()
	seenByOld := owner.Must(`query($id: ID!) { workspace(id: $id) { memberships { nodes { user { name } } } } }`, vars{"id": imported})
	assert.Equal(t, "Not signed in", seenByOld.Get("workspace.memberships.nodes.1.user.name").String())
	remove(imported)
	importAs(imported).RequireBadInput("id")
}
