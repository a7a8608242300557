package large_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/jobs"
	"workspaced/internal/mail/smtptest"
)

func TestNeighboursWebhookPassesABacklog(t *testing.T) {
	t.Parallel()
	for name, flood := range map[string]func(*harness.Server){
		"of policies in many workspaces": func(s *harness.Server) {
			user := s.User("busy@example.com")
			var ids []string
			for range 20 {
				ids = append(ids, user.CreateWorkspace("Busy"))
			}
			addTokens(s.DB, user.UserID(), 30)
			for _, id := range ids {
				setPolicy(user, id, 30)
			}
		},
		"of an import": func(s *harness.Server) {
			members := make([]vars, 600)
			for i := range members {
				members[i] = vars{"userId": fmt.Sprint("imported|", i), "role": "OWNER"}
			}
			mutate(s.Operator(), "importWorkspace", "ImportWorkspaceInput", vars{"id": uuid.NewString(), "name": "Imported", "members": members})
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			receiver := newReceiver(t)
			server := harness.NewServer(t, withWebhooks(receiver.URL))
			flood(server)
			require.Greater(t, server.DB.Int(`SELECT count(*) FROM river_job WHERE kind = 'webhook' AND state = 'available'`), 500)

			id := server.User("neighbour@example.com").CreateWorkspace("Quiet")
			receiver.open()
			var ahead int
			harness.Eventually(t, "the neighbour's webhook", func() bool {
				ahead = slices.IndexFunc(receiver.received(), func(body gjson.Result) bool { return body.Get("data.workspaceId").String() == id })
				return ahead >= 0
			})
			assert.Less(t, ahead, 8*jobs.WebhookWorkers, "without priorities, over 500 come first")
			awaitQueue(t, server.DB, "webhooks")
		})
	}
}

func TestNeighboursMailPassesTheWarningsThatAPolicyCauses(t *testing.T) {
	t.Parallel()
	relay := smtptest.NewServer(t)
	release := relay.Hold(smtptest.Greeting)
	server := harness.NewServer(t, func(c *app.Config) { c.Settings.SMTPURL, c.Settings.MailFrom = relay.URL, "team@example.com" })
	owner, neighbour := server.User("owner@example.com"), server.User("neighbour@example.com")
	id := owner.CreateWorkspace("Busy")
	addMembers(server.DB, id, 100)
	setPolicy(owner, id, 3)
	require.NoError(t, server.App.Tokens.Sweep(t.Context()))
	require.Equal(t, 100, server.DB.Int(`SELECT count(*) FROM river_job WHERE queue = 'mail'`))

	neighbour.Invite(neighbour.CreateWorkspace("Quiet"), "guest@example.com", "MEMBER")
	release()
	var ahead int
	harness.Eventually(t, "the invitation", func() bool {
		ahead = slices.IndexFunc(relay.Received("RCPT"), func(line string) bool { return strings.Contains(line, "guest@") })
		return ahead >= 0
	})
	assert.Less(t, ahead, 30)
}

func TestNeighboursPurgePassesOneUsersPurges(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	pauseQueue(db, "default")
	server := db.NewServer()
	busy, neighbour := server.User("busy@example.com"), server.User("neighbour@example.com")
	for range 20 {
		busy.CreateWorkspace("Busy")
	}
	changeUser(server.Operator(), "eraseUser", busy.UserID())
	id := neighbour.CreateWorkspace("Quiet")
	deleteWorkspace(neighbour, id)

	inTurn := db.Strings(`SELECT coalesce(args->>'workspace_id', '') FROM river_job WHERE kind IN ('purge_audit_events', 'keep_usage_totals') ORDER BY priority, scheduled_at, id`)
	require.Len(t, inTurn, 42)
	assert.Equal(t, 4, slices.Index(inTurn, id))

	db.Exec(`UPDATE river_queue SET paused_at = NULL`)
	priorities := func(kind string) []string {
		return db.Strings(`SELECT args->>'workspace_id' || priority FROM river_job WHERE kind = $1 ORDER BY 1`, kind)
	}
	harness.Eventually(t, "the purges of usage to be queued", func() bool { return len(priorities("purge_usage")) == 21 })
	assert.Equal(t, priorities("keep_usage_totals"), priorities("purge_usage"))
}
