package discrepancy

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"
)

// CheckInvoice reports an invoice that Stripe could not finalise, or finalised only by leaving out the tax.
// Its subscription stays active either way, so nothing else would show it.
func (s *Reporter) CheckInvoice(ctx context.Context, workspaceID uuid.UUID, subscriptionID string, invoice *stripe.Invoice) error {
	created := time.Unix(invoice.Created, 0)
	found := Finding{WorkspaceID: workspaceID, SubscriptionID: subscriptionID, InvoiceID: &invoice.ID, From: created, To: created}
	switch failure := invoice.LastFinalizationError; {
	case failure != nil && invoice.Status == stripe.InvoiceStatusDraft:
		// Stripe's message may quote the customer's address, so only its code is kept.
		found.Kind, found.Reason = Unfinalized, "Stripe could not finalise the invoice ("+cmp.Or(string(failure.Code), "no code")+"), so it is not being collected"
	case invoice.AutomaticTax != nil && invoice.AutomaticTax.DisabledReason != "":
		found.Kind, found.Reason = Untaxed, "Stripe turned tax off to finalise the invoice ("+string(invoice.AutomaticTax.DisabledReason)+")"
	default:
		return nil
	}
	return s.Report(ctx, found)
}
