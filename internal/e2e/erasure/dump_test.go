package erasure_test

import (
	"encoding/base64"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/devmode/issuer"
	"workspaced/internal/e2e/harness"
)

func report(caller *harness.Client, workspaceID string, now time.Time) gjson.Result {
	return caller.Must(`query($id: ID!, $from: DateTime!, $to: DateTime!) { workspace(id: $id) { usage(from: $from, to: $to) {
		events quantity uniqueUsers totals(groupBy: [USER]) { nodes { quantity user { id } } } } } }`,
		vars{"id": workspaceID, "from": now.AddDate(0, 0, -90), "to": now.Add(time.Hour)}).Get("workspace.usage")
}

func TestDumpHoldsNothingOfAnErasedUser(t *testing.T) {
	t.Parallel()
	var receiverIsUp atomic.Bool
	var announced sync.Map
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		if event := gjson.ParseBytes(body); event.Get("type").String() == "user.erased" {
			if !receiverIsUp.Load() {
				w.WriteHeader(http.StatusBadGateway)
				return
			}
			announced.Store(event.Get("data.workspaceId").String(), event.Get("data.details.before.userId").String())
		}
	}))
	t.Cleanup(receiver.Close)
	mailDir := t.TempDir()
	server := harness.NewServer(t, func(c *app.Config) {
		c.MailDir, c.Settings.WebhookURL = mailDir, receiver.URL
		c.Settings.WebhookSecret = "whsec_" + base64.StdEncoding.EncodeToString(make([]byte, 32))
	})
	now, owner, user := time.Now(), server.User("owner@example.com"), server.Person(zelda)
	id := user.UserID()
	team, left, declined, unanswered := owner.CreateWorkspace("Team"), owner.CreateWorkspace("Left"), owner.CreateWorkspace("Declined"), owner.CreateWorkspace("Unanswered")
	own, deleted := user.CreateWorkspace("Own"), user.CreateWorkspace("Deleted")
	user.Accept(owner.Invite(team, "Zelda@First.example", "ADMIN"))
	user.Accept(owner.Invite(left, zelda.Email, "ADMIN"))
	mutate(user, "declineInvitation", "InvitationInput", vars{"invitationId": owner.Invite(declined, zelda.Email, "MEMBER")}).Must()
	pending := owner.Invite(unanswered, zelda.Email, "MEMBER")
	mutate(user, "resendInvitation", "WorkspaceInvitationInput", vars{"workspaceId": team, "invitationId": owner.Invite(team, "guest@example.com", "MEMBER")}).Must()
	for _, workspaceID := range []string{team, left, own, deleted} {
		user.Invite(workspaceID, "friend@example.com", "MEMBER")
		record(user, workspaceID, vars{"eventType": "run", "quantity": 2, "idempotencyKey": "one"})
		record(user.CreateToken(workspaceID, "").Client, workspaceID, vars{"eventType": "run", "timestamp": now.AddDate(0, 0, -20)})
		for sender, event := range map[*harness.Client]vars{user: {}, server.Service(): {"userId": id}} {
			event["eventType"], event["idempotencyKey"] = "agent", "held"
			mutate(sender, "reserveUsage", "ReserveUsageInput", vars{"workspaceId": workspaceID, "event": event}).Must()
		}
		record(server.Service(), workspaceID, vars{"eventType": "build", "userId": id, "timestamp": now.AddDate(0, 0, -60)})
	}
	record(owner, team, vars{"eventType": "run"})
	require.NoError(t, server.App.UsageUpkeep.Summarize(t.Context()))
	mutate(user, "leaveWorkspace", "WorkspaceInput", vars{"workspaceId": left}).Must()
	mutate(user, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": deleted}).Must()
	user = signIn(t, server, id, issuer.Person{Email: "hyrule@second.example", Name: "Sheik Nightwhistle"}, now.Add(-time.Minute))
	user.AddMember(team, "colleague@example.com", "MEMBER")
	owner.Invite(left, "hyrule@second.example", "MEMBER")
	mutate(server.Operator(), "suspendUser", "UserInput", vars{"userId": id}).Must()
	mutate(server.Operator(), "reinstateUser", "UserInput", vars{"userId": id}).Must()
	server.Nobody().WithHeader("Content-Type", "application/x-www-form-urlencoded").
		Request(http.MethodPost, "/auth/revoke", []byte("token="+user.CreateToken(team, "").Secret)).RequireStatus(http.StatusOK)
	require.Equal(t, 1, server.DB.Int(`SELECT count(*) FROM river_job WHERE kind = 'token_mail'`))
	token := user.CreateToken(team, "")
	server.DB.Exec(`UPDATE river_job SET state = 'discarded' WHERE state = 'completed' AND id % 2 = 0`)

	traces := []string{id, "zelda", "Quillfeather", "hyrule", "Nightwhistle"}
	require.Subset(t, tablesHolding(t, server, traces...), []string{
		"users", "usage_reservations", "former_profile_values", "memberships", "former_members", "invitations", "invitation_mails", "access_tokens",
		"audit_events", "usage_events", "usage_pending", "usage_summaries", "usage_rollups", "river_job",
	})
	before := map[string]gjson.Result{team: report(owner, team, now), left: report(owner, left, now)}

	erase(user, id).Must()
	token.Do(`{ viewer { id } }`, nil).RequireCode("UNAUTHENTICATED")
	harness.Eventually(t, "the job to wait for the webhooks", func() bool {
		require.Empty(t, server.DB.Strings(`SELECT errors::text FROM river_job WHERE kind = 'erase_user' AND errors IS NOT NULL`))
		return server.DB.Int(`SELECT count(*) FROM erasures WHERE progress->'awaited_job_ids'->0 IS NOT NULL`) == 1
	})
	receiverIsUp.Store(true)
	awaitErasure(t, server)

	assert.Empty(t, tablesHolding(t, server, traces...))
	for _, workspaceID := range []string{team, own} {
		named, _ := announced.Load(workspaceID)
		assert.Equal(t, id, named)
	}
	for workspaceID, was := range before {
		is := report(owner, workspaceID, now)
		for _, path := range []string{"events", "quantity", "uniqueUsers", "totals.nodes.#.quantity"} {
			assert.Equal(t, was.Get(path).Raw, is.Get(path).Raw, path)
		}
		assert.Equal(t, "null", is.Get("totals.nodes.0.user").Raw)
	}
	assert.ElementsMatch(t, []string{team, left, declined, unanswered}, server.DB.Strings(`SELECT id::text FROM workspaces`))
	assert.Equal(t, []string{"REVOKED"}, server.DB.Strings(`SELECT status FROM invitations WHERE id = $1`, pending))
	assert.Subset(t, tablesHolding(t, server, "colleague@example.com"), []string{"invitations", "audit_events"}, "others stay")
	owner.Must(`query($id: ID!) { workspace(id: $id) { invitations { nodes { invitedBy { id } } } auditEvents { nodes { actor { id } } } } }`, vars{"id": team})
}
