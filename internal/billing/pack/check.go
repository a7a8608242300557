package pack

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/stripeapi"
)

const (
	day        = 24 * time.Hour
	firstCheck = time.Minute
	// watchedFor is how long a refund or a dispute is noticed without an event. Card networks allow about 120 days.
	watchedFor = 180 * day
)

// longestWait caps the time between two looks at a purchase, which otherwise doubles.
var longestWait = map[string]time.Duration{stateOpen: 30 * time.Minute, stateProcessing: 6 * time.Hour, stateGranted: 3 * day}

func (p *purchase) nextCheck(now time.Time) time.Time {
	age := now.Sub(p.CreatedAt)
	if p.State == stateOver || age > watchedFor {
		return time.Time{}
	}
	return now.Add(min(max(age, firstCheck), longestWait[p.State]))
}

// Task looks at the purchases whose time has come.
func (s *Service) Task() lease.Task {
	return lease.Task{
		Name: "credit_packs", Every: 10 * time.Second, Retry: time.Minute,
		Candidates: `SELECT DISTINCT workspace_id FROM credit_purchases WHERE check_at <= @now`,
		Run: func(ctx context.Context, workspaceID uuid.UUID) error {
			_, err := s.checkWhere(ctx, "workspace_id = ? AND check_at <= ?", workspaceID, s.Now())
			return err
		},
	}
}

// CheckCheckout looks at the purchase that a Checkout Session is for, and reports whether there is one.
func (s *Service) CheckCheckout(ctx context.Context, checkoutID string) (bool, error) {
	return s.checkWhere(ctx, "checkout_id = ?", checkoutID)
}

// CheckPayment looks at the purchase that a PaymentIntent paid for, if there is one.
func (s *Service) CheckPayment(ctx context.Context, paymentIntentID string) error {
	_, err := s.checkWhere(ctx, "payment_intent_id = ?", paymentIntentID)
	return err
}

func (s *Service) checkWhere(ctx context.Context, condition string, args ...any) (found bool, err error) {
	var purchases []*purchase
	if err := s.DB.NewSelect().Model(&purchases).Where(condition, args...).Order("check_at").Scan(ctx); err != nil {
		return false, fmt.Errorf("find purchases: %w", err)
	}
	for _, p := range purchases {
		if p.State != stateOver {
			err = errors.Join(err, s.check(ctx, p))
		}
	}
	return len(purchases) > 0, err
}

// check puts the next look off first, so a purchase that Stripe no longer shows is not asked about every minute.
func (s *Service) check(ctx context.Context, p *purchase) error {
	p.CheckAt = p.nextCheck(s.Now())
	if _, err := s.DB.NewUpdate().Model(p).Column("check_at").WherePK().Where("state = ? AND abandoned = ?", p.State, p.Abandoned).Exec(ctx); err != nil {
		return fmt.Errorf("put off the next look at a purchase: %w", err)
	}
	if p.Abandoned && p.State == stateOpen {
		if err := s.Stripe.CloseCheckout(ctx, p.CheckoutID); err != nil {
			return err
		}
	}
	session, err := s.readSession(ctx, p.CheckoutID)
	if err != nil || session.Status == stripe.CheckoutSessionStatusOpen {
		return err
	}
	return s.settle(ctx, p, session)
}

func (s *Service) readSession(ctx context.Context, id string) (*stripe.CheckoutSession, error) {
	session, err := s.Stripe.V1CheckoutSessions.Retrieve(ctx, id, &stripe.CheckoutSessionRetrieveParams{Expand: []*string{new("payment_intent.latest_charge")}})
	if stripeapi.HasStatus(err, http.StatusForbidden) {
		// Whoever has paid must still get their credit.
		s.Logger.ErrorContext(ctx, "STRIPE_SECRET_KEY may not read PaymentIntents and charges, so a refund or a dispute goes unnoticed", "checkout", id)
		session, err = s.Stripe.V1CheckoutSessions.Retrieve(ctx, id, nil)
	}
	if err != nil {
		return nil, stripeapi.Fault(ctx, "find a checkout", err)
	}
	return session, nil
}
