package subscription

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/billing/price"
)

// OfWorkspaces returns each workspace's subscription as the API shows it, or nil.
func (s *Service) OfWorkspaces(ctx context.Context, standings []access.Standing) ([]*Subscription, error) {
	ids := make([]uuid.UUID, len(standings))
	for i, standing := range standings {
		if err := standing.Require(access.ReadSubscription); err != nil && !standing.Can(access.ReadAnySubscription) {
			return nil, err
		}
		ids[i] = standing.WorkspaceID()
	}
	var found []*Subscription
	if err := s.DB.NewSelect().Model(&found).Where("workspace_id IN ?", bun.Tuple(ids)).Scan(ctx); err != nil {
		return nil, fmt.Errorf("list subscriptions: %w", err)
	}
	byWorkspace := make(map[uuid.UUID]*Subscription, len(found))
	for _, subscription := range found {
		subscription.Plan, subscription.PendingPlan = s.Plans.Default(), s.Plans.Find(subscription.PendingPlanID)
		if subscription.PlanID != "" {
			subscription.Plan = s.Plans.Of(&subscription.PlanID)
		}
		byWorkspace[subscription.WorkspaceID] = subscription
	}
	ordered := make([]*Subscription, len(ids))
	for i, id := range ids {
		ordered[i] = byWorkspace[id]
		if ordered[i] != nil && !standings[i].Can(access.ManageBilling) {
			shown := *ordered[i]
			shown.ConfirmationURL, ordered[i] = nil, &shown // Whoever has the link sees the invoice, and can pay it.
		}
	}
	return ordered, nil
}

// Price returns what the subscriber pays for the plan, or nil where that is not known.
func (s *Subscription) Price() *price.Price { return s.priceWithID(s.PriceID) }

// OveragePrice is what a subscriber pays for overage of one event type.
type OveragePrice struct {
	EventType string
	Price     *price.Price // nil where it is not known
}

// OveragePrices returns one for each event type that the subscription has a metered price for.
func (s *Subscription) OveragePrices() []*OveragePrice {
	prices := []*OveragePrice{}
	for _, eventType := range slices.Sorted(maps.Keys(s.MeteredPrices)) {
		prices = append(prices, &OveragePrice{EventType: eventType, Price: s.priceWithID(s.MeteredPrices[eventType])})
	}
	return prices
}

func (s *Subscription) priceWithID(id string) *price.Price {
	for _, item := range s.Items {
		if item.PriceID == id {
			return item.Price
		}
	}
	return nil
}
