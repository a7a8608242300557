package large_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

// lifetimes lists how many tokens end how many days after the first change of policy.
const lifetimes = `
	SELECT format('%s: %s', coalesce(days::text, 'never'), count(*)) FROM access_tokens,
		round(extract(epoch FROM expires_at - (SELECT min(occurred_at) FROM audit_events WHERE action = 'token_policy.changed')) / 86400) AS days
	GROUP BY days ORDER BY days`

func TestPolicyForManyTokensIsAppliedByAJobAsOfItsCall(t *testing.T) {
	t.Parallel()
	const size = 1100
	server := newServer(t)
	db, letGo, owner := server.DB, holdBulkJobs(server.DB), server.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	addMembers(db, id, size)

	setPolicy(owner, id, 30)
	assert.Equal(t, 1, events(db, "token_policy.changed"))
	assert.Zero(t, events(db, "access_token.shortened"))
	server.Clock.Advance(48 * time.Hour)
	setPolicy(owner, id, nil)
	owner.CreateToken(id, "")
	letGo()
	awaitQueue(t, db, "bulk")

	assert.Equal(t, []string{"30: 1100", "never: 1"}, db.Strings(lifetimes))
	assert.Equal(t, size, db.Int(`
		SELECT count(*) FROM audit_events WHERE action = 'access_token.shortened' AND actor_id = $1 AND actor_kind = 'USER'
			AND details->'before'->'expiresAt' = 'null' AND (details->'after'->>'expiresAt')::timestamptz = occurred_at + interval '720 hours'
			AND occurred_at = (SELECT min(occurred_at) FROM audit_events WHERE action = 'token_policy.changed')`, owner.UserID()))
	assert.Equal(t, [2]int{size, size}, queuedWebhooks(db, "access_token.shortened"))
	assert.Zero(t, db.Int(`SELECT count(*) FROM token_shortenings`))
}

func TestRepeatedPoliciesLeaveEachTokenToTheStrictest(t *testing.T) {
	t.Parallel()
	const size = 1100
	server := newServer(t)
	db, letGo, owner := server.DB, holdBulkJobs(server.DB), server.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	addMembers(db, id, size)

	for _, days := range []any{30, 20, 10, 10, 40, nil} {
		setPolicy(owner, id, days)
	}
	owner.CreateToken(id, "")
	setPolicy(owner, id, 50)
	assert.Equal(t, 1, db.Int(`SELECT count(*) FROM token_shortenings`))
	assert.Equal(t, []string{"50: 1", "never: 1100"}, db.Strings(lifetimes), "the one token that no earlier policy covers is shortened at once")

	letGo()
	awaitQueue(t, db, "bulk")
	assert.Equal(t, []string{"10: 1100", "50: 1"}, db.Strings(lifetimes))
	assert.Equal(t, size+1, events(db, "access_token.shortened"))
}

func TestPolicyOfADeletedWorkspaceLeavesNothing(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t)
	db, letGo, owner := server.DB, holdBulkJobs(server.DB), server.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	addMembers(db, id, 1100)

	setPolicy(owner, id, 30)
	assert.Equal(t, 1, db.Int(`SELECT count(*) FROM token_shortenings`))
	deleteWorkspace(owner, id)
	letGo()
	awaitQueue(t, db, "bulk")
	awaitQueue(t, db, "default")
	assert.Zero(t, db.Int(`SELECT (SELECT count(*) FROM token_shortenings) + (SELECT count(*) FROM audit_events)`))
}
