package subscription

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/audit"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/plan"
)

// Subscription is a workspace's subscription at Stripe, for as long as it has not ended.
type Subscription struct {
	bun.BaseModel `bun:"table:subscriptions"`

	WorkspaceID          uuid.UUID `bun:",pk,type:uuid"`
	StripeID             string
	Status               string
	PriceID              string
	PlanID               string     `bun:",nullzero"` // empty where the price is in no plan
	Plan                 *plan.Plan `bun:"-"`         // set by OfWorkspaces
	PeriodStart          time.Time
	PeriodEnd            time.Time
	CancelAtPeriodEnd    bool
	Seats                *int              // the quantity; nil unless the price is for each member
	QuantityStale        bool              // the quantity at Stripe may have to change
	MeteredPrices        map[string]string `bun:",type:jsonb,nullzero"` // by event type
	TrialStart, TrialEnd *time.Time
	CancelAt             *time.Time
	Items                []Item `bun:",type:jsonb,nullzero"`
	// The price that a schedule at Stripe puts in place when the period ends, and its plan.
	PendingPriceID string     `bun:",nullzero"`
	PendingPlanID  string     `bun:",nullzero"`
	PendingPlan    *plan.Plan `bun:"-"` // set by OfWorkspaces
	// ConfirmationURL is Stripe's page for a change that is applied once the owner has confirmed its payment there.
	ConfirmationURL *string
	Unpaid          *UnpaidChange `bun:"unpaid_change,type:jsonb,nullzero"`
	ChangeInvoiceID string        `bun:",nullzero"` // the latest invoice for a change that has been applied
	ReadAt          time.Time     `bun:",nullzero"`
	previousRelease

	// Only a fresh reading has these.
	quantity              int64
	confirmationInvoiceID string
}

// isInForce reports whether the subscription gives its plan. One that is past due still does:
// Stripe is retrying the payment, and the account's settings there decide for how long.
func (s *Subscription) isInForce() bool {
	if s == nil {
		return false
	}
	switch stripe.SubscriptionStatus(s.Status) {
	case stripe.SubscriptionStatusTrialing, stripe.SubscriptionStatusActive, stripe.SubscriptionStatusPastDue:
		return true
	default:
		return false
	}
}

// paidPlanID is the plan that the subscription entitles its workspace to, or "".
func (s *Subscription) paidPlanID() string {
	if !s.isInForce() {
		return ""
	}
	if s.Unpaid != nil && s.Unpaid.Failed {
		return s.Unpaid.PlanID
	}
	return s.PlanID
}

// values holds what the audit log shows.
func (s *Subscription) values() audit.Values {
	if s == nil {
		return nil
	}
	values := audit.Values{
		"stripeSubscriptionId": s.StripeID,
		"stripePriceId":        s.PriceID,
		"status":               s.Status,
		"planId":               nil,
		"periodStart":          s.PeriodStart.UTC().Format(time.RFC3339),
		"periodEnd":            s.PeriodEnd.UTC().Format(time.RFC3339),
		"cancelAtPeriodEnd":    s.CancelAtPeriodEnd,
	}
	if s.PlanID != "" {
		values["planId"] = s.PlanID
	}
	if s.PendingPlanID != "" {
		values["pendingPlanId"] = s.PendingPlanID
	}
	if s.Seats != nil {
		values["seats"] = *s.Seats
	}
	return values
}

// Find returns nil for a workspace that has none.
func Find(ctx context.Context, db bun.IDB, workspaceID uuid.UUID) (*Subscription, error) {
	found := &Subscription{WorkspaceID: workspaceID}
	switch err := db.NewSelect().Model(found).WherePK().Scan(ctx); {
	case errors.Is(err, sql.ErrNoRows):
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("find the subscription: %w", err)
	}
	return found, nil
}

// choose picks, of a customer's live subscriptions, the one that decides the plan: the newest that pays
// for a plan, or else the newest. There are several only where somebody added one at Stripe by hand.
func (s *Service) choose(workspaceID uuid.UUID, live []*stripe.Subscription, stored *Subscription) *Subscription {
	var newest *Subscription
	for _, remote := range live {
		candidate := s.translate(workspaceID, remote, stored)
		if candidate.paidPlanID() != "" {
			return candidate
		}
		if newest == nil {
			newest = candidate
		}
	}
	return newest
}

// PeriodOf returns the current period of a subscription's plan.
func (s *Service) PeriodOf(remote *stripe.Subscription) (start, end time.Time) {
	translated := s.translate(uuid.Nil, remote, nil)
	return translated.PeriodStart, translated.PeriodEnd
}

func (s *Service) translate(workspaceID uuid.UUID, remote *stripe.Subscription, stored *Subscription) *Subscription {
	subscription := &Subscription{WorkspaceID: workspaceID, StripeID: remote.ID, Status: string(remote.Status)}
	// Periods belong to a subscription's items. The one that buys a plan counts, and the others are add-ons.
	for _, item := range remote.Items.Data {
		subscription.PriceID, subscription.PlanID = item.Price.ID, s.planBoughtBy(item.Price.ID, stored)
		subscription.PeriodStart, subscription.PeriodEnd = time.Unix(item.CurrentPeriodStart, 0).UTC(), time.Unix(item.CurrentPeriodEnd, 0).UTC()
		subscription.quantity = item.Quantity
		if subscription.PlanID != "" {
			break
		}
	}
	if s.IsPerSeat(subscription.PriceID, stored) {
		subscription.Seats = new(int(subscription.quantity))
	}
	subscription.MeteredPrices, subscription.CancelAt = s.meteredPrices(remote, stored), stripeapi.ScheduledEnd(remote)
	// In flexible billing mode, the portal schedules a cancellation by its date and leaves the flag off.
	endsByDate := remote.CancelAt != 0 && remote.CancelAt <= subscription.PeriodEnd.Unix()
	subscription.CancelAtPeriodEnd = remote.CancelAtPeriodEnd || endsByDate
	return subscription
}

// planBoughtBy returns the ID of a price's plan, or "". A subscriber keeps
// the plan that their price once bought when the file moves on to a new price.
func (s *Service) planBoughtBy(price string, stored *Subscription) string {
	if bought := s.Plans.WithPrice(price); bought != nil {
		return bought.ID
	}
	switch {
	case stored == nil:
		return ""
	case stored.PriceID == price:
		return stored.PlanID
	case stored.PendingPriceID == price:
		return stored.PendingPlanID
	case stored.Unpaid != nil && stored.Unpaid.PriceID == price:
		return stored.Unpaid.PlanID
	default:
		return ""
	}
}
