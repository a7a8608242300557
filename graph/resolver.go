// Package graph answers GraphQL operations. Its resolvers are thin: the rules are in the domain packages.
package graph

import (
	"workspaced/graph/generated"
	"workspaced/internal/audit"
	"workspaced/internal/billing"
	"workspaced/internal/identity"
	"workspaced/internal/plan"
	"workspaced/internal/token"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/usage/report"
	"workspaced/internal/workspace"
)

// Services are the domain packages that resolvers call.
type Services struct {
	Users      *identity.Service
	Workspaces *workspace.Service
	Tokens     *token.Service
	Audit      *audit.Log
	Plans      *plan.Catalog
	Usage      *ledger.Service
	Reports    *report.Service
	Billing    *billing.Service
}

// resolver is gqlgen's root. The resolvers of each type embed it, and have their methods in their domain's file.
type resolver struct {
	services Services
}

type (
	queryResolver     struct{ *resolver }
	mutationResolver  struct{ *resolver }
	workspaceResolver struct{ *resolver }
)

func (r *resolver) Query() generated.QueryResolver         { return queryResolver{r} }
func (r *resolver) Mutation() generated.MutationResolver   { return mutationResolver{r} }
func (r *resolver) Workspace() generated.WorkspaceResolver { return workspaceResolver{r} }

// valueOf reads an optional argument whose zero value means "not given".
func valueOf[T any](argument *T) (value T) {
	if argument != nil {
		return *argument
	}
	return value
}
