package core_test

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/graph"
	"workspaced/graph/prepare"
	"workspaced/internal/access"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/usage/ledger"
)

// start runs an operation with a service key. It goes past HTTP, so that a test can end the context and still read the answer.
func (tm team) start(ctx context.Context, t *testing.T, query string) <-chan graph.Answer {
	t.Helper()
	executor := graph.NewExecutor(tm.App.Services, tm.App.DB, slog.New(slog.DiscardHandler))
	operation, errs := executor.Prepare(ctx, prepare.Request{Query: query})
	require.Empty(t, errs)
	answer := make(chan graph.Answer, 1)
	go func() { answer <- executor.Run(access.WithCaller(ctx, access.Service()), operation, nil) }()
	return answer
}

func TestMutationFieldThatStartsAfterTheDeadlineDoesNothing(t *testing.T) {
	t.Parallel()
	tm := newTeam(t)
	var fields strings.Builder
	for i := range 4 {
		fmt.Fprintf(&fields, `a%d: consumeUsage(input: {workspaceId: %q, event: {eventType: "late"}}) { duplicate } `, i, tm.id)
	}
	release := tm.hold(t, `SELECT FROM workspaces FOR UPDATE`)
	ctx, cancel := context.WithCancel(t.Context())
	running := tm.start(ctx, t, "mutation {"+fields.String()+"}")
	harness.Eventually(t, "the first field to wait for the lock", func() bool { return tm.blockedConnections() == 1 })
	cancel()
	answer := <-running
	release()

	require.Len(t, answer.Errors, 4)
	for _, err := range answer.Errors {
		assert.Equal(t, "UNAVAILABLE", err.Extensions["code"])
	}
	// A workspace's usage is written in order, so all that was queued before this is done with.
	mutate(tm.Service(), "consumeUsage", vars{"workspaceId": tm.id, "event": vars{"eventType": "in time"}}).Must()
	assert.Equal(t, []string{"in time"}, tm.DB.Strings(`SELECT event_type FROM usage_events`))
}

// givingUp is a context that has not ended when it is first asked, and has ended from then on.
type givingUp struct {
	context.Context
	asked bool
}

func (c *givingUp) Err() error {
	if c.asked {
		return context.DeadlineExceeded
	}
	c.asked = true
	return nil
}

func TestUsageIsNotStoredForACallerWhoGaveUpBeforeTheLockWasWon(t *testing.T) {
	t.Parallel()
	tm := newTeam(t)
	_, err := tm.App.Usage.Consume(&givingUp{Context: t.Context()}, access.Service(), uuid.MustParse(tm.id), ledger.EventInput{EventType: "late", Quantity: 1})
	require.ErrorIs(t, err, context.DeadlineExceeded)
	assert.Zero(t, tm.DB.Int(`SELECT count(*) FROM usage_events`))
}

func TestRowsAlreadyReadAreNotWorkedOnOnceTheRequestHasEnded(t *testing.T) {
	t.Parallel()
	tm := newTeam(t)
	release := tm.hold(t, `LOCK TABLE invitations`)
	ctx, cancel := context.WithCancel(t.Context())
	running := tm.start(ctx, t, `{ workspace(id: "`+tm.id+`") { name auditEvents { nodes { id } } invitations { totalCount } } }`)
	harness.Eventually(t, "the second list to wait, after the first was read", func() bool { return tm.blockedConnections() == 1 })
	cancel()
	answer := <-running
	release()

	var data strings.Builder
	answer.Data.MarshalGQL(&data)
	assert.JSONEq(t, `{"workspace": {"name": "Acme", "auditEvents": null, "invitations": null}}`, data.String())
	assert.Len(t, answer.Errors, 2)
}
