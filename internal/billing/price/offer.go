package price

import (
	"context"
	"slices"

	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/plan"
)

// Offer is what a subscription to a plan consists of.
type Offer struct {
	Plan     *plan.Plan
	Price    string
	Quantity int64
	Metered  []string
}

// OfferOf returns a plan at one of its prices, for a workspace with so many members.
func OfferOf(p *plan.Plan, priceID string, members int64) Offer {
	offer := Offer{Plan: p, Price: priceID, Quantity: 1, Metered: MeteredIDs(p)}
	if p.PerSeat {
		offer.Quantity = members
	}
	return offer
}

// Choose checks an owner's choice. A nil price is the plan's first.
func (s *Book) Choose(ctx context.Context, planID string, priceID *string, members int64) (Offer, error) {
	chosen, err := s.FindPlan(planID)
	if err != nil {
		return Offer{}, err
	}
	if !s.Sells(chosen) {
		return Offer{}, fault.BadInput("planId", "planId %q is not for sale. Choose a plan that is purchasable.", planID)
	}
	if priceID == nil {
		priceID = &chosen.StripePrices[0]
	}
	if !slices.Contains(chosen.StripePrices, *priceID) {
		return Offer{}, fault.BadInput("priceId", "priceId is not a price of the plan %q. The plan's field prices lists them.", planID)
	}
	return OfferOf(chosen, *priceID, members), s.checkOverageIsSound(ctx, chosen)
}

// FindPlan returns the plan that a caller's planId names.
func (s *Book) FindPlan(id string) (*plan.Plan, error) {
	if err := input.Label("planId", id); err != nil {
		return nil, err
	}
	found := s.Plans.Find(id)
	if found == nil {
		return nil, fault.BadInput("planId", "planId %q is not a plan. The query plans lists them.", id)
	}
	return found, nil
}
