//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMigration00011FindsTokensAndEventsOfEitherRelease(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	create := func(name string) {
		mutate(owner, "createAccessToken", "CreateAccessTokenInput", vars{"workspaceId": id, "name": name}, "secret").Must()
	}
	create("Déploy before")
	create("Another")
	u.upgradeFromFirst(nil)
	create("Deploy after")

	found := owner.On(u.new.Endpoint).Must(`query($id: ID!, $user: ID) { workspace(id: $id) {
		accessTokens(search: "deploy") { nodes { name } }
		auditEvents(actorId: $user, action: "access_token.created") { nodes { id } }
	} }`, vars{"id": id, "user": owner.UserID()}).Get("workspace")
	assert.JSONEq(t, `["Deploy after", "Déploy before"]`, found.Get("accessTokens.nodes.#.name").Raw)
	assert.Len(t, found.Get("auditEvents.nodes").Array(), 3)
}
