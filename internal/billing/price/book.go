package price

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/jobs"
	"workspaced/internal/plan"
)

// Book holds the prices as they were last read.
type Book struct {
	Plans  *plan.Catalog
	Stripe *stripeapi.Client // nil while Stripe is off
	Logger *slog.Logger

	pricings sync.Map // of *pricing, by plan ID
	packs    sync.Map // of packPrice, by pack ID
}

// Sells reports whether an owner can buy the plan through checkout.
func (s *Book) Sells(p *plan.Plan) bool { return s.Stripe != nil && len(p.StripePrices) > 0 }

// OfPlan returns the prices at which a plan can be bought, or nil while Stripe has not been reached. It never calls Stripe.
func (s *Book) OfPlan(p *plan.Plan) []*Price {
	if s.Stripe != nil && len(p.StripePrices) == 0 {
		return []*Price{}
	}
	if known := s.knownPricing(p); known != nil {
		return known.prices
	}
	return nil
}

// OfOverage returns what a unit past a limit costs, or nil. It never calls Stripe.
func (s *Book) OfOverage(limit *plan.Limit) *Price {
	for _, p := range s.Plans.All() {
		if known := s.knownPricing(p); known != nil && known.overage[limit.MeteredPrice] != nil {
			return known.overage[limit.MeteredPrice]
		}
	}
	return nil
}

func (s *Book) knownPricing(p *plan.Plan) *pricing {
	stored, _ := s.pricings.Load(p.ID)
	known, _ := stored.(*pricing)
	return known
}

// Read reads the prices of every plan and credit pack from Stripe. One that cannot be read keeps those it had.
func (s *Book) Read(ctx context.Context) error {
	var failures []error
	for _, p := range s.Plans.All() {
		if s.Sells(p) {
			_, err := s.readPricing(ctx, p)
			failures = append(failures, err)
		}
	}
	for _, pack := range s.Plans.CreditPacks() {
		failures = append(failures, s.readPack(ctx, pack))
	}
	return errors.Join(failures...)
}

// readEvery is long because Stripe rations reads, and all that can change about a price is that it is archived.
const readEvery = 6 * time.Hour

// Task reads the prices at start-up and then at intervals. It soon tries again after an outage, but not after a refusal.
func (s *Book) Task() jobs.Task {
	var last error
	var lastAt time.Time
	return jobs.Task{Name: "read_prices", Every: readEvery, RetryAfter: time.Second, Run: func(ctx context.Context) error {
		if errors.Is(last, stripeapi.ErrRefused) && time.Since(lastAt) < readEvery {
			return last
		}
		if last, lastAt = s.Read(ctx), time.Now(); last != nil {
			last = fmt.Errorf("could not read prices from Stripe: %w", last)
		}
		return last
	}}
}
