package change

import (
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/overage"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
)

// itemChanges returns what makes a subscription the wanted one, and the metered items that this removes. Add-ons stay.
// A change to the plan's own item comes first.
func itemChanges(stored *subscription.Subscription, remote *stripe.Subscription, wanted price.Offer) (changes []*stripe.SubscriptionUpdateItemParams, removed []*stripe.SubscriptionItem) {
	if stored.PriceID != wanted.Price {
		changes = append(changes, &stripe.SubscriptionUpdateItemParams{ID: &stripeapi.LiveItem(remote, stored.PriceID).ID, Price: &wanted.Price, Quantity: &wanted.Quantity})
	}
	for _, id := range slices.Sorted(maps.Values(stored.MeteredPrices)) {
		if item := stripeapi.LiveItem(remote, id); !slices.Contains(wanted.Metered, id) {
			changes = append(changes, &stripe.SubscriptionUpdateItemParams{ID: &item.ID, Deleted: new(true)})
			removed = append(removed, item)
		}
	}
	for _, id := range wanted.Metered {
		if stripeapi.LiveItem(remote, id) == nil {
			changes = append(changes, &stripe.SubscriptionUpdateItemParams{Price: &id})
		}
	}
	return changes, removed
}

// prepareMeters sees to it that Stripe invoices all overage of the items that a change removes.
func (s *Service) prepareMeters(ctx context.Context, workspaceID uuid.UUID, remote *stripe.Subscription, removed []*stripe.SubscriptionItem, wanted price.Offer) error {
	if len(removed) == 0 && len(wanted.Metered) == 0 {
		return nil
	}
	// After a call that found Stripe still counting, sending more would only start the wait again.
	paused, err := s.Leases.AreSendsPaused(ctx, workspaceID)
	if err != nil {
		return err
	}
	if !paused {
		if err := s.Overage.Flush(ctx, workspaceID, remote); err != nil {
			return err
		}
		if err := s.Leases.PauseSends(ctx, workspaceID, s.Now().Add(overage.CountingTime)); err != nil {
			return err
		}
	}
	return s.Overage.AwaitCounting(ctx, workspaceID, remote.Customer.ID, removed)
}

// useFlexibleMode comes before a change to metered items. In classic billing mode, the usage of a removed item is never invoiced.
func (s *Service) useFlexibleMode(ctx context.Context, remote *stripe.Subscription, removed []*stripe.SubscriptionItem, wanted price.Offer) error {
	if len(removed) == 0 && len(wanted.Metered) == 0 || remote.BillingMode == nil || remote.BillingMode.Type != stripe.SubscriptionBillingModeTypeClassic {
		return nil
	}
	flexible := &stripe.SubscriptionMigrateBillingModeParams{Type: stripe.String(stripe.SubscriptionBillingModeTypeFlexible)}
	if _, err := s.Stripe.V1Subscriptions.Migrate(ctx, remote.ID, &stripe.SubscriptionMigrateParams{BillingMode: flexible}); err != nil {
		return stripeapi.Fault(ctx, "move the subscription to flexible billing mode", err)
	}
	return nil
}

// changesInterval reports a move to a price that renews more or less often.
func (s *Service) changesInterval(ctx context.Context, stored *subscription.Subscription, remote *stripe.Subscription, wanted price.Offer) (bool, error) {
	if stored.PriceID == wanted.Price {
		return false, nil
	}
	next, err := s.Stripe.ReadPrice(ctx, wanted.Price)
	if err != nil {
		return false, err
	}
	current := stripeapi.LiveItem(remote, stored.PriceID).Price
	return current.Recurring != nil && next.Recurring != nil && !price.From(next).HasIntervalOf(price.From(current)), nil
}
