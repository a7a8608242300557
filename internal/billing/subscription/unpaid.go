package subscription

import (
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
)

// UnpaidChange is a change of price that is in effect while its invoice is not paid, as with a bank debit, which takes days.
// If that fails, Stripe voids the invoice and leaves the new price in place. Its JSON form is stored.
type UnpaidChange struct {
	InvoiceID string `json:"invoiceId"`
	// What was paid for before.
	PriceID string `json:"priceId"`
	PlanID  string `json:"planId"`
	// Failed means that the workspace is back on that plan, and that the subscription must follow.
	Failed bool `json:"failed"`
}

// ConfirmationInvoiceID returns, of a fresh reading, the invoice that ConfirmationURL shows.
func (s *Subscription) ConfirmationInvoiceID() string { return s.confirmationInvoiceID }

func isForChange(invoice *stripe.Invoice) bool {
	return invoice.BillingReason == stripe.InvoiceBillingReasonSubscriptionUpdate
}

// noteChanges works out, from the period's invoices, whether a change waits for its payment or is in effect without it.
func (s *Subscription) noteChanges(remote *stripe.Subscription, invoices []*stripe.Invoice, before *Subscription) {
	var applied *stripe.Invoice
	for _, invoice := range invoices {
		switch {
		case !isForChange(invoice):
		case remote.PendingUpdate != nil && s.ConfirmationURL == nil && invoice.Status == stripe.InvoiceStatusOpen:
			s.ConfirmationURL, s.confirmationInvoiceID = &invoice.HostedInvoiceURL, invoice.ID
		case applied == nil:
			applied, s.ChangeInvoiceID = invoice, invoice.ID
		}
	}
	if before == nil || before.StripeID != s.StripeID || !before.PeriodStart.Equal(s.PeriodStart) {
		return // The invoice that opened the period pays for all of it.
	}

	unpaid := before.Unpaid
	// An invoice that was there before the price changed belongs to another change, such as one that was never confirmed.
	if unpaid == nil && before.PlanID != "" && applied != nil && applied.ID != before.ChangeInvoiceID &&
		applied.CollectionMethod != stripe.InvoiceCollectionMethodSendInvoice {
		unpaid = &UnpaidChange{InvoiceID: applied.ID, PriceID: before.PriceID, PlanID: before.PlanID}
	}
	if unpaid == nil || unpaid.PriceID == s.PriceID {
		return
	}
	for _, invoice := range invoices {
		if invoice.ID == unpaid.InvoiceID && (stripeapi.IsUnsettled(invoice) || hasFailed(invoice)) {
			s.Unpaid = new(*unpaid)
			s.Unpaid.Failed = hasFailed(invoice)
		}
	}
}
