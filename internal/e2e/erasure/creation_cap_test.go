package erasure_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/period"
)

func TestErasureGivesNoFreshWorkspaceUntilTheMonthEnds(t *testing.T) {
	t.Parallel()
	plans := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(plans, []byte("default: free\nplans: [{id: free, name: Free, workspaces_per_user: 2}]"), 0o600))
	server := harness.NewServer(t, func(c *app.Config) { c.Settings.PlansFile = plans })
	erasedAt := time.Date(2025, time.March, 14, 12, 0, 0, 0, time.UTC)
	server.Clock.Set(erasedAt)

	const subject = "auth0|quillfeather"
	before := signIn(t, server, subject, zelda, erasedAt)
	before.CreateWorkspace("Alone")
	before.AddMember(before.CreateWorkspace("Shared"), "heir@example.com", "OWNER")
	erase(before, subject).Must()
	awaitErasure(t, server)
	assert.Empty(t, tablesHolding(t, server, subject))

	after := signIn(t, server, subject, zelda, time.Now())
	refusal := mutate(after, "createWorkspace", "CreateWorkspaceInput", vars{"name": "Again"}).RequireCode("QUOTA_EXCEEDED")
	assert.Contains(t, refusal.Message, "you have created 2")

	server.Clock.Set(period.CalendarMonth(erasedAt).End)
	after.CreateWorkspace("Again")
	require.NoError(t, server.App.Workspaces.PurgeLeftWorkspaces(t.Context()))
	assert.Zero(t, server.DB.Int(`SELECT count(*) FROM left_workspaces`))
}
