package change

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/stripeapi"
)

const (
	// A deleted workspace's subscription waits this long for its overage to reach the meter, and never past its renewal.
	cancellationPatience = time.Hour
	renewalMargin        = 5 * time.Minute
	cancellationRetry    = 2 * time.Second
	longestCancelRetry   = time.Minute
)

// cancellation ends all billing of a deleted workspace. The customer stays, with its invoices.
type cancellation struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
}

func (cancellation) Kind() string                 { return "cancel_subscription" }
func (cancellation) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: stripeapi.Queue} }

// QueueCancellation has a job end all billing of a workspace that is deleted.
func (s *Service) QueueCancellation(ctx context.Context, tx bun.Tx, workspaceID uuid.UUID) error {
	payer, err := customer.Find(ctx, tx, workspaceID)
	if err != nil || payer.CustomerID == "" {
		return err
	}
	return s.Jobs.Add(ctx, tx, cancellation{WorkspaceID: payer.WorkspaceID})
}

type canceller struct {
	river.WorkerDefaults[cancellation]
	service *Service
}

// Work closes the checkout first, so that no subscription can begin after the others are cancelled.
func (c *canceller) Work(ctx context.Context, job *river.Job[cancellation]) error {
	s := c.service
	if s.Stripe == nil {
		return fmt.Errorf("the deleted workspace %s has a Stripe customer, but STRIPE_SECRET_KEY is not set", job.Args.WorkspaceID)
	}
	payer, err := customer.Find(ctx, s.DB, job.Args.WorkspaceID)
	if err != nil {
		return err
	}
	var closing error
	if payer.CheckoutID != "" {
		closing = s.Stripe.CloseCheckout(ctx, payer.CheckoutID)
	}
	live, err := s.Stripe.LiveSubscriptions(ctx, payer.CustomerID)
	if err != nil {
		return err
	}
	waited := time.Since(job.CreatedAt)
	for _, subscription := range live {
		_, renewal := s.Subscriptions.PeriodOf(subscription)
		err := s.Cancel(ctx, payer.WorkspaceID, subscription, waited < cancellationPatience && renewal.Sub(s.Now()) > renewalMargin)
		if errors.Is(err, errOverageUnsent) {
			s.Logger.WarnContext(ctx, "a deleted workspace's subscription waits for its overage", "workspace_id", payer.WorkspaceID, "error", err)
			return river.JobSnooze(min(cancellationRetry+waited/4, longestCancelRetry))
		}
		if err != nil {
			return err
		}
		s.Logger.InfoContext(ctx, "cancelled the subscription of a deleted workspace", "workspace_id", payer.WorkspaceID, "subscription", subscription.ID)
	}
	return closing // It is retried too, but must not keep a subscription running.
}

var errOverageUnsent = errors.New("not all overage is on the meter yet")

// Cancel ends a subscription at once, with a last invoice for its overage and its added seats.
// Unless it may wait, it goes ahead without the overage that cannot be sent, which is then invoiced separately.
func (s *Service) Cancel(ctx context.Context, workspaceID uuid.UUID, subscription *stripe.Subscription, mayWait bool) error {
	metered := stripeapi.MeteredItems(subscription)
	params := &stripe.SubscriptionCancelParams{}
	if len(metered) > 0 || slices.ContainsFunc(subscription.Items.Data, s.maybeSeats) {
		params.InvoiceNow = new(true)
	}
	end := func(ctx context.Context) error {
		if err := s.queueResumption(ctx, subscription, params.InvoiceNow != nil); err != nil {
			return err
		}
		// It is missing where a simultaneous call has cancelled it.
		if _, err := s.Stripe.V1Subscriptions.Cancel(ctx, subscription.ID, params); err != nil && !stripeapi.IsMissing(err) {
			return stripeapi.Fault(ctx, "cancel the subscription", err)
		}
		return nil
	}
	if len(metered) == 0 {
		return end(ctx)
	}
	return s.Leases.With(ctx, workspaceID, lease.Wait, func(ctx context.Context) error {
		// It is read again, since the lease's last holder may have changed or cancelled it.
		current, err := s.Stripe.ReadSubscription(ctx, subscription.ID)
		if err != nil || stripeapi.HasEnded(current.Status) {
			return err
		}
		if err = s.Overage.Flush(ctx, workspaceID, current); err == nil {
			err = s.Overage.AwaitCounting(ctx, workspaceID, current.Customer.ID, stripeapi.MeteredItems(current))
		}
		if err != nil && mayWait {
			return errors.Join(errOverageUnsent, err)
		}
		return end(ctx)
	})
}

// maybeSeats reports an item that may have prorations pending, also if its price has left the plans file.
func (s *Service) maybeSeats(item *stripe.SubscriptionItem) bool {
	return item.Quantity > 1 || s.Subscriptions.IsPerSeat(item.Price.ID, nil)
}
