package core_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

// Of the default 16 connections, 4 are kept for authentication, and a tenant's share is a quarter of the rest.
const generalConnections, share = 12, 3

// hold runs a statement that takes a lock, and keeps the lock until release.
func (tm team) hold(t *testing.T, statement string, args ...any) (release func()) {
	t.Helper()
	tx, err := tm.DB.Pool.Begin(t.Context())
	require.NoError(t, err)
	release = func() { _ = tx.Rollback(context.WithoutCancel(t.Context())) }
	t.Cleanup(release)
	_, err = tx.Exec(t.Context(), statement, args...)
	require.NoError(t, err)
	return release
}

func (tm team) blockedConnections() int {
	return tm.DB.Int(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`)
}

func inBackground(count int, request func(i int) *harness.Response) <-chan []*harness.Response {
	answers := make(chan []*harness.Response, 1)
	go func() { answers <- harness.Concurrently(count, request) }()
	return answers
}

func TestOneTenantHoldsOnlyItsShareOfThePool(t *testing.T) {
	t.Parallel()
	const lockEvents = `LOCK TABLE usage_events`
	var aliases strings.Builder
	for i := range 60 {
		fmt.Fprintf(&aliases, `a%d: usageEvents(eventType: "type-%[1]d") { nodes { id } } `, i)
	}
	for name, load := range map[string]struct {
		lock     string
		requests int
		most     int
		request  func(tm team) func(i int) *harness.Response
	}{
		"one request": {lockEvents, 1, 1, func(tm team) func(int) *harness.Response {
			return func(int) *harness.Response { return tm.read(tm.member, aliases.String()) }
		}},
		"reads of one workspace": {lockEvents, 20, share, func(tm team) func(int) *harness.Response {
			callers := []caller{tm.owner, tm.admin, tm.member, tm.Service()}
			return func(i int) *harness.Response { return tm.read(callers[i%len(callers)], `usageEvents { nodes { id } }`) }
		}},
		"one user's reads of many workspaces": {lockEvents, 8, share, func(tm team) func(int) *harness.Response {
			own := harness.Concurrently(8, func(int) team {
				return team{id: mutate(tm.member, "createWorkspace", vars{"name": "Own"}).Get("it.workspace.id").String()}
			})
			return func(i int) *harness.Response { return own[i].read(tm.member, `usageEvents { nodes { id } }`) }
		}},
		"one user's usage in many workspaces": {lockEvents, 8, share, func(tm team) func(int) *harness.Response {
			own := harness.Concurrently(8, func(int) string {
				return mutate(tm.member, "createWorkspace", vars{"name": "Own"}).Get("it.workspace.id").String()
			})
			return func(i int) *harness.Response {
				return mutate(tm.member, "recordUsage", vars{"workspaceId": own[i], "events": []vars{{"eventType": "run"}}})
			}
		}},
		"writes that wait for one workspace": {`SELECT FROM workspaces WHERE name = 'Acme' FOR UPDATE`, 40, 2, func(tm team) func(int) *harness.Response {
			return func(i int) *harness.Response {
				if i%4 == 0 {
					return mutate(tm.Service(), "consumeUsage", vars{"workspaceId": tm.id, "event": vars{"eventType": "run"}})
				}
				return mutate([]caller{tm.owner, tm.admin}[i%2], "updateWorkspace", vars{"workspaceId": tm.id, "name": "Acme"})
			}
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			tm := newTeam(t)
			neighbour := tm.User("neighbour@example.org")
			next := team{Server: tm.Server, id: neighbour.CreateWorkspace("Next door")}
			token, request := neighbour.CreateToken(next.id, ""), load.request(tm)

			release := tm.hold(t, load.lock)
			answers := inBackground(load.requests, request)
			harness.Eventually(t, "the load to wait for the lock", func() bool { return tm.blockedConnections() >= load.most })
			for range 5 {
				token.WithHeader("X-Workspace-Id", next.id).Get("/auth/verify").RequireStatus(http.StatusOK)
				mutate(neighbour, "updateWorkspace", vars{"workspaceId": next.id, "name": "Renamed"}).Must()
				next.read(neighbour, `memberships { totalCount }`).Must()
				assert.Equal(t, load.most, tm.blockedConnections())
			}

			release()
			assert.Equal(t, map[string]int{"": load.requests}, harness.CountCodes(<-answers), "the load is slowed down, not refused")
		})
	}
}

func TestAuthenticationAndReadinessOutlastAFullPool(t *testing.T) {
	t.Parallel()
	tm := newTeam(t)
	token := tm.member.CreateToken(tm.id, "")
	var tenants []team
	for range generalConnections + 4 {
		tenants = append(tenants, team{id: tm.owner.CreateWorkspace("Busy")})
	}
	release := tm.hold(t, `LOCK TABLE usage_events`)
	answers := inBackground(len(tenants), func(i int) *harness.Response { return tenants[i].read(tm.Service(), `usageEvents { nodes { id } }`) })
	harness.Eventually(t, "the pool to fill", func() bool { return tm.blockedConnections() == generalConnections })

	tm.Nobody().Get("/readyz").RequireStatus(http.StatusOK)
	for _, as := range []*harness.Client{token.Client, tm.member.Client} {
		as.WithHeader("X-Workspace-Id", tm.id).Get("/auth/verify").RequireStatus(http.StatusOK)
	}
	ping(tm.member).Must()

	release()
	assert.Equal(t, map[string]int{"": len(tenants)}, harness.CountCodes(<-answers))
}

// statementHook is a pgx tracer that runs before each statement, while that holds its connection.
type statementHook func(sql string)

func (hook statementHook) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	hook(data.SQL)
	return ctx
}

func (statementHook) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}

func (hook statementHook) install(c *app.Config) { c.QueryTracer = hook }

func TestStalledConnectionHoldsUpOnlyItsOwnTokenLookUps(t *testing.T) {
	t.Parallel()
	var stalled atomic.Bool
	resume := make(chan struct{})
	tm := newTeam(t, statementHook(func(sql string) {
		if strings.Contains(sql, "secret_hash = ") && stalled.CompareAndSwap(false, true) {
			<-resume
		}
	}).install)
	token := tm.member.CreateToken(tm.id, "").WithHeader("X-Workspace-Id", tm.id)

	first := inBackground(1, func(int) *harness.Response { return token.Get("/auth/verify") })
	harness.Eventually(t, "the first look-up to stall", stalled.Load)
	for range 3 {
		assert.Equal(t, http.StatusOK, token.Get("/auth/verify").Status)
	}
	assert.Empty(t, first)
	close(resume)
	(<-first)[0].RequireStatus(http.StatusOK)
}
