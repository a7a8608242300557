package core_test

import (
	"encoding/base64"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

// allowedCaller returns the first caller for whom the row succeeds.
// A row that needs Stripe has none, and the billing tests check its events.
func (row mutationRow) allowedCaller(t *testing.T) (name string, found bool) {
	t.Helper()
	cells := strings.Fields(row.want)
	column := slices.Index(cells, "ok")
	if column < 0 {
		require.Contains(t, cells, "B", "nobody may call %s", row.name)
		return "", false
	}
	return callerNames[column], true
}

// A change to these owes no event. A change to any other table or column does, so that no new one is forgotten.
const (
	unauditedTables  = `^(usage_|overage_|river_|goose_)|^(billing_schedule|billing_leases|deleted_workspace_usage|audit_events|kept)$`
	unauditedColumns = `{last_used_at, has_credits_or_holds}`
)

// auditedRows is everything whose change owes an event.
func auditedRows(db *harness.Database) []string {
	selects := db.Strings(`
		SELECT format('SELECT %L || (to_jsonb(t) - %L::text[])::text FROM %I t', tablename, $2::text, tablename)
		FROM pg_tables WHERE schemaname = 'public' AND tablename !~ $1 ORDER BY 1`, unauditedTables, unauditedColumns)
	return db.Strings(strings.Join(selects, " UNION ALL ") + " ORDER BY 1")
}

// keepEvents copies audit events as they are written, since deleting a workspace purges its own.
func keepEvents(db *harness.Database) (takeActions func() []string) {
	db.Exec(`CREATE TABLE kept (LIKE audit_events)`)
	db.Exec(`CREATE FUNCTION keep() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN INSERT INTO kept SELECT NEW.*; RETURN NULL; END $$`)
	db.Exec(`CREATE TRIGGER keep AFTER INSERT ON audit_events FOR EACH ROW EXECUTE FUNCTION keep()`)
	return func() []string {
		return db.Strings(`WITH taken AS (DELETE FROM kept RETURNING *) SELECT action FROM taken ORDER BY occurred_at, id`)
	}
}

func withWebhooks(t *testing.T) harness.Option {
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	t.Cleanup(receiver.Close)
	return func(c *app.Config) {
		c.Settings.WebhookURL, c.Settings.WebhookSecret = receiver.URL, "whsec_"+base64.StdEncoding.EncodeToString(make([]byte, 32))
	}
}

func TestEveryMutationThatChangesSomethingWritesItsEvents(t *testing.T) {
	t.Parallel()
	server := newStageServer(t)
	takeActions := keepEvents(server.DB)
	manual, err := os.ReadFile(filepath.Join(harness.Root(t), "docs", "events.md"))
	require.NoError(t, err)

	for _, row := range mutationRows {
		callerName, found := row.allowedCaller(t)
		if !found {
			continue
		}
		s := newStage(server).calledBy(callerName)
		input := row.input(s)
		takeActions()
		before := auditedRows(server.DB)

		mutate(s.as, row.mutation(), input).Must()

		actions := takeActions()
		assert.Equal(t, row.events, strings.Join(actions, " "), row.name)
		assert.Equal(t, len(actions) == 0 || row.changesOnlyUsage, slices.Equal(before, auditedRows(server.DB)), "%s must write events exactly if it changes a row", row.name)
		for _, action := range actions {
			assert.Contains(t, string(manual), "`"+action+"`")
		}
		awaitErasures(t, server.DB)
	}
}

// preparedCall is a row that would succeed.
type preparedCall struct {
	mutationRow
	as   *harness.Client
	vars vars
}

// prepareCalls prepares every row that needs no Stripe, on one stage.
func prepareCalls(t *testing.T, s stage) (calls []preparedCall) {
	t.Helper()
	for _, row := range mutationRows {
		if callerName, found := row.allowedCaller(t); found {
			called := s.calledBy(callerName)
			calls = append(calls, preparedCall{row, called.as, row.input(called)})
		}
	}
	return calls
}

func TestRefusedMutationWritesNoEvent(t *testing.T) {
	t.Parallel()
	server := newStageServer(t, withWebhooks(t))
	s, stranger := newStage(server), server.User("stranger@example.com")
	strangersOwn := stranger.CreateWorkspace("Own")
	strangersToken, calls := stranger.CreateToken(strangersOwn, ""), prepareCalls(t, s)
	s.owner.Invite(s.id, "invitee@example.com", "MEMBER")
	takeActions, before := keepEvents(server.DB), auditedRows(server.DB)
	const countWebhooks = `SELECT count(*) FROM river_job WHERE kind = 'webhook'`
	webhooks := server.DB.Int(countWebhooks)

	inputs := map[string]vars{}
	for _, call := range calls {
		inputs[call.mutation()] = call.vars
		assert.Contains(t, []string{"NOT_FOUND", "FORBIDDEN"}, mutate(strangersToken, call.mutation(), call.vars).Code(), call.name)
	}
	// These pass the check of the role, and are refused under the workspace's lock.
	for _, refusal := range []struct {
		name   string
		caller caller
		input  vars
		code   string
	}{
		{"createWorkspace", s.owner, vars{"name": " "}, "BAD_USER_INPUT"},
		{"updateWorkspace", s.owner, vars{"name": " "}, "BAD_USER_INPUT"},
		{"inviteMember", s.owner, vars{"email": "admin@example.com"}, "ALREADY_MEMBER"},
		{"inviteMember", s.owner, vars{"email": "invitee@example.com"}, "ALREADY_INVITED"},
		{"inviteMember", s.admin, vars{"role": "OWNER"}, "FORBIDDEN"},
		{"acceptInvitation", stranger, nil, "NOT_FOUND"},
		{"removeMember", s.admin, vars{"membershipId": s.owner.MembershipID}, "FORBIDDEN"},
		{"leaveWorkspace", stranger, vars{"workspaceId": strangersOwn}, "LAST_OWNER"},
		{"createAccessToken", s.admin, vars{"role": "OWNER"}, "FORBIDDEN"},
		{"setWorkspacePlan", server.Service(), vars{"planId": "unknown"}, "BAD_USER_INPUT"},
	} {
		input := maps.Clone(inputs[refusal.name])
		maps.Copy(input, refusal.input)
		assert.Equal(t, refusal.code, mutate(refusal.caller, refusal.name, input).Code(), refusal.name)
	}

	assert.Empty(t, takeActions())
	assert.Equal(t, before, auditedRows(server.DB))
	assert.Equal(t, webhooks, server.DB.Int(countWebhooks))
}

func TestChangeIsUndoneWhenItsEventOrWebhookCannotBeStored(t *testing.T) {
	t.Parallel()
	for table, refuseNewRows := range map[string]string{"audit_events": "false", "river_job": "kind <> 'webhook' OR attempt > 0"} {
		server := newStageServer(t, withWebhooks(t))
		calls := prepareCalls(t, newStage(server))
		takeActions, before := keepEvents(server.DB), auditedRows(server.DB)
		server.DB.Exec(`ALTER TABLE ` + table + ` ADD CHECK (` + refuseNewRows + `) NOT VALID`)

		for _, call := range calls {
			if call.events != "" {
				assert.Equal(t, "INTERNAL", mutate(call.as, call.mutation(), call.vars).Code(), "%s without %s", call.name, table)
			}
		}

		assert.Empty(t, takeActions())
		assert.Equal(t, before, auditedRows(server.DB))
	}
}
