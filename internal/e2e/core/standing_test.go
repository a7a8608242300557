package core_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/billing/change"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
	"workspaced/internal/token"
	usagereport "workspaced/internal/usage/report"
	"workspaced/internal/workspace"
)

func errorOf[T any](_ T, err error) error { return err }

// The domain packages are called as the resolver of a field without @hasRole would call them.
func TestReadsCheckTheCallerWithoutTheDirective(t *testing.T) {
	t.Parallel()
	tm, ctx := newTeam(t), t.Context()
	services, page := tm.App.Services, postgres.PageRequest{First: 1}
	id, userID := uuid.MustParse(tm.id), tm.member.UserID()
	filter, err := usagereport.NewFilter(new(time.Now()), new(time.Now()), nil, nil)
	require.NoError(t, err)

	for _, role := range []access.Role{"", access.RoleMember, access.RoleAdmin, access.RoleOwner} {
		standing := access.User(userID).StandingIn(id, role)
		// A permitted workspace in the same batch must not carry the other along.
		standings := []access.Standing{access.User(userID).StandingIn(uuid.New(), access.RoleOwner), standing}
		view, keys := &workspace.View{Workspace: &workspace.Workspace{ID: id}, Standing: standing}, []workspace.Key{{Standing: standing}}

		for lowest, reads := range map[access.Role]map[string]error{
			access.RoleMember: {
				"members":      errorOf(services.Workspaces.Members(ctx, standings, workspace.MemberFilter{}, page)),
				"a membership": errorOf(services.Workspaces.Memberships(ctx, keys)),
				"a token":      errorOf(services.Tokens.Tokens(ctx, keys)),
				"own tokens":   errorOf(token.HolderOf(standing, &workspace.Membership{UserID: userID})),
				"usage events": errorOf(services.Reports.Events(ctx, standings, filter, page)),
				"a report":     errorOf(services.Reports.Reports(ctx, []*access.Standing{&standing}, usagereport.Request{Filter: filter}, new(usagereport.Budget))),
				"quotas":       errorOf(services.Usage.Quotas(ctx, []*workspace.View{view})),
				"seats":        errorOf(services.Workspaces.Seats(ctx, []*workspace.View{view})),
				"the period":   errorOf(services.Usage.BillingPeriod(view)),
				"features":     errorOf(services.Workspaces.Features(view)),
				"credits":      errorOf(services.Usage.Credits(ctx, standings, page)),
				"the plan":     errorOf(services.Billing.PlanOf(view)),
			},
			access.RoleAdmin: {
				"invitations":      errorOf(services.Workspaces.Invitations(ctx, standings, "", page)),
				"reservations":     errorOf(services.Usage.Reservations(ctx, standings, page)),
				"all tokens":       errorOf(services.Tokens.OfWorkspaces(ctx, standings, token.Filter{}, page)),
				"another's tokens": errorOf(token.HolderOf(standing, &workspace.Membership{UserID: "another"})),
				"the override":     errorOf(services.Workspaces.PlanOverride(view)),
				"the audit log":    errorOf(services.Audit.Events(ctx, standings, audit.Filter{}, page)),
			},
			access.RoleOwner: {
				"the subscription": errorOf(services.Billing.Subscriptions(ctx, standings)),
				"the trial":        errorOf(services.Billing.TrialsAvailable(ctx, []*workspace.View{view})),
				"a change of plan": errorOf(services.Billing.Changes.Waits(ctx, []change.Proposal{{View: view, PlanID: "team"}})),
			},
		} {
			for what, err := range reads {
				if role.Includes(lowest) {
					require.NoError(t, err, "%s as %q", what, role)
				} else {
					assert.True(t, fault.Is(err, fault.CodeForbidden), "%s as %q: %v", what, role, err)
				}
			}
		}
	}
}

func TestTokenDeletesOnlyTokensWithinItsOwnRole(t *testing.T) {
	t.Parallel()
	tm := newTeam(t)
	roles := []string{"MEMBER", "ADMIN", "OWNER"}
	for own, ownRole := range roles {
		as := tm.owner.CreateToken(tm.id, ownRole)
		for other, otherRole := range roles {
			target := tm.owner.CreateToken(tm.id, otherRole)
			if other <= own {
				tm.deleteToken(as, target).Must()
				ping(target).RequireCode("UNAUTHENTICATED")
			} else {
				tm.deleteToken(as, target).RequireCode("FORBIDDEN")
				ping(target).Must()
			}
		}
	}
}

func TestVerifyRefusesANearMissOfAParameter(t *testing.T) {
	t.Parallel()
	tm := newTeam(t)
	member := tm.member.WithHeader("X-Workspace-Id", tm.id)
	for _, query := range []string{
		"Role=ADMIN", "ROLE=ADMIN", "roles=ADMIN", "rol=ADMIN", "roel=ADMIN", "rolle=ADMIN", "role[]=ADMIN", "role[0]=ADMIN", "roles[]=ADMIN",
		"role%20=ADMIN", "+role=ADMIN", "?role=ADMIN", "_role=ADMIN", "role:ADMIN", "role%3DADMIN", "role=MEMBER&Role=ADMIN",
	} {
		refused := member.Get("/auth/verify?" + query).RequireStatus(http.StatusBadRequest).RequireCode("BAD_USER_INPUT")
		assert.Equal(t, "role", refused.Field, query)
	}
	for _, query := range []string{"page=2", "q=role", "controller=x&role_id=7", "filter[role]=ADMIN", "r=1&=2", "role=MEMBER&utm_source=mail"} {
		member.Get("/auth/verify?" + query).RequireStatus(http.StatusOK)
	}
}
