package change

import (
	"context"
	"errors"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/overage"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

// updateTimeout covers a call to Stripe and its one retry.
const updateTimeout = 2*stripeapi.CallTimeout + 2*time.Second

// ToPlan moves a workspace's subscription to another plan or price, and charges the difference at once.
//
// Calls take turns, and each starts from what Stripe says. So the second of a double click finds nothing to change.
func (s *Service) ToPlan(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, planID string, priceID *string) (changed *workspace.View, err error) {
	buyer, err := s.Customers.Authorize(ctx, caller, workspaceID)
	if err != nil {
		return nil, err
	}
	wanted, err := s.Prices.Choose(ctx, planID, priceID, buyer.Members)
	if err != nil {
		return nil, err
	}
	if payer, err := customer.Find(ctx, s.DB, workspaceID); err != nil {
		return nil, err
	} else if payer.CustomerID == "" {
		return nil, errNoSubscription
	}
	err = s.Leases.With(ctx, workspaceID, lease.Wait, func(ctx context.Context) error { return s.moveTo(ctx, caller, workspaceID, wanted) })
	if err != nil {
		return nil, err
	}
	err = s.Workspaces.WithPermission(ctx, caller, workspaceID, access.ManageBilling, func(locked *workspace.Locked) error {
		changed = locked.View()
		return nil
	})
	return changed, err
}

var errNoSubscription = fault.BadInput("planId", "This workspace has no subscription to a plan. Start one with createCheckoutSession.")

func (s *Service) moveTo(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, wanted price.Offer) error {
	stored, remote, err := s.Subscriptions.RefreshAndGet(ctx, workspaceID)
	if err != nil {
		return err
	}
	if stored == nil || stored.PlanID == "" {
		return errNoSubscription
	}
	// Otherwise Stripe would credit the unused part of a period that was never paid for.
	if remote.Status != stripe.SubscriptionStatusActive && remote.Status != stripe.SubscriptionStatusTrialing {
		return fault.BadInput("planId", "The subscription is %s. Settle its payment in the billing portal before you change the plan.", remote.Status)
	}
	items, removed := itemChanges(stored, remote, wanted)
	if len(items) == 0 {
		return nil
	}
	params := &stripe.SubscriptionUpdateParams{
		Items: items, ProrationBehavior: new("always_invoice"),
		// A pending update would not do. It cannot remove an item, and could take effect hours after the overage was sent.
		PaymentBehavior: new("error_if_incomplete"),
	}
	if restarts, err := s.restartsPeriod(ctx, stored, remote, wanted); err != nil {
		return err
	} else if restarts {
		params.BillingCycleAnchorNow = new(true)
	}
	if err := s.prepareMeters(ctx, workspaceID, remote, removed, wanted); err != nil {
		return err
	}
	// The owner may have been removed while Stripe answered.
	if err := s.Workspaces.WithPermission(ctx, caller, workspaceID, access.ManageBilling, func(*workspace.Locked) error { return nil }); err != nil {
		return err
	}

	// A caller who gives up must not free the lease while Stripe is still at work.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), updateTimeout)
	defer cancel()
	_, err = s.Stripe.V1Subscriptions.Update(ctx, remote.ID, params)
	resuming := s.Leases.PauseSends(ctx, workspaceID, s.Now())
	if answer, ok := errors.AsType[*stripe.Error](err); ok && answer.HTTPStatusCode == http.StatusPaymentRequired {
		return fault.BadInput("planId", "The payment failed or needs the bank's confirmation, so the plan is as it was. Change the payment method in the billing portal, and try again.")
	}
	if err != nil {
		return stripeapi.Fault(ctx, "change the subscription", err)
	}
	_, err = s.Subscriptions.Refresh(ctx, workspaceID)
	return errors.Join(err, resuming)
}

// itemChanges returns what makes a subscription the wanted one, and the metered items that this removes. Add-ons stay.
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

// restartsPeriod reports a change of interval outside a trial. In flexible billing mode, Stripe starts a new period only if told to.
func (s *Service) restartsPeriod(ctx context.Context, stored *subscription.Subscription, remote *stripe.Subscription, wanted price.Offer) (bool, error) {
	if stored.PriceID == wanted.Price || remote.Status == stripe.SubscriptionStatusTrialing {
		return false, nil
	}
	next, err := s.Stripe.ReadPrice(ctx, wanted.Price)
	if err != nil {
		return false, err
	}
	current := stripeapi.LiveItem(remote, stored.PriceID).Price
	return current.Recurring != nil && next.Recurring != nil && !price.From(next).HasIntervalOf(price.From(current)), nil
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
	if err := s.Overage.AwaitCounting(ctx, workspaceID, remote.Customer.ID, removed); err != nil {
		return err
	}
	// In classic billing mode, the usage of a removed item is never invoiced.
	if remote.BillingMode != nil && remote.BillingMode.Type == stripe.SubscriptionBillingModeTypeClassic {
		flexible := &stripe.SubscriptionMigrateBillingModeParams{Type: stripe.String(stripe.SubscriptionBillingModeTypeFlexible)}
		if _, err := s.Stripe.V1Subscriptions.Migrate(ctx, remote.ID, &stripe.SubscriptionMigrateParams{BillingMode: flexible}); err != nil {
			return stripeapi.Fault(ctx, "move the subscription to flexible billing mode", err)
		}
	}
	return nil
}
