package subscription

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
)

// StatusPaymentFailed is the one status that is not Stripe's. When a bank debit fails days after
// the purchase, Stripe voids the invoice and leaves the subscription active.
const StatusPaymentFailed stripe.SubscriptionStatus = "payment_failed"

const paymentCheckInterval = 6 * time.Hour

// hasFailed leaves out the renewals that Stripe voids, with no attempt to charge, while the operator has paused collection.
func hasFailed(invoice *stripe.Invoice) bool {
	return invoice.Status == stripe.InvoiceStatusVoid &&
		(invoice.AttemptCount > 0 || invoice.BillingReason == stripe.InvoiceBillingReasonSubscriptionCreate)
}

// paymentCheck reads a subscription until its pending payment is settled. A failure changes
// only the invoice, and the operator's endpoint may not be getting events about invoices.
type paymentCheck struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
}

func (paymentCheck) Kind() string { return "check_subscription_payment" }

func (paymentCheck) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: stripeapi.Queue, ScheduledAt: time.Now().Add(paymentCheckInterval), UniqueOpts: river.UniqueOpts{
		ByArgs: true,
		// Only an unfinished job stands in for a new one.
		ByState: []rivertype.JobState{
			rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRetryable, rivertype.JobStateRunning, rivertype.JobStateScheduled,
		},
	}}
}

type paymentChecker struct {
	river.WorkerDefaults[paymentCheck]
	service *Service
}

func (p *paymentChecker) Work(ctx context.Context, job *river.Job[paymentCheck]) error {
	switch found, err := p.service.Refresh(ctx, job.Args.WorkspaceID); {
	case fault.Is(err, fault.CodeNotFound):
		return nil // The workspace has been deleted since.
	case err == nil && found.paymentPending:
		return river.JobSnooze(paymentCheckInterval)
	default:
		return err
	}
}
