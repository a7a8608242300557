package graph

import (
	"context"

	"github.com/google/uuid"

	"workspaced/graph/loader"
	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/billing/change"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
	"workspaced/internal/token"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/report"
	"workspaced/internal/workspace"
)

// Loaders are the dataloaders of one query, or of one field of a mutation.
type Loaders struct {
	User         *loader.Loader[string, *identity.User]
	View         *loader.Loader[uuid.UUID, *workspace.View]
	Membership   *loader.Loader[workspace.Key, *workspace.Membership]
	Token        *loader.Loader[workspace.Key, *token.AccessToken]
	CurrentToken *loader.Loader[access.Caller, *token.AccessToken]
	Quotas       *loader.Loader[*workspace.View, []*quota.Quota]
	Seats        *loader.Loader[*workspace.View, *workspace.Seats]
	Subscription *loader.Loader[access.Standing, *subscription.Subscription]
	UsageReport  *reportLoader

	OverageCost     *loader.Loader[*quota.Quota, *price.Money]
	PlanChangeWaits *loader.Loader[change.Proposal, bool]
	TrialAvailable  *loader.Loader[*workspace.View, bool]

	AllWorkspaces       loader.FilteredList[access.Caller, workspace.Filter, *workspace.View]
	AllUsers            loader.FilteredList[access.Caller, identity.Filter, *identity.User]
	Members             loader.FilteredList[access.Standing, workspace.MemberFilter, *workspace.Membership]
	UserMemberships     loader.List[string, *workspace.Membership]
	Invitations         loader.FilteredList[access.Standing, workspace.InvitationStatus, *workspace.Invitation]
	ReceivedInvitations loader.FilteredList[access.Caller, workspace.InvitationStatus, *workspace.Invitation]
	WorkspaceTokens     loader.FilteredList[access.Standing, token.Filter, *token.AccessToken]
	MemberTokens        loader.List[token.Holder, *token.AccessToken]
	UsageEvents         loader.FilteredList[access.Standing, report.Filter, *report.Event]
	Reservations        loader.List[access.Standing, *ledger.Reservation]
	Credits             loader.List[access.Standing, *ledger.Credit]
	AuditEvents         loader.FilteredList[access.Standing, audit.Filter, *audit.Event]
}

func newLoaders(config loader.Config, s *Services, budget *report.Budget) *Loaders {
	return &Loaders{
		User:         loader.New(config, s.Users.Users),
		View:         loader.New(config, s.views),
		Membership:   loader.New(config, s.Workspaces.Memberships),
		Token:        loader.New(config, s.Tokens.Tokens),
		CurrentToken: loader.New(config, s.Tokens.Current),
		Quotas:       loader.New(config, s.Usage.Quotas),
		Seats:        loader.New(config, s.Workspaces.Seats),
		Subscription: loader.New(config, s.Billing.Subscriptions),
		UsageReport:  newReportLoader(config, s.Reports, budget),

		OverageCost:     loader.New(config, s.Billing.OverageCosts),
		PlanChangeWaits: loader.New(config, s.Billing.Changes.Waits),
		TrialAvailable:  loader.New(config, s.Billing.TrialsAvailable),

		AllWorkspaces:       loader.NewRootList(config, s.Workspaces.All),
		AllUsers:            loader.NewRootList(config, s.Users.All),
		Members:             loader.NewFilteredList(config, s.Workspaces.Members),
		UserMemberships:     loader.NewList(config, s.membershipsOf),
		Invitations:         loader.NewFilteredList(config, s.Workspaces.Invitations),
		ReceivedInvitations: loader.NewRootList(config, s.Workspaces.ReceivedInvitations),
		WorkspaceTokens:     loader.NewFilteredList(config, s.Tokens.OfWorkspaces),
		MemberTokens:        loader.NewList(config, s.Tokens.OfHolders),
		UsageEvents:         loader.NewFilteredList(config, s.Reports.Events),
		Reservations:        loader.NewList(config, s.Usage.Reservations),
		Credits:             loader.NewList(config, s.Usage.Credits),
		AuditEvents:         loader.NewFilteredList(config, s.Audit.Events),
	}
}

func (s *Services) views(ctx context.Context, ids []uuid.UUID) ([]*workspace.View, error) {
	return s.Workspaces.Views(ctx, access.CallerFrom(ctx), ids)
}

// membershipsOf also primes the views, since the caller's own memberships hold all of them.
func (s *Services) membershipsOf(ctx context.Context, userIDs []string, request postgres.PageRequest) ([]workspace.MembershipPage, error) {
	caller := access.CallerFrom(ctx)
	pages, err := s.Workspaces.MembershipsOf(ctx, caller, userIDs, request)
	for _, page := range pages {
		for _, member := range page.Nodes {
			if view := workspace.ViewThrough(caller, member); view != nil {
				loaders(ctx).View.Prime(ctx, view.ID, view)
			}
		}
	}
	return pages, err
}

// operationState is what one operation keeps between its fields.
type operationState struct {
	services *Services
	config   loader.Config
	budget   report.Budget
	loaders  *Loaders // nil until a field needs one
}

type stateKey struct{}

func stateOf(ctx context.Context) *operationState { return ctx.Value(stateKey{}).(*operationState) }

func loaders(ctx context.Context) *Loaders {
	state := stateOf(ctx)
	if state.loaders == nil {
		state.loaders = newLoaders(state.config, state.services, &state.budget)
	}
	return state.loaders
}
