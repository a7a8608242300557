//go:build long

package erasure_test

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestLargeWorkspaceAddsUpWhileItIsRewrittenAcrossARestart(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t)
	now, owner := time.Now(), server.User("owner@example.com")
	team := owner.CreateWorkspace("Team")
	user := owner.AddMember(team, zelda.Email, "MEMBER")
	id := user.UserID()
	const total = 6000
	for start := 0; start < total; start += 500 {
		events := make([]vars, 500)
		for i := range events {
			events[i] = vars{"eventType": "run", "timestamp": now.Add(-time.Duration(start+i) * 8 * time.Minute), "idempotencyKey": strconv.Itoa(start + i)}
		}
		record(user.Client, team, events...)
	}

	erase(server.Operator(), id).Must()
	harness.Eventually(t, "the first batch", func() bool {
		return server.DB.Int(`SELECT count(*) FROM usage_events WHERE user_id = $1`, id) < total
	})
	server.Stop()
	server = server.Replica()
	owner = owner.On(server.Endpoint)
	harness.Eventually(t, "the erasure", func() bool {
		require.NoError(t, server.App.UsageUpkeep.Summarize(t.Context()))
		require.EqualValues(t, total, report(owner, team, now).Get("quantity").Int())
		return server.DB.Int(`SELECT count(*) FROM erasures`) == 0
	})
	assert.Empty(t, tablesHolding(t, server, id))
	assert.EqualValues(t, 1, report(owner, team, now).Get("uniqueUsers").Int())
	assert.Equal(t, 3*total, server.DB.Int(`SELECT sum(quantity)::int FROM usage_rollups`))
}
