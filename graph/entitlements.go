package graph

import (
	"context"

	"workspaced/graph/api"
	"workspaced/graph/generated"
	"workspaced/internal/access"
	"workspaced/internal/plan"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/workspace"
)

func (r workspaceResolver) Features(_ context.Context, w *workspace.View) ([]string, error) {
	return r.services.Workspaces.Features(w)
}

func (r workspaceResolver) PlanOverride(_ context.Context, w *workspace.View) (*plan.Override, error) {
	return r.services.Workspaces.PlanOverride(w)
}

func (r workspaceResolver) Credits(ctx context.Context, w *workspace.View, first *int, after *string) (*api.CreditConnection, error) {
	return loaders(ctx).Credits.Load(ctx, w.Standing, first, after)
}

func (r mutationResolver) SetPlanOverride(ctx context.Context, in generated.SetPlanOverrideInput) (*generated.WorkspacePayload, error) {
	override := plan.Override{Seats: in.Seats, Features: in.Features}
	for _, limit := range in.Limits {
		override.Limits = append(override.Limits, *limit)
	}
	changed, err := r.services.Workspaces.SetPlanOverride(ctx, access.CallerFrom(ctx), in.WorkspaceID, override)
	return &generated.WorkspacePayload{Workspace: changed}, err
}

func (r mutationResolver) GrantCredit(ctx context.Context, in ledger.Grant) (*generated.CreditPayload, error) {
	credit, err := r.services.Usage.GrantCredit(ctx, access.CallerFrom(ctx), in)
	return &generated.CreditPayload{Credit: credit}, err
}

func (r mutationResolver) RevokeCredit(ctx context.Context, in generated.RevokeCreditInput) (*generated.CreditPayload, error) {
	credit, err := r.services.Usage.RevokeCredit(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.CreditID)
	return &generated.CreditPayload{Credit: credit}, err
}
