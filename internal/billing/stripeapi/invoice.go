package stripeapi

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/stripe/stripe-go/v85"
)

// invoiceSkew is how far from a period's start the invoice for it may be dated, other than a renewal's, which can be late.
const invoiceSkew = time.Minute

// PeriodInvoice returns the invoice that opened the period with this start, or nil. The latest invoice would not do:
// a change of plan adds one, which may be paid while the period is not, or void while the period is paid.
func (c *Client) PeriodInvoice(ctx context.Context, subscription *stripe.Subscription, start time.Time) (*stripe.Invoice, error) {
	distance := func(invoice *stripe.Invoice) time.Duration { return time.Unix(invoice.Created, 0).Sub(start).Abs() }
	params := &stripe.InvoiceListParams{
		Subscription: &subscription.ID,
		CreatedRange: &stripe.RangeQueryParams{GreaterThanOrEqual: start.Add(-invoiceSkew).Unix()},
	}

	var nearest *stripe.Invoice
	for invoice, err := range c.V1Invoices.List(ctx, params).All(ctx) {
		if refusal, ok := errors.AsType[*stripe.Error](err); ok && refusal.HTTPStatusCode == http.StatusForbidden {
			// Failing here would stop every purchase and cancellation from counting.
			c.logger.ErrorContext(ctx, "STRIPE_SECRET_KEY may not read invoices, so a failed bank debit goes unnoticed", "subscription", subscription.ID)
			return nil, nil
		}
		if err != nil {
			return nil, Fault(ctx, "list invoices", err)
		}
		reason := invoice.BillingReason
		opensPeriod := reason == stripe.InvoiceBillingReasonSubscriptionCreate || reason == stripe.InvoiceBillingReasonSubscriptionCycle ||
			// A change of interval, as from monthly to yearly, starts a period too.
			reason == stripe.InvoiceBillingReasonSubscriptionUpdate && distance(invoice) <= invoiceSkew
		if opensPeriod && (nearest == nil || distance(invoice) <= distance(nearest)) {
			nearest = invoice
		}
	}
	return nearest, nil
}
