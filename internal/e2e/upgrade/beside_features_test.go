//go:build long

package upgrade_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/citest"
	"workspaced/internal/e2e/harness"
)

func TestBothVersionsDrawOnTheSameStoredBalances(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	l := u.fillAll(u.old).later
	u.startNew(nil)
	callers := []*harness.Client{l.owner.On(u.new.Endpoint), l.owner.On(u.old.Endpoint)}
	consume := func(id string, calls int) map[string]int {
		return harness.CountCodes(harness.Concurrently(calls, func(i int) *harness.Response {
			return consumeUsage(callers[i%2], id, vars{"eventType": "execution"})
		}))
	}

	assert.Equal(t, map[string]int{"": 43 - 4, "QUOTA_EXCEEDED": 11}, consume(l.entitledID, 50), "credits, less what is reserved")
	settled := harness.Concurrently(2, func(i int) *harness.Response {
		return mutate(callers[i], "settleUsage", "SettleUsageInput", vars{"workspaceId": l.entitledID, "reservationId": l.openReservationID, "quantity": 3}, "duplicate")
	})
	assert.NotEqual(t, settled[0].Must().Get("result.duplicate").Bool(), settled[1].Must().Get("result.duplicate").Bool(), "it is settled once")
	assert.Equal(t, map[string]int{"": 1, "QUOTA_EXCEEDED": 3}, consume(l.entitledID, 4), "what the reservation left")

	assert.Equal(t, map[string]int{"": 10, "QUOTA_EXCEEDED": 10}, consume(l.meteredID, 20), "up to the limit of overage")
	assert.Equal(t, 40, u.db.Int(`SELECT sum(quantity) FROM overage_pending WHERE workspace_id = $1`, l.meteredID))

	// Without their counters, both sum the quotas from what the two have written.
	for _, caller := range callers {
		u.db.Exec(`DELETE FROM usage_counters`)
		for id, want := range map[string]string{l.entitledID: "[75,0,0,0]", l.meteredID: "[140,0,0,40]"} {
			quotas := caller.Must(`query($id: ID!) { workspace(id: $id) { quotas { `+quotaFields+` } } }`, vars{"id": id})
			assert.Equal(t, want, quotas.Get("workspace.quotas.0.[used,credits,reserved,overage]").Raw)
		}
	}
}

func TestSuspensionAndErasureOnOneVersionHoldOnTheOther(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	u.startNew(nil)
	people := 0
	u.eachWay(func(t *testing.T, first, second *harness.Process) {
		owner := first.User("owner@example.com").In(t)
		for _, action := range []string{"suspendUser", "eraseUser"} {
			people++
			id := owner.CreateWorkspace(action)
			member := owner.AddMember(id, fmt.Sprintf("member%d@example.com", people), "MEMBER").On(second.Endpoint)
			userID, token := member.UserID(), member.CreateToken(id, "")
			audience := mutate(member, "createKeylessToken", "CreateKeylessTokenInput", vars{"workspaceId": id, "name": "Keyless", "trust": u.github.Trust()},
				"accessToken { trust { audience } }").Must().Get("result.accessToken.trust.audience").String()
			exchange := func() int {
				return citest.PostForm(second.Endpoint, "/auth/token", citest.ExchangeForm(u.github.IDToken(audience, nil))).Status
			}
			require.Equal(t, http.StatusOK, exchange())

			mutate(first.Operator().In(t), action, "UserInput", vars{"userId": userID}, "__typename").Must()

			assert.Equal(t, http.StatusForbidden, verify(member, id, "").Status, action)
			assert.Equal(t, http.StatusUnauthorized, verify(token.Client, id, "").Status, action)
			assert.Equal(t, http.StatusBadRequest, exchange(), action)
		}
	})
}

func TestErasureLeftByThePreviousReleaseIsFinished(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	f := u.fill(u.old)
	userID := f.member.UserID()
	letGo := u.holdJobs()
	f.must(u.old.Operator(), "eraseUser", "UserInput", vars{"userId": userID})
	u.old.Terminate()
	require.NotEmpty(t, u.tablesNaming(userID))

	u.startNew(nil)
	letGo()
	harness.Eventually(t, "the erasure", func() bool { return u.db.Int(`SELECT count(*) FROM erasures`) == 0 })
	assert.Empty(t, u.tablesNaming(userID))
}

func (u *upgrade) tablesNaming(userID string) (tables []string) {
	for _, table := range tablesOf(u.db) {
		if u.db.Int(`SELECT count(*) FROM `+table+` AS t WHERE strpos(t::text, $1) > 0`, userID) > 0 {
			tables = append(tables, table)
		}
	}
	return tables
}
