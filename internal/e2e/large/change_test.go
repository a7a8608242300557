package large_test

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/audit"
	"workspaced/internal/e2e/harness"
)

func TestSuspensionEndsEveryTokenAtOnceAndLeavesMostEventsToAJob(t *testing.T) {
	t.Parallel()
	server := newServer(t)
	db, letGo, user := server.DB, holdBulkJobs(server.DB), server.User("user@example.com")
	userID, tokens := user.UserID(), map[string]harness.Token{}
	for range 4 {
		id := user.CreateWorkspace("Acme")
		tokens[id] = user.CreateToken(id, "")
	}
	addTokens(db, userID, 399)

	changeUser(server.Operator(), "suspendUser", userID)
	assert.Zero(t, db.Int(`SELECT count(*) FROM access_tokens`))
	assert.Equal(t, 4, events(db, "user.suspended"))
	assert.Equal(t, 800, events(db, "access_token.deleted"), "the workspaces share one limit")

	changeUser(server.Operator(), "reinstateUser", userID)
	later := user.CreateToken(user.CreateWorkspace("Later"), "")
	server.Clock.Advance(time.Hour)
	letGo()
	awaitQueue(t, db, "bulk")

	for id, token := range tokens {
		assert.Equal(t, http.StatusUnauthorized, verify(token.Client, id))
	}
	assert.Equal(t, []string{later.ID}, db.Strings(`SELECT id::text FROM access_tokens`))
	assert.Equal(t, 1600, db.Int(`
		SELECT count(*) FROM audit_events WHERE action = 'access_token.deleted' AND actor_kind = 'OPERATOR' AND actor_id IS NULL
			AND details->'before'->>'userId' = $1 AND occurred_at = (SELECT max(occurred_at) FROM audit_events WHERE action = 'user.suspended')`, userID))
	assert.Equal(t, [2]int{1600, 1600}, queuedWebhooks(db, "access_token.deleted"))
	assert.Zero(t, db.Int(`SELECT count(*) FROM deferred_audit_events`))
}

func TestRemovingAMemberWithTheMostTokensWritesItsEventsAtOnce(t *testing.T) {
	t.Parallel()
	server := newServer(t)
	holdBulkJobs(server.DB)
	owner := server.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	member := owner.AddMember(id, "member@example.com", "MEMBER")
	addTokens(server.DB, member.UserID(), audit.MaxAtOnce)

	owner.RemoveMember(id, member.MembershipID)
	assert.Equal(t, audit.MaxAtOnce, events(server.DB, "access_token.deleted"))
	assert.Zero(t, server.DB.Int(`SELECT count(*) FROM river_job WHERE queue = 'bulk'`))
}

func TestLateEventsHaveTheTokenThatActedAndTheSameDetails(t *testing.T) {
	t.Parallel()
	server := newServer(t)
	db, owner := server.DB, server.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	admin, token := owner.AddMember(id, "admin@example.com", "ADMIN"), owner.CreateToken(id, "")
	invitation := admin.Invite(id, "Zoë@example.com", "MEMBER")
	addInvitations(db, id, admin.UserID(), audit.MaxAtOnce, "1 day")

	token.RemoveMember(id, admin.MembershipID)
	assert.Zero(t, db.Int(`SELECT count(*) FROM invitations WHERE status = 'PENDING'`))
	awaitQueue(t, db, "bulk")

	assert.Equal(t, audit.MaxAtOnce+1, db.Int(`SELECT count(*) FROM audit_events
		WHERE action = 'invitation.revoked' AND actor_kind = 'ACCESS_TOKEN' AND actor_id = $1 AND access_token_id = $2`, owner.UserID(), token.ID))
	assert.Equal(t,
		db.Strings(`SELECT jsonb_build_object('before', details->'after', 'after', details->'after' || '{"status": "REVOKED"}')::text
			FROM audit_events WHERE action = 'invitation.created' AND subject_id = $1`, invitation),
		db.Strings(`SELECT details::text FROM audit_events WHERE action = 'invitation.revoked' AND subject_id = $1`, invitation))
}

