package workspace

import (
	"time"

	"workspaced/internal/access"
	"workspaced/internal/period"
)

// PreviousBillingPeriod returns the period that ended when the workspace's present one began.
func (s *Service) PreviousBillingPeriod(view *View) (*period.Period, error) {
	if err := view.Require(access.ViewResources); err != nil {
		return nil, err
	}
	cycle := view.Cycle(s.plans.Of(view.PlanID))
	end := cycle.At(s.now()).Start
	if stored := periodOf(view.PreviousPeriodStart, view.PreviousPeriodEnd); stored.End.Equal(end) {
		return &stored, nil
	}
	return new(cycle.Before(end)), nil
}

// keepPreviousPeriod notes the period that a subscription's new one ends, which cannot be worked out from the new one.
func (w *Workspace) keepPreviousPeriod(oldCycle period.Cycle, newStart *time.Time) {
	if newStart != nil && !oldCycle.Known.Start.Equal(*newStart) {
		previous := oldCycle.Before(*newStart)
		w.PreviousPeriodStart, w.PreviousPeriodEnd = &previous.Start, &previous.End
	}
}
