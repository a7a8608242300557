package stripeapi

import (
	"context"
	"net/http"
	"time"

	"github.com/stripe/stripe-go/v85"
)

// invoiceSkew is how far from a period's start the invoice for it may be dated, other than a renewal's, which can be late.
const invoiceSkew = time.Minute

// ListInvoices returns invoices, newest first. For a key that may not read them it logs an error and
// returns none, since failing would stop every purchase and cancellation from counting.
func (c *Client) ListInvoices(ctx context.Context, params *stripe.InvoiceListParams) (invoices []*stripe.Invoice, _ error) {
	params.Limit = new(int64(100))
	for invoice, err := range c.V1Invoices.List(ctx, params).All(ctx) {
		if HasStatus(err, http.StatusForbidden) {
			c.logger.ErrorContext(ctx, "STRIPE_SECRET_KEY may not read invoices, so a failed bank debit or an uncollected invoice goes unnoticed")
			return nil, nil
		}
		if err != nil {
			return nil, Fault(ctx, "list invoices", err)
		}
		invoices = append(invoices, invoice)
	}
	return invoices, nil
}

// InvoicesSince returns a subscription's invoices since about a time, such as its period's start, newest first.
func (c *Client) InvoicesSince(ctx context.Context, subscriptionID string, start time.Time) ([]*stripe.Invoice, error) {
	return c.ListInvoices(ctx, &stripe.InvoiceListParams{
		Subscription: &subscriptionID,
		CreatedRange: &stripe.RangeQueryParams{GreaterThanOrEqual: start.Add(-invoiceSkew).Unix()},
	})
}

// OpeningInvoice returns the invoice that opened the period with this start, or nil. The latest invoice would not do:
// a change of plan adds one, which may be paid while the period is not, or void while the period is paid.
func OpeningInvoice(invoices []*stripe.Invoice, start time.Time) (nearest *stripe.Invoice) {
	distance := func(invoice *stripe.Invoice) time.Duration { return time.Unix(invoice.Created, 0).Sub(start).Abs() }
	for _, invoice := range invoices {
		reason := invoice.BillingReason
		opensPeriod := reason == stripe.InvoiceBillingReasonSubscriptionCreate || reason == stripe.InvoiceBillingReasonSubscriptionCycle ||
			// A change of interval, as from monthly to yearly, starts a period too.
			reason == stripe.InvoiceBillingReasonSubscriptionUpdate && distance(invoice) <= invoiceSkew
		if !opensPeriod {
			continue
		}
		// Of two from the same second the older counts, unless it is for a change that was dropped to make way for the other.
		wasDropped := reason == stripe.InvoiceBillingReasonSubscriptionUpdate && invoice.Status == stripe.InvoiceStatusVoid
		if nearest == nil || distance(invoice) < distance(nearest) || distance(invoice) == distance(nearest) && !wasDropped {
			nearest = invoice
		}
	}
	return nearest
}

// IsUnsettled reports an invoice that may yet be paid.
func IsUnsettled(invoice *stripe.Invoice) bool {
	return invoice.Status == stripe.InvoiceStatusDraft || invoice.Status == stripe.InvoiceStatusOpen
}

// ReadInvoice returns an invoice.
func (c *Client) ReadInvoice(ctx context.Context, id string) (*stripe.Invoice, error) {
	invoice, err := c.V1Invoices.Retrieve(ctx, id, nil)
	if err != nil {
		return nil, Fault(ctx, "find an invoice", err)
	}
	return invoice, nil
}

// VoidInvoice sees to it that an open invoice can never be paid. Stripe refuses once it is paid, or a payment is under way.
func (c *Client) VoidInvoice(ctx context.Context, id string) error {
	if _, err := c.V1Invoices.VoidInvoice(ctx, id, nil); err != nil {
		return Fault(ctx, "void an invoice", err)
	}
	return nil
}

// CollectInvoice has Stripe finalise and collect an invoice by itself.
func (c *Client) CollectInvoice(ctx context.Context, id string) error {
	if _, err := c.V1Invoices.Update(ctx, id, &stripe.InvoiceUpdateParams{AutoAdvance: new(true)}); err != nil {
		return Fault(ctx, "collect an invoice", err)
	}
	return nil
}
