package subscription

import (
	"context"
	"net/http"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
)

// Reading is what Stripe says of a customer.
type Reading struct {
	Live []*stripe.Subscription // newest first, each with its schedule

	at       time.Time
	invoices map[string][]*stripe.Invoice // of the current period, newest first, by subscription
	// paymentPending means that the invoice for a subscription's period, or for a change, is yet to be paid.
	paymentPending bool
}

func (s *Service) read(ctx context.Context, workspaceID uuid.UUID, customerID string) (found Reading, err error) {
	found = Reading{at: s.Now(), invoices: map[string][]*stripe.Invoice{}}
	if found.Live, err = s.Stripe.LiveSubscriptions(ctx, customerID); err != nil {
		return found, err
	}
	for _, remote := range found.Live {
		if err := s.readSchedule(ctx, remote); err != nil {
			return found, err
		}
		if err := s.readInvoices(ctx, workspaceID, remote, &found); err != nil {
			return found, err
		}
	}
	return found, nil
}

// readSchedule fills in a subscription's schedule, of which Stripe sends only the ID.
func (s *Service) readSchedule(ctx context.Context, remote *stripe.Subscription) error {
	if remote.Schedule == nil {
		return nil
	}
	switch schedule, err := s.Stripe.V1SubscriptionSchedules.Retrieve(ctx, remote.Schedule.ID, nil); {
	case err == nil:
		remote.Schedule = schedule
	case stripeapi.HasStatus(err, http.StatusForbidden):
		s.Logger.ErrorContext(ctx, "STRIPE_SECRET_KEY may not read subscription schedules, so a pending plan is not shown", "subscription", remote.ID)
	default:
		return stripeapi.Fault(ctx, "read the subscription's schedule", err)
	}
	return nil
}

// readInvoices corrects the status of a subscription whose period was never paid for, and reports invoices that are stuck.
func (s *Service) readInvoices(ctx context.Context, workspaceID uuid.UUID, remote *stripe.Subscription, found *Reading) error {
	isBilled := remote.Status == stripe.SubscriptionStatusActive || remote.Status == stripe.SubscriptionStatusPastDue
	if !isBilled && remote.PendingUpdate == nil {
		return nil
	}
	start, _ := s.PeriodOf(remote)
	invoices, err := s.Stripe.InvoicesSince(ctx, remote.ID, start)
	if err != nil {
		return err
	}
	found.invoices[remote.ID] = invoices
	opening := stripeapi.OpeningInvoice(invoices, start)
	if isBilled && opening != nil && hasFailed(opening) {
		remote.Status = StatusPaymentFailed
	}
	for _, invoice := range invoices {
		if stripeapi.IsUnsettled(invoice) && (invoice == opening || isForChange(invoice)) {
			found.paymentPending = true
		}
		if err := s.Discrepancies.CheckInvoice(ctx, workspaceID, remote.ID, invoice); err != nil {
			return err
		}
	}
	return nil
}
