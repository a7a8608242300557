package overage

import (
	"context"
	"fmt"
	"time"

	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
)

// requestLife is how long an unanswered request may still be under way at Stripe.
const requestLife = 5 * time.Minute

// invoiceSeparately bills a delta that no subscription item can take any more, at the price it was used under.
//
// The invoice is made first, as a draft that Stripe leaves alone, and its ID is stored. From then on
// its lines show whether the delta is on it. A kill before that leaves only an empty draft.
func (s *Service) invoiceSeparately(ctx context.Context, subscription *stripe.Subscription, d *delta) error {
	if s.Stripe.WasDeleted(ctx, subscription.Customer.ID) {
		return s.abandon(ctx, d, "its customer has been deleted at Stripe")
	}
	price, err := s.Stripe.ReadPrice(ctx, d.PriceID)
	if err != nil {
		return err
	}
	if price.BillingScheme == stripe.PriceBillingSchemeTiered || price.TransformQuantity != nil || price.Currency != subscription.Currency {
		return s.abandon(ctx, d, "its subscription item is gone, and its price has no single amount for a unit in the subscription's currency")
	}

	invoice, err := s.invoiceOf(ctx, subscription, d)
	if err != nil {
		return err
	}
	isDraft := invoice.Status == stripe.InvoiceStatusDraft
	if invoice.Lines == nil || len(invoice.Lines.Data) == 0 {
		if !isDraft {
			return s.abandon(ctx, d, "its invoice "+invoice.ID+" was finalised without it")
		}
		if s.Now().Sub(d.LastAttemptAt) < requestLife {
			return nil
		}
		if err := s.addLine(ctx, invoice, price, d); err != nil {
			return err
		}
	}
	if isDraft {
		if _, err := s.Stripe.V1Invoices.Update(ctx, invoice.ID, &stripe.InvoiceUpdateParams{AutoAdvance: new(true)}); err != nil {
			return stripeapi.Fault(ctx, "collect an invoice", err)
		}
	}
	s.Logger.InfoContext(ctx, "put overage on an invoice of its own", "workspace_id", d.WorkspaceID, "delta", d.ID, "invoice", invoice.ID)
	return s.advance(ctx, d, func() { d.State = deltaInvoiced })
}

// invoiceOf returns the delta's invoice. A new one is paid and taxed as the subscription's are.
func (s *Service) invoiceOf(ctx context.Context, subscription *stripe.Subscription, d *delta) (*stripe.Invoice, error) {
	if d.InvoiceID != "" {
		invoice, err := s.Stripe.V1Invoices.Retrieve(ctx, d.InvoiceID, nil)
		if err != nil {
			return nil, stripeapi.Fault(ctx, "find an invoice", err)
		}
		return invoice, nil
	}
	params := &stripe.InvoiceCreateParams{
		Customer: &subscription.Customer.ID, Currency: stripe.String(subscription.Currency), Metadata: stripeapi.Metadata(d.WorkspaceID),
		AutoAdvance: new(false), PendingInvoiceItemsBehavior: new("exclude"),
	}
	if subscription.DefaultPaymentMethod != nil {
		params.DefaultPaymentMethod = &subscription.DefaultPaymentMethod.ID
	}
	if subscription.CollectionMethod == stripe.SubscriptionCollectionMethodSendInvoice {
		params.CollectionMethod, params.DaysUntilDue = stripe.String(subscription.CollectionMethod), &subscription.DaysUntilDue
	}
	if subscription.AutomaticTax != nil && subscription.AutomaticTax.Enabled {
		params.AutomaticTax = &stripe.InvoiceCreateAutomaticTaxParams{Enabled: new(true)}
	}
	for _, rate := range subscription.DefaultTaxRates {
		params.DefaultTaxRates = append(params.DefaultTaxRates, &rate.ID)
	}
	invoice, err := s.Stripe.V1Invoices.Create(ctx, params)
	if err != nil {
		return nil, stripeapi.Fault(ctx, "create an invoice", err)
	}
	return invoice, s.advance(ctx, d, func() {
		d.State, d.CustomerID, d.InvoiceID, d.LastAttemptAt = deltaInvoicing, subscription.Customer.ID, invoice.ID, time.Time{}
	})
}

// addLine names an amount, since an invoice item cannot have a recurring price.
func (s *Service) addLine(ctx context.Context, invoice *stripe.Invoice, price *stripe.Price, d *delta) error {
	if err := s.advance(ctx, d, func() { d.LastAttemptAt = s.Now() }); err != nil {
		return err
	}
	params := &stripe.InvoiceItemCreateParams{
		Customer: &d.CustomerID, Invoice: &invoice.ID, Currency: stripe.String(price.Currency),
		Quantity: &d.Quantity, UnitAmountDecimal: &price.UnitAmountDecimal,
		Description: new(fmt.Sprintf("Overage of %s until %s", d.EventType, d.UsedAt.UTC().Format(time.DateOnly))),
		Metadata:    map[string]string{"delta_id": d.ID.String(), "price": d.PriceID},
	}
	if price.TaxBehavior != "" {
		params.TaxBehavior = stripe.String(price.TaxBehavior)
	}
	if _, err := s.Stripe.V1InvoiceItems.Create(ctx, params); err != nil {
		return stripeapi.Fault(ctx, "add overage to an invoice", err)
	}
	return nil
}
