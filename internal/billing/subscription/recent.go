package subscription

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/customer"
)

// recentFor is how long a stored reading stands in for a new one. Stripe's events replace it sooner if anything changes.
const recentFor = 6 * time.Hour

// Recent returns a workspace's subscription as it was last read, since Stripe rations reads. It has only the status, the trial
// and the items' prices, meters and periods. It is nil unless the subscription is in force and nothing about it is due to change.
func (s *Service) Recent(ctx context.Context, workspaceID uuid.UUID) (*stripe.Subscription, error) {
	stored, err := Find(ctx, s.DB, workspaceID)
	if err != nil || !stored.isInForce() || s.isAboutToChange(stored) {
		return nil, err
	}
	if change, err := FindChange(ctx, s.DB, workspaceID); err != nil || change != nil {
		return nil, err
	}
	if stored.hasStaleDetails() || s.Now().Sub(stored.ReadAt) > recentFor {
		_, remote, err := s.RefreshAndGet(ctx, workspaceID)
		return remote, IgnoreDeleted(err)
	}
	payer, err := customer.Find(ctx, s.DB, workspaceID)
	if err != nil {
		return nil, err
	}

	recent := &stripe.Subscription{
		ID: stored.StripeID, Status: stripe.SubscriptionStatus(stored.Status),
		Customer: &stripe.Customer{ID: payer.CustomerID}, Items: &stripe.SubscriptionItemList{},
	}
	if stored.TrialEnd != nil {
		recent.TrialStart, recent.TrialEnd = stored.TrialStart.Unix(), stored.TrialEnd.Unix()
	}
	for _, item := range stored.Items {
		recent.Items.Data = append(recent.Items.Data, &stripe.SubscriptionItem{
			Price:   &stripe.Price{ID: item.PriceID, Recurring: &stripe.PriceRecurring{Meter: item.MeterID}},
			Created: item.Created, CurrentPeriodStart: item.PeriodStart, CurrentPeriodEnd: item.PeriodEnd,
		})
	}
	return recent, nil
}

func (s *Service) isAboutToChange(stored *Subscription) bool {
	soon := s.Now().Add(10 * time.Minute)
	return stored.PeriodEnd.Before(soon) || stored.CancelAt != nil && stored.CancelAt.Before(soon)
}
