package subscription

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/workspace"
)

// SeatsTask keeps the quantity at Stripe equal to the number of members. It looks at the subscriptions
// whose members have changed, and those whose price has gained or lost per_seat.
func (s *Service) SeatsTask() lease.Task {
	var perSeat, flat []string
	for _, p := range s.Plans.All() {
		if p.PerSeat {
			perSeat = append(perSeat, p.StripePrices...)
		} else {
			flat = append(flat, p.StripePrices...)
		}
	}
	return lease.Task{
		Name: "seats", Every: time.Minute, Retry: time.Minute, Run: s.syncSeats,
		Candidates: `
			SELECT workspace_id FROM subscriptions
			WHERE quantity_stale OR seats IS NULL AND price_id = ANY (@per_seat) OR seats IS NOT NULL AND price_id = ANY (@flat)`,
		Args: pgx.NamedArgs{"per_seat": perSeat, "flat": flat},
	}
}

// syncSeats sets a subscription's quantity to the present number of members.
// It sends a count, not a difference, so it may run any number of times.
func (s *Service) syncSeats(ctx context.Context, workspaceID uuid.UUID) error {
	stored, remote, err := s.RefreshAndGet(ctx, workspaceID)
	if err != nil || stored == nil || !stored.QuantityStale {
		return IgnoreDeleted(err)
	}
	quantity := int64(1)
	if stored.Seats != nil {
		if quantity, err = s.CountMembers(ctx, workspaceID); err != nil {
			return IgnoreDeleted(err)
		}
	}
	if item := stripeapi.LiveItem(remote, stored.PriceID); item.Quantity != quantity {
		params := &stripe.SubscriptionUpdateParams{
			Items:             []*stripe.SubscriptionUpdateItemParams{{ID: &item.ID, Quantity: &quantity}},
			ProrationBehavior: new("create_prorations"),
		}
		// Prorations wait for the next invoice, which on a yearly price may be a year away.
		if remote.PendingInvoiceItemInterval == nil && item.Price.Recurring != nil && price.From(item.Price).IsLongerThanAMonth() {
			params.PendingInvoiceItemInterval = &stripe.SubscriptionUpdatePendingInvoiceItemIntervalParams{Interval: new("month")}
		}
		if _, err := s.Stripe.V1Subscriptions.Update(ctx, remote.ID, params); err != nil {
			return stripeapi.Fault(ctx, "change the number of seats", err)
		}
	}
	_, err = s.Refresh(ctx, workspaceID)
	return IgnoreDeleted(err)
}

// IgnoreDeleted is for background work, which has nothing to do once its workspace is gone.
func IgnoreDeleted(err error) error {
	if errors.Is(err, workspace.ErrNotFound) {
		return nil
	}
	return err
}

// CountMembers returns the number of seats that a workspace pays for on a per-seat plan.
func (s *Service) CountMembers(ctx context.Context, workspaceID uuid.UUID) (members int64, err error) {
	err = s.Workspaces.WithLock(ctx, access.System(), workspaceID, func(locked *workspace.Locked) (err error) {
		members, err = locked.CountMembers(ctx)
		return err
	})
	return members, err
}

// IsPerSeat goes by the price, not the plan: a subscriber who keeps a former flat price must not pay it for each member.
func (s *Service) IsPerSeat(price string, stored *Subscription) bool {
	if bought := s.Plans.WithPrice(price); bought != nil {
		return bought.PerSeat
	}
	return stored != nil && stored.PriceID == price && stored.Seats != nil
}

// isQuantityStale reports whether the quantity at Stripe has to change. Under the lock, no member can come or go meanwhile.
func isQuantityStale(ctx context.Context, locked *workspace.Locked, before, after *Subscription) (bool, error) {
	if after.Seats != nil {
		members, err := locked.CountMembers(ctx)
		return after.isInForce() && members != after.quantity, err
	}
	// A flat price's quantity is the operator's business, unless it is left over from seats, as after a change in the portal.
	if before == nil || before.StripeID != after.StripeID || after.PlanID == "" || after.quantity <= 1 {
		return false, nil
	}
	if before.Seats != nil {
		return before.PriceID != after.PriceID, nil
	}
	return before.QuantityStale, nil
}
