package workspace

import (
	"context"
	"fmt"
	"time"

	"workspaced/internal/plan"
	"workspaced/internal/postgres"
)

// Overage says what usage past its quotas a workspace buys. Billing keeps it in the workspace's row,
// so that a write of usage learns it with the lock. Its JSON form is stored.
type Overage struct {
	// Limits are the quantities that an owner allows in each period, by event type.
	Limits map[string]int64 `json:"limits,omitempty"`

	// The subscription that bills it, and its metered prices by event type. Both are empty unless it is in good standing.
	SubscriptionID string            `json:"subscriptionId,omitempty"`
	Prices         map[string]string `json:"prices,omitempty"`
	// Until is when that subscription is due to end, after which nothing could be invoiced.
	Until *time.Time `json:"until,omitempty"`
}

// OverageLimit returns how much the workspace may use past one of its plan's limits, or nil where it cannot buy any now.
func (w *Workspace) OverageLimit(limit plan.Limit, now time.Time) *int64 {
	// The period also shows the subscription's standing, and a release that knows no overage keeps it too.
	overage := w.Overage
	if overage == nil || w.PeriodStart == nil || limit.MeteredPrice == "" || overage.Prices[limit.EventType] == "" {
		return nil
	}
	if overage.Until != nil && !now.Before(*overage.Until) {
		return nil
	}
	return new(overage.Limits[limit.EventType])
}

// SetOverage stores the workspace's Overage, which may be nil.
func (l *Locked) SetOverage(ctx context.Context, overage *Overage) error {
	l.Workspace.Overage = overage
	// Not through bun, which would turn the text \u0000 in an event type into a NUL.
	if _, err := postgres.Exec(ctx, l.Tx, `UPDATE workspaces SET overage = $2 WHERE id = $1`, l.Workspace.ID, overage); err != nil {
		return fmt.Errorf("store the terms of overage: %w", err)
	}
	return nil
}
