package subscription

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/workspace"
)

// maxOverageLimit keeps totals exact in Stripe's summaries, which are floating-point numbers.
const maxOverageLimit = 100_000_000_000_000

// SetOverageLimit sets how much of an event type a workspace buys in each period, past its allowance and credits.
func (s *Service) SetOverageLimit(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, eventType string, limit int64) (changed *workspace.View, err error) {
	err = s.Workspaces.WithPermission(ctx, caller, workspaceID, access.ManageBilling, func(locked *workspace.Locked) error {
		if s.Stripe == nil {
			return stripeapi.ErrNotConfigured
		}
		if err := input.Label("eventType", eventType); err != nil {
			return err
		}
		if limit < 0 || limit > maxOverageLimit {
			return fault.BadInput("limit", "limit must be from 0 to %d.", int64(maxOverageLimit))
		}
		w := locked.Workspace
		planLimit, _ := w.Terms(s.Plans).LimitOf(eventType)
		if limit > 0 && w.QuotaTerms(planLimit, locked.Now).OverageLimit == nil {
			return fault.BadInput("eventType",
				"This workspace cannot buy overage of %q. It needs an active subscription to a plan that sells it.", eventType)
		}
		changed = locked.View()
		overage := overageOf(w)
		overage.Limits[eventType] = limit
		return storeOverage(ctx, locked, overage)
	})
	return changed, err
}

// followOverage gives writes of usage the terms of a subscription, which may be nil. An owner's limit outlasts a failed
// payment, but not the subscription or its metered item: buying overage anew takes a new decision.
func followOverage(ctx context.Context, locked *workspace.Locked, before, after *Subscription) error {
	var overage workspace.Overage
	if after != nil && before != nil && before.StripeID == after.StripeID {
		overage.Limits = overageOf(locked.Workspace).Limits
		maps.DeleteFunc(overage.Limits, func(eventType string, _ int64) bool { return after.MeteredPrices[eventType] == "" })
	}
	if after.isInForce() && len(after.MeteredPrices) > 0 {
		overage.SubscriptionID, overage.Prices, overage.Until = after.StripeID, after.MeteredPrices, after.CancelAt
	}
	return storeOverage(ctx, locked, overage)
}

// overageOf returns a copy whose limits can be changed.
func overageOf(w *workspace.Workspace) (overage workspace.Overage) {
	limits := map[string]int64{}
	if w.Overage != nil {
		overage = *w.Overage
		maps.Copy(limits, overage.Limits)
	}
	overage.Limits = limits
	return overage
}

// storeOverage stores terms that have changed, and audits each limit that has.
func storeOverage(ctx context.Context, locked *workspace.Locked, after workspace.Overage) error {
	before := overageOf(locked.Workspace)
	maps.DeleteFunc(after.Limits, func(_ string, limit int64) bool { return limit == 0 })
	if len(after.Limits) == 0 {
		after.Limits = nil
	}
	stored := &after
	if after.Limits == nil && after.SubscriptionID == "" {
		stored = nil
	}
	if reflect.DeepEqual(stored, locked.Workspace.Overage) {
		return nil
	}
	if err := locked.SetOverage(ctx, stored); err != nil {
		return err
	}

	either := maps.Clone(before.Limits)
	maps.Copy(either, after.Limits)
	var changes []audit.Change
	for _, eventType := range slices.Sorted(maps.Keys(either)) {
		if was, is := before.Limits[eventType], after.Limits[eventType]; was != is {
			changes = append(changes, audit.Change{
				Action: audit.OverageLimitChanged, SubjectID: locked.Workspace.ID,
				Before: audit.Values{"eventType": eventType, "limit": was}, After: audit.Values{"eventType": eventType, "limit": is},
			})
		}
	}
	return locked.Audit(ctx, changes...)
}

// meteredPrices returns the prices of the items that bill overage, by event type, or nil.
// A subscriber keeps a price that has left the plans file.
func (s *Service) meteredPrices(remote *stripe.Subscription, stored *Subscription) map[string]string {
	prices := map[string]string{}
	take := func(eventType, price string) {
		if item := stripeapi.LiveItem(remote, price); item != nil && stripeapi.IsMetered(item) {
			prices[eventType] = price
		}
	}
	if stored != nil {
		for eventType, price := range stored.MeteredPrices {
			take(eventType, price)
		}
	}
	for _, p := range s.Plans.All() {
		for _, limit := range p.Limits {
			take(limit.EventType, limit.MeteredPrice)
		}
	}
	if len(prices) == 0 {
		return nil
	}
	return prices
}
