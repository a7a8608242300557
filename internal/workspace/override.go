package workspace

import (
	"context"
	"fmt"
	"reflect"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
)

// Terms returns the seats, limits and features that apply to the workspace: its plan's, as its override changes them.
func (w *Workspace) Terms(plans *plan.Catalog) *plan.Plan {
	terms := plans.Of(w.PlanID)
	if w.NextPlanID != nil {
		terms = terms.CappedBy(plans.Of(w.NextPlanID))
	}
	return terms.With(w.Override)
}

// Features returns the names of the features that the workspace has.
func (s *Service) Features(view *View) ([]string, error) {
	if err := view.Require(access.ViewResources); err != nil {
		return nil, err
	}
	return view.Terms(s.plans).Features, nil
}

// PlanOverride returns the workspace's override, or nil.
func (s *Service) PlanOverride(view *View) (*plan.Override, error) {
	if err := view.Require(access.ReadPlanOverride); err != nil {
		return nil, err
	}
	return view.Override, nil
}

// SetPlanOverride replaces a workspace's whole override. An empty one removes it.
func (s *Service) SetPlanOverride(ctx context.Context, caller access.Caller, id uuid.UUID, given plan.Override) (changed *View, err error) {
	if err := caller.Require(access.SetEntitlements); err != nil {
		return nil, err
	}
	override, err := s.plans.CheckOverride(given)
	if err != nil {
		return nil, err
	}
	err = s.WithLock(ctx, caller, id, func(l *Locked) error {
		w, before := l.Workspace, l.Workspace.Override
		changed = l.View()
		if reflect.DeepEqual(before, override) {
			return nil
		}
		w.Override, w.UpdatedAt = override, l.Now
		// Not through bun, which would turn the text \u0000 in an event type into a NUL.
		if _, err := postgres.Exec(ctx, l.Tx, `UPDATE workspaces SET plan_override = $2, updated_at = $3 WHERE id = $1`, id, override, l.Now); err != nil {
			return fmt.Errorf("store the override: %w", err)
		}
		return l.Audit(ctx, audit.Change{Action: audit.PlanOverrideChanged, SubjectID: id, Before: overrideValues(before), After: overrideValues(override)})
	})
	return changed, err
}

func overrideValues(override *plan.Override) audit.Values {
	if override == nil {
		return nil
	}
	return audit.Values{"seats": override.Seats, "limits": override.Limits, "features": override.Features}
}