func TestDeletingAWorkspaceCostsTheSameStatementsAtAnySizeAndItsLogStaysPurged(t *testing.T) {
	t.Parallel()
	const size = 1200
	server := newServer(t)
	db, letGo, owner := server.DB, holdBulkJobs(server.DB), server.User("owner@example.com")
	small, large := owner.CreateWorkspace("Small"), owner.CreateWorkspace("Large")
	token := owner.CreateToken(large, "")
	owner.CreateToken(small, "")
	addMembers(db, large, size)
	addInvitations(db, large, owner.UserID(), size, "-1 day")
	addInvitations(db, small, owner.UserID(), 1, "1 day")

	deletion := func(id string) []string {
		// How often the job queue notifies depends on the time that has passed.
		return slices.DeleteFunc(server.Statements(func() { deleteWorkspace(owner, id) }), func(sql string) bool { return strings.Contains(sql, "pg_notify") })
	}
	ofSmall := deletion(small)
	db.Exec(`DELETE FROM river_job WHERE kind = 'webhook'`)
	ofLarge := deletion(large)
	assert.LessOrEqual(t, len(ofLarge), len(ofSmall))
	for _, statement := range ofLarge {
		assert.Less(t, len(statement), 4000, "no statement lists the rows")
	}
	assert.Equal(t, 1, db.Int(`SELECT count(*) FROM river_job WHERE kind = 'webhook'`))
	assert.Equal(t, 500, db.Int(`SELECT max(json_array_length(subjects->'id')) FROM deferred_audit_events`), "what the job holds at a time")
	assert.Equal(t, http.StatusUnauthorized, verify(token.Client, large))
	assert.Equal(t, http.StatusForbidden, verify(owner, large))

	awaitQueue(t, db, "default")
	letGo()
	awaitQueue(t, db, "bulk")
	assert.Zero(t, db.Int(`SELECT count(*) FROM audit_events`))
	for kind, count := range map[string]int{"member.removed": size + 1, "access_token.deleted": size + 1, "invitation.deleted": size} {
		assert.Equal(t, [2]int{count, count}, queuedWebhooks(db, kind), kind)
	}
	assert.Equal(t, 1, db.Int(`SELECT count(*) FROM river_job WHERE args->>'body' LIKE '%{"email":"member7@example.com","role":"MEMBER","userId":"member|7"}%'`))
	assert.Equal(t, size, db.Int(`SELECT count(*) FROM river_job WHERE args->>'body' LIKE '%"status":"EXPIRED"%'`))
}

func TestChangeThatEndsAccessOutlastsItsRequest(t *testing.T) {
	t.Parallel()
	server := newServer(t)
	db, user := server.DB, server.User("user@example.com")
	userID := user.UserID()
	user.CreateToken(user.CreateWorkspace("Acme"), "")
	blocker, err := db.Pool.Begin(t.Context())
	require.NoError(t, err)
	_, err = blocker.Exec(t.Context(), `LOCK TABLE access_tokens IN SHARE MODE`)
	require.NoError(t, err)

	hangUp := startMutation(t, server, harness.OperatorKey, `mutation { suspendUser(input: {userId: "`+userID+`"}) { __typename } }`)
	harness.Eventually(t, "the deletion to wait", func() bool {
		return db.Int(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`) > 0
	})
	hangUp()
	time.Sleep(300 * time.Millisecond) // longer than a cancelled statement is given
	require.NoError(t, blocker.Rollback(t.Context()))

	harness.Eventually(t, "the suspension", func() bool { return db.Int(`SELECT count(*) FROM access_tokens`) == 0 })
	assert.Equal(t, 1, db.Int(`SELECT count(suspended_at) FROM users`))
}

func TestInvitingKeepsARenameFromReachingOldInvitations(t *testing.T) {
	t.Parallel()
	server := newServer(t)
	db, owner := server.DB, server.User("owner@example.com")
	id := owner.CreateWorkspace("Before")
	addInvitations(db, id, owner.UserID(), 150, "-1 day")
	const leftForARename = `SELECT count(*) FROM invitations WHERE kept_workspace_name IS NULL`

	owner.Invite(id, "first@example.com", "MEMBER")
	assert.Equal(t, 51, db.Int(leftForARename))
	owner.Invite(id, "second@example.com", "MEMBER")
	assert.Equal(t, 2, db.Int(leftForARename))

	mutate(owner, "updateWorkspace", "UpdateWorkspaceInput", vars{"workspaceId": id, "name": "After"})
	for invitee, name := range map[string]string{"guest1@example.com": "Before", "first@example.com": "After"} {
		seen := server.User(invitee).Must(`{ receivedInvitations(status: null) { nodes { workspaceName } } }`, nil)
		assert.Equal(t, name, seen.Get("receivedInvitations.nodes.0.workspaceName").String())
	}
}

// startMutation sends an operation, whose client goes away when hangUp is called.
func startMutation(t *testing.T, server *harness.Server, bearer, query string) (hangUp func()) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, server.URL+"/graphql", strings.NewReader(`{"query":`+strconv.Quote(query)+`}`))
	require.NoError(t, err)
	request.Header = http.Header{"Authorization": {"Bearer " + bearer}, "Content-Type": {"application/json"}}
	var sending sync.WaitGroup
	sending.Go(func() {
		if response, err := http.DefaultClient.Do(request); !assert.ErrorIs(t, err, context.Canceled) && err == nil {
			_ = response.Body.Close()
		}
	})
	return func() { cancel(); sending.Wait() }
}
