//go:build long

package upgrade_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMigration00014TellsTheActorOfOlderEventsAndLetsTheirUsersBeSuspended(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id, userID := owner.CreateWorkspace("Acme"), owner.UserID()
	token := owner.CreateToken(id, "")
	mutate(token.Client, "updateWorkspace", "UpdateWorkspaceInput", vars{"workspaceId": id, "name": "Renamed"}, "__typename").Must()
	mutate(u.old.Service(), "setWorkspacePlan", "SetWorkspacePlanInput", vars{"workspaceId": id, "planId": "team"}, "__typename").Must()
	u.upgradeFromFirst(nil)

	operator := u.new.Operator()
	log := operator.Must(`query($id: ID!) { workspace(id: $id) { auditEvents(first: 3) { nodes { actorKind } } } }`, vars{"id": id})
	assert.JSONEq(t, `[null, "ACCESS_TOKEN", "USER"]`, log.Get("workspace.auditEvents.nodes.#.actorKind").Raw)

	mutate(operator, "suspendUser", "UserInput", vars{"userId": userID}, "__typename").Must()
	verify(owner.On(u.new.Endpoint), id, "").RequireStatus(http.StatusForbidden)
	verify(token.Client, id, "").RequireStatus(http.StatusUnauthorized)
	log = u.old.Service().Must(`query($id: ID!) { workspace(id: $id) { auditEvents(action: "user.suspended") { nodes { id } } } }`, vars{"id": id})
	assert.Len(t, log.Get("workspace.auditEvents.nodes").Array(), 1, "the previous release reads the event")
}

func TestMigration00015FindsWorkspacesThatEitherReleaseNamed(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	owner.CreateWorkspace("Café before")
	renamed := owner.CreateWorkspace("Another")
	u.upgradeFromFirst(nil)
	mutate(owner, "updateWorkspace", "UpdateWorkspaceInput", vars{"workspaceId": renamed, "name": "CAFE renamed"}, "__typename").Must()
	owner.CreateWorkspace("Cafe after")

	found := u.new.Operator().Must(`{ workspaces(search: "cafe") { nodes { name } } users(email: "OWNER@example.com") { totalCount } }`, nil)
	assert.JSONEq(t, `[["Café before", "CAFE renamed", "Cafe after"], 1]`, found.Get("[workspaces.nodes.#.name,users.totalCount]").Raw)
}
