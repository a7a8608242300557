package change

import (
	"context"
	"errors"
	"time"

	"github.com/riverqueue/river"
	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/billing/stripeapi"
)

// resumptionPatience is how long a resumption waits for its cancellation. A later attempt at that queues one of its own.
const resumptionPatience = 10 * time.Minute

// resumption has Stripe collect a customer's invoices again. Cancelling a subscription stops that for every draft and
// open one, such as a renewal of the last hour, which holds the overage of the period before.
type resumption struct {
	SubscriptionID string   `json:"subscription_id"`
	InvoiceIDs     []string `json:"invoice_ids"` // those that Stripe was collecting before the cancellation
	// Since, unless zero, adds the subscription's invoices from then on, such as its last.
	Since time.Time `json:"since"`
}

func (resumption) Kind() string                 { return "resume_collection" }
func (resumption) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: stripeapi.Queue} }

// queueResumption comes before the cancellation, after which nothing would tell these invoices from those that the operator has stopped.
func (s *Service) queueResumption(ctx context.Context, remote *stripe.Subscription, getsLastInvoice bool) error {
	job := resumption{SubscriptionID: remote.ID}
	if getsLastInvoice && remote.PauseCollection == nil && remote.Status != stripe.SubscriptionStatusUnpaid {
		job.Since = s.Now()
	}
	for _, status := range []stripe.InvoiceStatus{stripe.InvoiceStatusDraft, stripe.InvoiceStatusOpen} {
		invoices, err := s.Stripe.ListInvoices(ctx, &stripe.InvoiceListParams{Customer: &remote.Customer.ID, Status: stripe.String(status)})
		if err != nil {
			return err
		}
		for _, invoice := range invoices {
			if invoice.AutoAdvance {
				job.InvoiceIDs = append(job.InvoiceIDs, invoice.ID)
			}
		}
	}
	if len(job.InvoiceIDs) == 0 && job.Since.IsZero() {
		return nil
	}
	return s.DB.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return s.Jobs.Add(ctx, tx, job) })
}

type resumer struct {
	river.WorkerDefaults[resumption]
	service *Service
}

func (r *resumer) Work(ctx context.Context, job *river.Job[resumption]) error {
	client := r.service.Stripe
	remote, err := client.ReadSubscription(ctx, job.Args.SubscriptionID)
	if err != nil {
		return err
	}
	if waited := time.Since(job.CreatedAt); !stripeapi.HasEnded(remote.Status) {
		if waited > resumptionPatience {
			return nil
		}
		return river.JobSnooze(cancellationRetry + waited/2)
	}

	var invoices []*stripe.Invoice
	if !job.Args.Since.IsZero() {
		if invoices, err = client.InvoicesSince(ctx, remote.ID, job.Args.Since); err != nil {
			return err
		}
	}
	for _, id := range job.Args.InvoiceIDs {
		invoice, err := client.ReadInvoice(ctx, id)
		if err != nil {
			return err
		}
		invoices = append(invoices, invoice)
	}
	for _, invoice := range invoices {
		if stripeapi.IsUnsettled(invoice) && !invoice.AutoAdvance {
			err = errors.Join(err, client.CollectInvoice(ctx, invoice.ID))
		}
	}
	return err
}
