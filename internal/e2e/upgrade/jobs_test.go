//go:build long

package upgrade_test

import (
	"net/http"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/e2e/harness"
)

// oldJobKinds are those that fill queues.
var oldJobKinds = []string{"invitation_mail", "purge_audit_events", "purge_usage", "webhook"}

func TestJobsQueuedByTheOldVersionAreWorkedByTheNew(t *testing.T) {
	t.Parallel()
	smtp, inbox := startMailpit(t)
	u := startOld(t, smtp)
	letGo := u.holdJobs()
	before := u.fill(u.old)
	require.ElementsMatch(t, oldJobKinds, u.db.Strings(`SELECT DISTINCT kind FROM river_job`))
	u.startNew(nil)
	after := u.fill(u.old)
	u.old.Terminate()
	// Only pending invitations are mailed. A fixture has two, and one of them was sent twice.
	u.assertJobsGetDone(letGo, inbox, 2*3, before, after)
	u.awaitUsagePurge(before, after)
}

func TestJobsLeftByTheFirstReleaseAreWorked(t *testing.T) {
	t.Parallel()
	smtp, inbox := startMailpit(t)
	u := startFirst(t, smtp)
	letGo := u.holdJobs()
	f := u.fill(u.old)
	u.old.Terminate()
	u.startNew(nil)
	u.assertJobsGetDone(letGo, inbox, 3, f)
	u.awaitUsagePurge(f)
}

func TestJobsQueuedByTheNewVersionAreWorkedByTheOld(t *testing.T) {
	t.Parallel()
	smtp, inbox := startMailpit(t)
	u := startOld(t, smtp)
	u.startNew(nil)
	letGo := u.holdJobs()
	f := u.fill(u.new)
	u.new.Terminate()
	u.assertJobsGetDone(letGo, inbox, 3, f)

	// A deleted workspace's usage waits for a replica that keeps its totals first.
	assert.Positive(t, u.db.Int(`SELECT count(*) FROM usage_events WHERE workspace_id = $1`, f.deletedID))
	u.new.Restart()
	u.awaitUsagePurge(f)
	assert.Positive(t, u.db.Int(`SELECT count(*) FROM deleted_workspace_usage WHERE workspace_id = $1`, f.deletedID))
}

func (u *upgrade) awaitUsagePurge(fixtures ...*fixture) {
	u.t.Helper()
	for _, f := range fixtures {
		for _, table := range []string{"usage_events", "usage_rollups"} {
			rows := func(id string) int { return u.db.Int(`SELECT count(*) FROM `+table+` WHERE workspace_id = $1`, id) }
			harness.Eventually(u.t, "the purge of "+table, func() bool { return rows(f.deletedID) == 0 })
			assert.Positive(u.t, rows(f.workspaceID), table)
		}
	}
}

// assertJobsGetDone lets the held jobs go, and checks what each kind is there to do.
func (u *upgrade) assertJobsGetDone(letGo func(), inbox *harness.Client, mails int, fixtures ...*fixture) {
	t := u.t
	t.Helper()
	webhooks := u.db.Strings(`SELECT args::text FROM river_job WHERE kind = 'webhook'`)
	auditIDs := u.db.Strings(`SELECT id::text FROM audit_events`)
	require.NotEmpty(t, webhooks)
	require.Zero(t, u.db.Int(`SELECT count(*) FROM river_job WHERE kind = ANY ($1) AND attempt > 0`, oldJobKinds))

	letGo()
	harness.Eventually(t, "the queued jobs", func() bool {
		require.Empty(t, u.db.Strings(`SELECT kind || ': ' || errors::text FROM river_job WHERE cardinality(errors) > 0`))
		return u.db.Int(`SELECT count(*) FROM river_job WHERE kind = ANY ($1) AND state <> 'completed'`, oldJobKinds) == 0
	})

	for _, queued := range webhooks {
		body, _ := u.webhooks.Load(gjson.Get(queued, "id").String())
		assert.Equal(t, gjson.Get(queued, "body").String(), body)
	}
	assert.Empty(t, slices.DeleteFunc(auditIDs, func(id string) bool {
		_, posted := u.webhooks.Load(id)
		return posted
	}), "audit events without a webhook")

	get := func(path string) gjson.Result {
		return gjson.Parse(inbox.Get("/api/v1" + path).RequireStatus(http.StatusOK).Body)
	}
	assert.EqualValues(t, mails, get("/messages").Get("total").Int())
	for _, f := range fixtures {
		mail := get("/message/" + get("/search?query=to:PENDING"+f.domain).Get("messages.0.ID").String())
		assert.Contains(t, mail.Get("Text").String(), u.env["PUBLIC_URL"]+"/invitations/"+f.invitationIDs["PENDING"])
		assert.Contains(t, mail.Get("Subject").String(), "Åcme 工房")
		assert.Zero(t, u.db.Int(`SELECT count(*) FROM audit_events WHERE workspace_id = $1`, f.deletedID))
		assert.Positive(t, u.db.Int(`SELECT count(*) FROM audit_events WHERE workspace_id = $1`, f.workspaceID))
	}
}

// startMailpit returns the settings that send mail to it, and a client of its API.
func startMailpit(t *testing.T) (harness.Env, *harness.Client) {
	t.Helper()
	smtpAddr, apiAddr := harness.FreeAddr(t), harness.FreeAddr(t)
	program := harness.Start(t, exec.Command(harness.Tool(t, "mailpit"), "--smtp", smtpAddr, "--listen", apiAddr,
		"--database", filepath.Join(t.TempDir(), "mail.db"), "--disable-version-check", "--smtp-disable-rdns"))
	program.AwaitPort(apiAddr)
	program.AwaitPort(smtpAddr)
	return harness.Env{"SMTP_URL": "smtp://" + smtpAddr, "MAIL_FROM": "team@example.com"}, harness.NewEndpoint(t, "http://"+apiAddr).Nobody()
}
