//go:build long

package upgrade_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestEachVersionSeesEveryWriteOfTheOther(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	u.fillAll(u.old) // so that the old binary has prepared its statements before the schema changes
	u.startNew(nil)
	for _, writers := range []struct {
		name      string
		processes []*harness.Process
	}{
		{"old writes", []*harness.Process{u.old}},
		{"new writes", []*harness.Process{u.new}},
		{"both in turn", []*harness.Process{u.old, u.new}},
		{"both in the other turn", []*harness.Process{u.new, u.old}},
	} {
		t.Log(writers.name)
		u.fillAll(writers.processes...).readAll(t, u.old).assertKeptBy(t, u.new)
	}
}

func TestRemovalOnOneVersionEndsTokensOnTheOther(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	u.startNew(nil)
	u.eachWay(func(t *testing.T, first, second *harness.Process) {
		owner := first.User("owner@example.com").In(t)
		for _, removal := range []string{"deleteAccessToken", "removeMember", "leaveWorkspace", "deleteWorkspace"} {
			id := owner.CreateWorkspace(removal)
			member := owner.AddMember(id, "member@example.com", "MEMBER")
			token := member.On(second.Endpoint).CreateToken(id, "")
			for _, process := range []*harness.Process{first, second} {
				verify(token.On(process.Endpoint), id, "").RequireStatus(http.StatusOK)
				recordUsage(token.On(process.Endpoint), id, vars{"eventType": "execution"}).Must()
			}

			switch removal {
			case "deleteAccessToken":
				mutate(owner, removal, "DeleteAccessTokenInput", vars{"workspaceId": id, "accessTokenId": token.ID}, "deletedId").Must()
			case "removeMember":
				owner.RemoveMember(id, member.MembershipID)
			case "leaveWorkspace":
				mutate(member.Client, removal, "WorkspaceInput", vars{"workspaceId": id}, "deletedId").Must()
			default:
				mutate(owner, removal, "WorkspaceInput", vars{"workspaceId": id}, "deletedId").Must()
			}

			assert.Equal(t, http.StatusUnauthorized, verify(token.Client, id, "").Status, removal)
			assert.Equal(t, "UNAUTHENTICATED", recordUsage(token.Client, id, vars{"eventType": "execution"}).Code(), removal)
			if removal != "deleteAccessToken" {
				assert.Equal(t, http.StatusForbidden, verify(member.On(second.Endpoint), id, "").Status, removal)
			}
		}
	})
}

func TestBothVersionsShareQuotasAndIdempotencyKeys(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	u.startNew(nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	callers := []*harness.Client{owner, owner.On(u.new.Endpoint)}

	consumed := harness.Concurrently(30, func(i int) *harness.Response { return consumeUsage(callers[i%2], id, vars{"eventType": "execution"}) })
	assert.Equal(t, map[string]int{"": 10, "QUOTA_EXCEEDED": 20}, harness.CountCodes(consumed))

	// Each key goes to both versions at once.
	recorded := harness.Concurrently(30, func(i int) *harness.Response {
		return recordUsage(callers[i%2], id, vars{"eventType": "storage", "idempotencyKey": fmt.Sprint(i / 2)})
	})
	assert.Equal(t, map[string]int{"": 30}, harness.CountCodes(recorded))
	for _, caller := range callers {
		data := caller.Must(`query($id: ID!, $from: DateTime!, $to: DateTime!) { workspace(id: $id) { usage(from: $from, to: $to) { events } quotas { used } } }`,
			vars{"id": id, "from": daysAgo(2), "to": daysAgo(-2)})
		assert.JSONEq(t, `{"usage": {"events": 25}, "quotas": [{"used": 10}]}`, data.Get("workspace").Raw)
	}
}
