package checkout

import (
	"context"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/fault"
)

var errSubscribed = fault.BadInput("planId", "This workspace already has a subscription. Change its plan instead, or its payment method in the billing portal.")

// makeWayForCheckout refuses a workspace that has a subscription, unless that was never paid for. Such a one is ended,
// since subscribing anew is the way forward: its invoice is void, or is made so.
func (s *Service) makeWayForCheckout(ctx context.Context, workspaceID uuid.UUID) error {
	found, err := s.Subscriptions.Refresh(ctx, workspaceID)
	if err != nil || len(found.Live) == 0 {
		return err
	}
	for _, remote := range found.Live {
		if remote.Status != subscription.StatusPaymentFailed && remote.Status != stripe.SubscriptionStatusIncomplete {
			return errSubscribed
		}
	}
	for _, remote := range found.Live {
		if err := s.endUnpaid(ctx, workspaceID, remote); err != nil {
			return err
		}
	}
	_, err = s.Subscriptions.Refresh(ctx, workspaceID)
	return err
}

// endUnpaid voids an incomplete subscription's invoice first, which Stripe refuses if the owner is paying it at this moment.
func (s *Service) endUnpaid(ctx context.Context, workspaceID uuid.UUID, remote *stripe.Subscription) error {
	if remote.Status == stripe.SubscriptionStatusIncomplete && remote.LatestInvoice != nil {
		refusal := s.Stripe.VoidInvoice(ctx, remote.LatestInvoice.ID)
		current, err := s.Stripe.ReadSubscription(ctx, remote.ID)
		switch {
		case err != nil || stripeapi.HasEnded(current.Status):
			return err
		case current.Status != stripe.SubscriptionStatusIncomplete:
			return errSubscribed
		case refusal != nil:
			return refusal
		}
	}
	return s.Changes.Cancel(ctx, workspaceID, remote, true)
}
