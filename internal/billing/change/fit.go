package change

import (
	"context"
	"slices"

	"workspaced/internal/access"
	"workspaced/internal/plan"
	"workspaced/internal/workspace"
)

// Proposal is a change of plan that an owner thinks of making.
type Proposal struct {
	View   *workspace.View
	PlanID string
}

// Waits reports, for each change, whether it would wait for the period's end. It does if it lowers a limit below what the period
// has used and reserved: Stripe credits the unused time of the dearer plan, so that use would be free.
func (s *Service) Waits(ctx context.Context, proposals []Proposal) ([]bool, error) {
	standings := make([]access.Standing, len(proposals))
	for i, p := range proposals {
		standings[i] = p.View.Standing
	}
	subscriptions, err := s.Subscriptions.OfWorkspaces(ctx, standings)
	if err != nil {
		return nil, err
	}

	// Each view is the workspace on the plan that it pays for, capped by the next.
	views, lowered := make([]*workspace.View, len(proposals)), make([][]plan.Limit, len(proposals))
	for i, p := range proposals {
		w, view := *p.View.Workspace, *p.View
		view.Workspace, views[i] = &w, &view
		if current, next := subscriptions[i], s.Plans.Find(p.PlanID); current != nil && next != nil {
			lowered[i] = current.Plan.With(w.Override).LoweredBy(next.With(w.Override))
			w.PlanID, w.NextPlanID = &current.Plan.ID, &next.ID
		}
	}
	quotas, err := s.Quotas(ctx, views)
	if err != nil {
		return nil, err
	}
	waits := make([]bool, len(proposals))
	for i := range proposals {
		for _, q := range quotas[i] {
			isLowered := slices.ContainsFunc(lowered[i], func(limit plan.Limit) bool { return limit.EventType == q.EventType })
			waits[i] = waits[i] || isLowered && !q.FitsAllowance()
		}
	}
	return waits, nil
}

// mustWait reads the workspace afresh, since the reading of Stripe may have changed its period.
func (s *Service) mustWait(ctx context.Context, m move) (bool, error) {
	proposal := Proposal{PlanID: m.wanted.Plan.ID}
	err := s.asOwner(ctx, m, func(locked *workspace.Locked) error {
		proposal.View = locked.View()
		return nil
	})
	if err != nil {
		return false, err
	}
	waits, err := s.Waits(ctx, []Proposal{proposal})
	return err == nil && waits[0], err
}
