//go:build long

package upgrade_test

import (
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// summarizingLock is the advisory lock that internal/usage takes for each batch of the backfill.
const summarizingLock int64 = 0x7573616765737573

func TestMigration00013GroupsEveryEventOfEitherReleaseByTokenOnce(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	token := owner.CreateToken(id, "")
	rounds := 0
	record := func(days int) {
		rounds++
		recordUsage(token.Client, id, vars{"eventType": "storage", "quantity": 10, "timestamp": daysAgo(days)}).Must()
		recordUsage(owner, id, vars{"eventType": "storage", "timestamp": daysAgo(days)}).Must()
	}
	check := func(when string) {
		t.Helper()
		report := owner.On(u.new.Endpoint).Must(`query($id: ID!, $from: DateTime!, $to: DateTime!) { workspace(id: $id) { usage(from: $from, to: $to) {
			quantity totals(groupBy: ACCESS_TOKEN) { nodes { accessTokenId quantity } }
		} } }`, vars{"id": id, "from": daysAgo(40), "to": daysAgo(-2)}).Get("workspace.usage")
		assert.Equal(t, fmt.Sprintf(`[%d,[[%q,%d],[null,%d]]]`, 11*rounds, token.ID, 10*rounds, rounds),
			report.Get("[quantity,totals.nodes.#.[accessTokenId,quantity]]").Raw, when)
	}
	record(20)
	record(3)

	holder, err := pgx.Connect(t.Context(), u.db.URL)
	require.NoError(t, err)
	defer holder.Close(t.Context())
	_, err = holder.Exec(t.Context(), `SELECT pg_advisory_lock($1)`, summarizingLock)
	require.NoError(t, err)
	u.upgradeFromFirst(nil)
	record(10)
	check("before the backfill")
	require.Equal(t, 1, u.db.Int(`SELECT count(*) FROM usage_backfills`), "start-up did not wait for it")

	require.NoError(t, holder.Close(t.Context()))
	u.summarizeUsageOfOld()
	check("after the backfill")

	record(30)
	record(3)
	check("with events that the old version back-dated behind the backfill")
	u.summarizeUsageOfOld()
	check("once those are summarized")
}
