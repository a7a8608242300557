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
		if err := s.Stripe.CollectInvoice(ctx, invoice.ID); err != nil {
			return err
		}
	}
	s.Logger.InfoContext(ctx, "put overage on an invoice of its own", "workspace_id", d.WorkspaceID, "delta", d.ID, "invoice", invoice.ID)
	return s.advance(ctx, d, func() { d.State = deltaInvoiced })
}

// invoiceOf returns the delta's invoice. A new one is paid and taxed as the subscription's are.
func (s *Service) invoiceOf(ctx context.Context, subscription *stripe.Subscription, d *delta) (*stripe.Invoice, error) {
	if d.InvoiceID != "" {
		return s.Stripe.ReadInvoice(ctx, d.InvoiceID)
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
	addsTax := s.Tax && stripeapi.LacksTax(subscription)
	if addsTax || stripeapi.IsTaxed(subscription) {
		params.AutomaticTax = &stripe.InvoiceCreateAutomaticTaxParams{Enabled: new(true)}
	}
	for _, rate := range subscription.DefaultTaxRates {
		params.DefaultTaxRates = append(params.DefaultTaxRates, &rate.ID)
	}
	invoice, err := s.Stripe.V1Invoices.Create(ctx, params)
	if addsTax && stripeapi.HasCode(err, stripe.ErrorCodeCustomerTaxLocationInvalid) {
		s.Logger.WarnContext(ctx, "a subscriber from before tax was turned on has no address, so their overage is not taxed", "workspace_id", d.WorkspaceID)
		params.AutomaticTax, params.IdempotencyKey = nil, nil
		invoice, err = s.Stripe.V1Invoices.Create(ctx, params)
	}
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
	// A bare amount would be taxed by the account's default tax code, and not by its product's.
	if invoice.AutomaticTax != nil && invoice.AutomaticTax.Enabled && price.Product != nil {
		params.PriceData = &stripe.InvoiceItemCreatePriceDataParams{
			Product: &price.Product.ID, Currency: params.Currency, UnitAmountDecimal: params.UnitAmountDecimal, TaxBehavior: params.TaxBehavior,
		}
		params.UnitAmountDecimal, params.TaxBehavior = nil, nil
	}
	if _, err := s.Stripe.V1InvoiceItems.Create(ctx, params); err != nil {
		return stripeapi.Fault(ctx, "add overage to an invoice", err)
	}
	return nil
}
