package quota

import (
	"time"

	"workspaced/internal/plan"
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

// TermsOf returns the terms under one of a plan's limits. They include overage only where the plan sells it
// and a subscription can bill it now. The overage may be nil.
func TermsOf(limit plan.Limit, overage *Overage, now time.Time) Terms {
	terms := Terms{Limit: limit.Limit}
	if overage == nil || limit.MeteredPrice == "" || overage.Prices[limit.EventType] == "" || overage.Until != nil && !now.Before(*overage.Until) {
		return terms
	}
	terms.OverageLimit = new(overage.Limits[limit.EventType])
	terms.SubscriptionID, terms.PriceID = overage.SubscriptionID, overage.Prices[limit.EventType]
	return terms
}
