package billing

import (
	"context"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/billing/trial"
	"workspaced/internal/plan"
	"workspaced/internal/usage/quota"
	"workspaced/internal/workspace"
)

// SetPlan puts a workspace on a plan at once. A subscription is left as it is,
// and takes over again only when the plan that it pays for changes.
func (s *Service) SetPlan(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, planID string) (changed *workspace.View, err error) {
	if err := caller.Require(access.SetPlan); err != nil {
		return nil, err
	}
	err = s.workspaces.WithLock(ctx, caller, workspaceID, func(locked *workspace.Locked) error {
		chosen, err := s.Prices.FindPlan(planID)
		if err != nil {
			return err
		}
		changed = locked.View()
		return s.workspaces.SetPlan(ctx, locked, &chosen.ID)
	})
	return changed, err
}

// PlanOf returns the plan whose limits apply to the workspace now.
func (s *Service) PlanOf(view *workspace.View) (*plan.Plan, error) {
	if err := view.Require(access.ViewResources); err != nil {
		return nil, err
	}
	return s.plans.Of(view.PlanID), nil
}

// Subscriptions returns each workspace's subscription, or nil.
func (s *Service) Subscriptions(ctx context.Context, standings []access.Standing) ([]*subscription.Subscription, error) {
	return s.subscriptions.OfWorkspaces(ctx, standings)
}

// SetOverageLimit sets how much of an event type a workspace buys in each period, past its allowance and credits.
func (s *Service) SetOverageLimit(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, eventType string, limit int64) (*workspace.View, error) {
	return s.subscriptions.SetOverageLimit(ctx, caller, workspaceID, eventType, limit)
}

// TrialsAvailable reports, for each workspace, whether a checkout by the owner who asks could start with a trial.
func (s *Service) TrialsAvailable(ctx context.Context, views []*workspace.View) ([]bool, error) {
	return trial.Available(ctx, s.db, views)
}

// OverageCosts returns what each quota's overage will be invoiced at, or nil where that cannot be known.
func (s *Service) OverageCosts(ctx context.Context, quotas []*quota.Quota) ([]*price.Money, error) {
	return s.overage.Costs(ctx, quotas)
}
