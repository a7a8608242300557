package limits_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

var (
	midMarch = time.Date(2025, time.March, 14, 12, 0, 0, 0, time.UTC)
	april    = time.Date(2025, time.April, 1, 0, 0, 0, 0, time.UTC)
)

func workspacesPerUser(t *testing.T, limit string) harness.Option {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plans.yaml")
	plans := fmt.Sprintf("default: free\nplans:\n  - {id: free, name: Free, workspaces_per_user: %s}\n  - {id: team, name: Team}\n", limit)
	require.NoError(t, os.WriteFile(path, []byte(plans), 0o600))
	return func(c *app.Config) { c.Settings.PlansFile = path }
}

// cappedScene is a user who has created the one workspace that they may.
type cappedScene struct {
	*harness.Server
	creator *harness.Client
	id      string
}

func newCappedScene(t *testing.T) cappedScene {
	t.Helper()
	server := harness.NewServer(t, workspacesPerUser(t, "1"))
	server.Clock.Set(midMarch)
	creator := server.User("creator@example.com")
	return cappedScene{server, creator, creator.CreateWorkspace("First")}
}

func tryToCreate(user *harness.Client) *harness.Response {
	return user.Do(`mutation { createWorkspace(input: {name: "Another"}) { workspace { id } } }`, nil)
}

func requireAtCap(user *harness.Client) (message string) {
	return tryToCreate(user).RequireCode("QUOTA_EXCEEDED").Message
}

func (s cappedScene) setPlan(planID string) {
	s.Service().Must(`mutation ($id: ID!, $plan: ID!) { setWorkspacePlan(input: {workspaceId: $id, planId: $plan}) { __typename } }`,
		harness.Vars{"id": s.id, "plan": planID})
}

func (s cappedScene) deleteAs(owner *harness.Client) {
	owner.Must(`mutation ($id: ID!) { deleteWorkspace(input: {workspaceId: $id}) { __typename } }`, harness.Vars{"id": s.id})
}

// handOver gives the workspace another owner, and has its creator leave.
func (s cappedScene) handOver() harness.Member {
	heir := s.creator.AddMember(s.id, "heir@example.com", "OWNER")
	s.creator.Must(`mutation ($id: ID!) { leaveWorkspace(input: {workspaceId: $id}) { __typename } }`, harness.Vars{"id": s.id})
	return heir
}

func TestCreationCapIsExactInARaceAcrossReplicas(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t, workspacesPerUser(t, "3"))
	replicas := []*harness.Server{server, server.Replica()}
	user := server.User("user@example.com")
	user.UserID()

	responses := harness.Concurrently(12, func(i int) *harness.Response { return tryToCreate(user.On(replicas[i%2].Endpoint)) })

	assert.Equal(t, 9, harness.CountCodes(responses)["QUOTA_EXCEEDED"])
	assert.Equal(t, 3, server.DB.Int(`SELECT count(*) FROM workspaces`))
	server.User("other@example.com").CreateWorkspace("Theirs")
}

func TestCreationCapCountsAWorkspaceThatIsGoneUntilTheMonthEnds(t *testing.T) {
	t.Parallel()
	for name, lose := range map[string]func(cappedScene){
		"deleted":                  func(s cappedScene) { s.deleteAs(s.creator) },
		"deleted by another owner": func(s cappedScene) { s.deleteAs(s.creator.AddMember(s.id, "heir@example.com", "OWNER").Client) },
		"left":                     func(s cappedScene) { s.handOver() },
		"left and deleted":         func(s cappedScene) { s.deleteAs(s.handOver().Client) },
		"removed": func(s cappedScene) {
			s.creator.AddMember(s.id, "heir@example.com", "OWNER").RemoveMember(s.id, s.creator.MembershipIn(s.id))
		},
		"left while paid for, and then not": func(s cappedScene) { s.setPlan("team"); s.handOver(); s.setPlan("free") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newCappedScene(t)
			s.Clock.Set(april.AddDate(0, 0, 10)) // It is the month of the loss that counts, not that of the creation.
			lose(s)

			may := april.AddDate(0, 1, 0)
			s.Clock.Set(may.Add(-time.Minute))
			require.NoError(t, s.App.Workspaces.PurgeLeftWorkspaces(t.Context()))
			assert.Contains(t, requireAtCap(s.creator), "still counts until 1 May 2025 (UTC). Try again then")

			s.Clock.Set(may)
			s.creator.CreateWorkspace("Second")
			requireAtCap(s.creator)
			require.NoError(t, s.App.Workspaces.PurgeLeftWorkspaces(t.Context()))
			assert.Zero(t, s.DB.Int(`SELECT count(*) FROM left_workspaces`))
		})
	}
}

func TestCreationCapCountsOnlyTheDefaultPlan(t *testing.T) {
	t.Parallel()
	s := newCappedScene(t)
	s.Clock.Set(april)
	assert.Equal(t, "A user can create 1 workspace on the Free plan, and you have created 1. To create another, first move 1 to another plan. "+
		"One that you delete or leave still counts until 1 May 2025 (UTC).", requireAtCap(s.creator))

	s.setPlan("team")
	second := cappedScene{s.Server, s.creator, s.creator.CreateWorkspace("Second")}
	s.setPlan("free")
	assert.Contains(t, requireAtCap(s.creator), "you have created 2. To create another, first move 2 to another plan.")

	second.setPlan("team")
	second.deleteAs(s.creator)
	s.DB.Exec(`UPDATE workspaces SET plan_id = 'no longer in the file'`)
	assert.Contains(t, requireAtCap(s.creator), "you have created 1.")

	heir := s.handOver()
	s.setPlan("team")
	s.deleteAs(heir.Client)
	s.creator.CreateWorkspace("Third")
}

func TestCreationCapCountsAgainstTheCreatorAloneAndOnce(t *testing.T) {
	t.Parallel()
	s := newCappedScene(t)
	heir := s.handOver()
	heir.CreateWorkspace("The heir's own")

	s.creator.Accept(heir.Invite(s.id, "creator@example.com", "MEMBER"))
	assert.Contains(t, requireAtCap(s.creator), "you have created 1.")
	s.Clock.Set(april)
	requireAtCap(s.creator)

	heir.RemoveMember(s.id, s.creator.MembershipIn(s.id))
	requireAtCap(s.creator)
	s.Clock.Set(april.AddDate(0, 1, 0))
	s.deleteAs(heir.Client)
	s.creator.CreateWorkspace("Second")
}

func TestCreationCapOutlastsTheAuditLogAndSparesImports(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t, workspacesPerUser(t, "null"))
	creator, imported := server.User("creator@example.com"), server.User("imported@example.com")
	creator.CreateWorkspace("Older than the cap")
	server.Operator().Must(`mutation ($id: ID!, $user: ID!) {
		importWorkspace(input: {id: $id, name: "Imported", members: [{userId: $user, role: OWNER}]}) { __typename } }`,
		harness.Vars{"id": uuid.NewString(), "user": imported.UserID()})
	capped := server.Replica(workspacesPerUser(t, "2"))

	imported.On(capped.Endpoint).CreateWorkspace("First")
	creator.On(capped.Endpoint).CreateWorkspace("Second")
	server.DB.Exec(`DELETE FROM audit_events`)
	imported.On(capped.Endpoint).CreateWorkspace("Second")

	requireAtCap(imported.On(capped.Endpoint))
	requireAtCap(creator.On(capped.Endpoint))
}

func TestCreationCapOfZeroLetsNobodyCreate(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t, workspacesPerUser(t, "0"))
	assert.Contains(t, requireAtCap(server.User("user@example.com")), "Ask to be invited")
}
