package core_test

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

// ciIssuer is listed, and never asked.
const ciIssuer = "http://127.0.0.1:1"

// newStageServer starts a server with the settings that the matrix's rows need.
func newStageServer(t *testing.T, options ...harness.Option) *harness.Server {
	t.Helper()
	plans := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(plans, []byte("default: free\nplans:\n- {id: free, name: Free}\n- {id: team, name: Team, stripe_price: price_1, limits: {build: 1}}\n"), 0o600))
	return harness.NewServer(t, append(options, func(c *app.Config) {
		c.Settings.PlansFile, c.Settings.CIIssuers = plans, []string{"github=" + ciIssuer}
	})...)
}

// stage is a team for one column of the matrix, with a spare owner, so that the first may leave.
type stage struct {
	team
	as      *harness.Client
	address string // the caller's user's, or any other
	coOwner harness.Member
}

func newStage(server *harness.Server) stage {
	s := stage{team: teamOn(server, "example.com")}
	s.coOwner = s.owner.AddMember(s.id, "co-owner@example.com", "OWNER")
	return s
}

// calledBy returns the stage with the caller of one column.
func (s stage) calledBy(callerName string) stage {
	if slices.Contains(scopedColumns, callerName) {
		created := mutate(s.owner, "createAccessToken", s.in(vars{"name": "Scoped", "scopes": strings.Fields(callerName)})).Must()
		s.as, s.address = s.Bearer(created.Get("it.secret").String()), "owner@example.com"
		return s
	}
	user, isToken := strings.CutSuffix(callerName, " token")
	s.address = user + "@example.com"
	switch s.as = s.User(s.address); {
	case callerName == "foreign token":
		// Its user is an owner here too, which must not help the token.
		s.as = s.coOwner.CreateToken(s.coOwner.CreateWorkspace("Other"), "").Client
	case isToken:
		s.as = s.as.CreateToken(s.id, "").Client
	case callerName == "service key":
		s.as, s.address = s.Service(), "service@example.com"
	case callerName == "operator":
		s.as = s.Operator()
	case callerName == "nobody":
		s.as = s.Nobody()
	}
	return s
}

func (s stage) in(input vars) vars {
	input["workspaceId"] = s.id
	return input
}

// holder is the caller's user if that is a member, and otherwise any member.
func (s stage) holder() harness.Member {
	name, _, _ := strings.Cut(s.address, "@")
	return cmp.Or(map[string]harness.Member{"owner": s.owner, "admin": s.admin}[name], s.member)
}

// withTokenAndInvitation gives a member what is deleted or revoked when they go.
func (s stage) withTokenAndInvitation(member harness.Member) {
	member.CreateToken(s.id, "")
	member.Invite(s.id, newGuest(), "MEMBER")
}

// newGuest is an address that no row has used, so that rows can share a stage.
func newGuest() string { return "guest-" + uuid.NewString() + "@example.org" }

// awaitErasures waits for the jobs whose changes could be taken for those of the next mutation.
func awaitErasures(t *testing.T, db *harness.Database) {
	t.Helper()
	harness.Eventually(t, "the erasure", func() bool { return db.Int(`SELECT count(*) FROM erasures`) == 0 })
}
