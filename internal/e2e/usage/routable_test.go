package usage_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

// The harness applies this check to every statement of every test's server.
func TestStatementsThatNeedSeveralShardsAreCaught(t *testing.T) {
	t.Parallel()
	require.NoError(t, harness.CheckRoutable(`SELECT FROM usage_events WHERE workspace_id = $1 AND id IN (SELECT id FROM usage_reservations WHERE workspace_id = $1)`))
	for sql, cause := range map[string]string{
		`SELECT FROM usage_pending WHERE starts_at < $1`:                                                    "not followed by",
		`SELECT FROM usage_events WHERE workspace_id = ANY ($1)`:                                            "not followed by",
		`SELECT FROM unnest($1) AS id, LATERAL (SELECT FROM usage_events WHERE workspace_id = id) AS e`:     "not followed by",
		`SELECT FROM usage_events WHERE workspace_id = $1 AND id IN (SELECT id FROM usage_reservations)`:    "not followed by",
		`INSERT INTO usage_draws (workspace_id, starts_at) SELECT unnest($1), $2`:                           "not followed by",
		`INSERT INTO usage_draws (workspace_id, starts_at) VALUES ($1, unnest($2))`:                         "unnest inside VALUES",
		`SELECT (SELECT used FROM usage_counters WHERE workspace_id = $1) FROM usage_draws WHERE true`:      "joins usage_counters",
		`DELETE FROM usage_events WHERE workspace_id = $1 AND ctid = ANY ($2)`:                              "ctid",
		`SELECT FROM usage_events WHERE workspace_id = $1 AND user_id IN (SELECT user_id FROM memberships)`: "joins memberships",
	} {
		assert.ErrorContains(t, harness.CheckRoutable(sql), cause, sql)
	}
}

func TestNoTriggerOrForeignKeyTouchesATableThatGrowsWithUsage(t *testing.T) {
	t.Parallel()
	db := newScene(t).DB
	assert.Empty(t, db.Strings(`SELECT tgname::text FROM pg_trigger WHERE tgrelid = ANY ($1::text[]::regclass[])`, harness.GrowingTables))
	assert.Empty(t, db.Strings(`SELECT proname::text FROM pg_proc WHERE prosrc ~ $1`, strings.Join(harness.GrowingTables, "|")))
}
