package graph

import (
	"context"
	"time"

	"workspaced/graph/api"
	"workspaced/graph/generated"
	"workspaced/internal/access"
	"workspaced/internal/identity"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/report"
	"workspaced/internal/workspace"
)

type usageEventResolver struct{ *resolver }

func (r *resolver) UsageEvent() generated.UsageEventResolver { return usageEventResolver{r} }

func (r usageEventResolver) Workspace(ctx context.Context, event *report.Event) (*workspace.View, error) {
	return loadView(ctx, event.WorkspaceID)
}

func (r usageEventResolver) User(ctx context.Context, event *report.Event) (*identity.User, error) {
	return loadUser(ctx, event.UserID)
}

func (r workspaceResolver) UsageEvents(ctx context.Context, w *workspace.View,
	from, to *time.Time, eventType, userID *string, first *int, after *string,
) (*api.UsageEventConnection, error) {
	filter, err := report.NewFilter(from, to, eventType, userID)
	if err != nil {
		return nil, err
	}
	return loaders(ctx).UsageEvents.Load(ctx, w.Standing, filter, first, after)
}

func (r workspaceResolver) Quotas(ctx context.Context, w *workspace.View) ([]*quota.Quota, error) {
	return loaders(ctx).Quotas.Load(ctx, w)
}

func (r mutationResolver) RecordUsage(ctx context.Context, in generated.RecordUsageInput) (*ledger.Receipt, error) {
	events := make([]ledger.EventInput, len(in.Events))
	for i, event := range in.Events {
		events[i] = ledger.EventInput(*event)
	}
	return r.services.Usage.Record(ctx, access.CallerFrom(ctx), in.WorkspaceID, events)
}

func (r mutationResolver) ConsumeUsage(ctx context.Context, in generated.ConsumeUsageInput) (*ledger.Admission, error) {
	return r.services.Usage.Consume(ctx, access.CallerFrom(ctx), in.WorkspaceID, ledger.EventInput(*in.Event))
}

func (r mutationResolver) VoidUsage(ctx context.Context, in ledger.Void) (*ledger.Voided, error) {
	return r.services.Usage.Void(ctx, access.CallerFrom(ctx), in)
}
