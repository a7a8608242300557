package graph

import (
	"context"

	"workspaced/graph/generated"
	"workspaced/internal/access"
	"workspaced/internal/billing/change"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/period"
	"workspaced/internal/plan"
	"workspaced/internal/usage/quota"
	"workspaced/internal/workspace"
)

type planResolver struct{ *resolver }

func (r *resolver) Plan() generated.PlanResolver { return planResolver{r} }

func (r planResolver) Purchasable(_ context.Context, p *plan.Plan) (bool, error) {
	return r.services.Billing.Prices.Sells(p), nil
}

func (r queryResolver) Plans(context.Context) ([]*plan.Plan, error) {
	return r.services.Plans.All(), nil
}

func (r workspaceResolver) Plan(_ context.Context, w *workspace.View) (*plan.Plan, error) {
	return r.services.Billing.PlanOf(w)
}

func (r queryResolver) Meters(context.Context) ([]*plan.Meter, error) {
	return r.services.Plans.Meters(), nil
}

func (r workspaceResolver) BillingPeriod(_ context.Context, w *workspace.View) (*period.Period, error) {
	return r.services.Usage.BillingPeriod(w)
}

func (r workspaceResolver) PreviousBillingPeriod(_ context.Context, w *workspace.View) (*period.Period, error) {
	return r.services.Workspaces.PreviousBillingPeriod(w)
}

func (r workspaceResolver) Seats(ctx context.Context, w *workspace.View) (*workspace.Seats, error) {
	return loaders(ctx).Seats.Load(ctx, w)
}

func (r workspaceResolver) Subscription(ctx context.Context, w *workspace.View) (*subscription.Subscription, error) {
	return loaders(ctx).Subscription.Load(ctx, w.Standing)
}

func (r mutationResolver) SetWorkspacePlan(ctx context.Context, in generated.SetWorkspacePlanInput) (*generated.WorkspacePayload, error) {
	changed, err := r.services.Billing.SetPlan(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.PlanID)
	return &generated.WorkspacePayload{Workspace: changed}, err
}

func (r mutationResolver) CreateCheckoutSession(ctx context.Context, in generated.CreateCheckoutSessionInput) (*generated.RedirectPayload, error) {
	url, err := r.services.Billing.Checkout.Subscribe(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.PlanID, in.PriceID, in.ReturnURL)
	return &generated.RedirectPayload{URL: url}, err
}

func (r mutationResolver) CreateBillingPortalSession(ctx context.Context, in generated.WorkspaceInput) (*generated.RedirectPayload, error) {
	url, err := r.services.Billing.Checkout.Portal(ctx, access.CallerFrom(ctx), in.WorkspaceID)
	return &generated.RedirectPayload{URL: url}, err
}

func (r planResolver) Prices(_ context.Context, p *plan.Plan) ([]*price.Price, error) {
	return r.services.Billing.Prices.OfPlan(p), nil
}

type planLimitResolver struct{ *resolver }

func (r *resolver) PlanLimit() generated.PlanLimitResolver { return planLimitResolver{r} }

func (r planLimitResolver) OveragePrice(_ context.Context, limit *plan.Limit) (*price.Price, error) {
	return r.services.Billing.Prices.OfOverage(limit), nil
}

func (r mutationResolver) ChangeSubscription(ctx context.Context, in generated.ChangeSubscriptionInput) (*generated.WorkspacePayload, error) {
	changed, err := r.services.Billing.Changes.ToPlan(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.PlanID, in.PriceID)
	return &generated.WorkspacePayload{Workspace: changed}, err
}

func (r mutationResolver) SetOverageLimit(ctx context.Context, in generated.SetOverageLimitInput) (*generated.WorkspacePayload, error) {
	changed, err := r.services.Billing.SetOverageLimit(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.EventType, in.Limit)
	return &generated.WorkspacePayload{Workspace: changed}, err
}

func (r workspaceResolver) PlanChangeWaits(ctx context.Context, w *workspace.View, planID string) (bool, error) {
	return loaders(ctx).PlanChangeWaits.Load(ctx, change.Proposal{View: w, PlanID: planID})
}

func (r workspaceResolver) TrialAvailable(ctx context.Context, w *workspace.View) (bool, error) {
	return loaders(ctx).TrialAvailable.Load(ctx, w)
}

type quotaResolver struct{ *resolver }

func (r *resolver) Quota() generated.QuotaResolver { return quotaResolver{r} }

func (r quotaResolver) OverageCost(ctx context.Context, q *quota.Quota) (*price.Money, error) {
	return loaders(ctx).OverageCost.Load(ctx, q)
}

func (r queryResolver) CreditPacks(context.Context) ([]*plan.CreditPack, error) {
	return r.services.Plans.CreditPacks(), nil
}

type creditPackResolver struct{ *resolver }

func (r *resolver) CreditPack() generated.CreditPackResolver { return creditPackResolver{r} }

func (r creditPackResolver) Price(_ context.Context, pack *plan.CreditPack) (*price.Money, error) {
	return r.services.Billing.Prices.OfPack(pack), nil
}

func (r mutationResolver) CreateCreditCheckoutSession(ctx context.Context, in generated.CreateCreditCheckoutSessionInput) (*generated.RedirectPayload, error) {
	url, err := r.services.Billing.Checkout.BuyCredits(ctx, access.CallerFrom(ctx), in.WorkspaceID, in.PackID, in.ReturnURL)
	return &generated.RedirectPayload{URL: url}, err
}
