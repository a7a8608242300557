//go:build long

package upgrade_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestMigration00029GivesOlderWorkspacesAPreviousPeriod(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	u.db.Exec(`UPDATE workspaces SET period_start = now() - interval '24 hours', period_end = now() + interval '144 hours'`)
	u.startNew(nil)

	read := owner.On(u.new.Endpoint).Must(`query ($id: ID!) { workspace(id: $id) { billingPeriod { start } previousBillingPeriod { start end } } }`,
		vars{"id": id}).Get("workspace")
	start := read.Get("billingPeriod.start").Time()
	assert.Equal(t, start.AddDate(0, 0, -7), read.Get("previousBillingPeriod.start").Time())
	assert.Equal(t, start, read.Get("previousBillingPeriod.end").Time())
}

func TestMigration00029CountsTheWorkspacesThatThePreviousReleaseCreates(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	onOld := u.old.User("creator@example.com")
	before := onOld.CreateWorkspace("Before the migration")

	capped := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(capped, []byte(strings.Replace(plans, "id: free,", "id: free, workspaces_per_user: 3,", 1)), 0o600))
	u.startNew(harness.Env{"PLANS_FILE": capped})
	onOld.CreateWorkspace("Beside the new release")
	onNew := onOld.On(u.new.Endpoint)
	onNew.CreateWorkspace("The last")
	mutate(onNew, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": before}, "deletedId").Must()

	refusal := mutate(onNew, "createWorkspace", "CreateWorkspaceInput", vars{"name": "One too many"}, "__typename").RequireCode("QUOTA_EXCEEDED")
	assert.Contains(t, refusal.Message, "you have created 3")
}
