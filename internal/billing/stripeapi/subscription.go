package stripeapi

import (
	"context"
	"slices"
	"time"

	"github.com/stripe/stripe-go/v85"
)

// LiveSubscriptions returns those of a customer's subscriptions that have not ended, newest first.
func (c *Client) LiveSubscriptions(ctx context.Context, customerID string) ([]*stripe.Subscription, error) {
	var live []*stripe.Subscription
	// Without a status, Stripe lists all but the canceled ones.
	for subscription, err := range c.V1Subscriptions.List(ctx, &stripe.SubscriptionListParams{Customer: &customerID}).All(ctx) {
		if IsMissing(err) && c.WasDeleted(ctx, customerID) {
			return nil, nil
		}
		if err != nil {
			return nil, Fault(ctx, "list subscriptions", err)
		}
		if !HasEnded(subscription.Status) {
			live = append(live, subscription)
		}
	}
	return live, nil
}

// ReadSubscription also finds one that has ended.
func (c *Client) ReadSubscription(ctx context.Context, id string) (*stripe.Subscription, error) {
	subscription, err := c.V1Subscriptions.Retrieve(ctx, id, nil)
	if err != nil {
		return nil, Fault(ctx, "find the subscription", err)
	}
	return subscription, nil
}

// WasDeleted tells a deleted customer from one that a wrong key cannot see, which must cost nobody their plan.
func (c *Client) WasDeleted(ctx context.Context, customerID string) bool {
	found, err := c.V1Customers.Retrieve(ctx, customerID, nil)
	return err == nil && found.Deleted
}

// HasEnded reports the two statuses that a subscription never leaves.
func HasEnded(status stripe.SubscriptionStatus) bool {
	return status == stripe.SubscriptionStatusCanceled || status == stripe.SubscriptionStatusIncompleteExpired
}

// LiveItem returns the item with a price, or nil if there is none or the subscription has ended.
func LiveItem(subscription *stripe.Subscription, priceID string) *stripe.SubscriptionItem {
	for _, item := range subscription.Items.Data {
		if item.Price.ID == priceID && !HasEnded(subscription.Status) {
			return item
		}
	}
	return nil
}

// IsMetered reports an item that a meter bills.
func IsMetered(item *stripe.SubscriptionItem) bool {
	return item.Price.Recurring != nil && item.Price.Recurring.Meter != ""
}

// MeteredItems returns the items that meters bill.
func MeteredItems(subscription *stripe.Subscription) []*stripe.SubscriptionItem {
	return slices.DeleteFunc(slices.Clone(subscription.Items.Data), func(item *stripe.SubscriptionItem) bool { return !IsMetered(item) })
}

// ScheduledEnd returns when a subscription is due to be cancelled, or nil.
func ScheduledEnd(subscription *stripe.Subscription) *time.Time {
	switch {
	case subscription.CancelAt != 0:
		return new(time.Unix(subscription.CancelAt, 0).UTC())
	case subscription.CancelAtPeriodEnd && len(subscription.Items.Data) > 0:
		return new(time.Unix(subscription.Items.Data[0].CurrentPeriodEnd, 0).UTC())
	}
	return nil
}

// IsTaxed reports whether Stripe Tax applies to a subscription.
func IsTaxed(subscription *stripe.Subscription) bool {
	return subscription.AutomaticTax != nil && subscription.AutomaticTax.Enabled
}

// LacksTax reports a subscription to which neither Stripe Tax nor any tax rate of the operator's applies.
func LacksTax(subscription *stripe.Subscription) bool {
	hasRates := func(item *stripe.SubscriptionItem) bool { return len(item.TaxRates) > 0 }
	return !IsTaxed(subscription) && len(subscription.DefaultTaxRates) == 0 && !slices.ContainsFunc(subscription.Items.Data, hasRates)
}
