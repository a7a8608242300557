package workspace

import (
	"context"
	"fmt"

	"workspaced/internal/audit"
)

// SetPlan stores a workspace's plan, where nil is the default, and audits it if it is another one.
func (s *Service) SetPlan(ctx context.Context, l *Locked, planID *string) error {
	w := l.Workspace
	before, after := s.plans.IDOrDefault(w.PlanID), s.plans.IDOrDefault(planID)
	w.PlanID = planID
	if before != after {
		w.UpdatedAt = l.Now
	}
	if _, err := l.Tx.NewUpdate().Model(w).Column("plan_id", "updated_at").WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("store the plan: %w", err)
	}
	if before == after {
		return nil
	}
	return l.Audit(ctx, audit.Change{
		Action: audit.PlanChanged, SubjectID: w.ID,
		Before: audit.Values{"planId": before}, After: audit.Values{"planId": after},
	})
}

// SetNextPlan keeps the workspace's use within the limits of a plan that it is about to move to, as well as its own. Nil ends that.
func (l *Locked) SetNextPlan(ctx context.Context, planID *string) error {
	l.Workspace.NextPlanID = planID
	if _, err := l.Tx.NewUpdate().Model(l.Workspace).Column("next_plan_id").WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("store the next plan: %w", err)
	}
	return nil
}

// CountMembers returns the number of members, which leaves out pending invitations.
func (l *Locked) CountMembers(ctx context.Context) (int64, error) {
	members, err := l.Tx.NewSelect().Model((*Membership)(nil)).Where("workspace_id = ?", l.Workspace.ID).Count(ctx)
	if err != nil {
		return 0, fmt.Errorf("count the members: %w", err)
	}
	return members, nil
}
