package billing

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85/webhook"
	"github.com/uptrace/bun"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
	"workspaced/internal/input"
)

// HandleWebhook takes an event from Stripe. After an error, Stripe sends it again.
//
// An event only says what to read afresh from Stripe. So it may come twice,
// late, out of order or in another API version's shape, and the result is the same.
func (s *Service) HandleWebhook(ctx context.Context, payload []byte, signatureHeader string) error {
	if s.stripe == nil {
		return stripeapi.ErrNotConfigured
	}
	if err := webhook.ValidatePayload(payload, signatureHeader, s.webhookSecret); err != nil {
		return fault.BadInput("Stripe-Signature", "The event's signature is not valid (%v). Check STRIPE_WEBHOOK_SECRET and the server's clock.", err)
	}
	e, err := parseEvent(payload)
	if err != nil {
		return err
	}
	switch {
	case strings.HasPrefix(e.kind, "checkout.session."):
		if isPack, err := s.packs.CheckCheckout(ctx, e.objectID); isPack || err != nil {
			return err
		}
	case e.kind == "charge.refunded", strings.HasPrefix(e.kind, "charge.dispute."):
		return s.packs.CheckPayment(ctx, e.paymentIntentID)
	}
	if !e.concernsSubscription() {
		return nil
	}

	workspaceID, err := s.customers.WorkspaceOf(ctx, e.customerID)
	if err != nil || workspaceID == uuid.Nil {
		return err // The Stripe account may sell other things too.
	}
	if e.kind == "invoice.finalization_failed" {
		return s.checkInvoice(ctx, workspaceID, e.objectID)
	}
	if _, err = s.subscriptions.Refresh(ctx, workspaceID); !fault.Is(err, fault.CodeNotFound) {
		return err
	}
	// The workspace is gone, and nobody should pay for it.
	return s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		return s.Changes.QueueCancellation(ctx, tx, workspaceID)
	})
}

// checkInvoice also covers an invoice of overage's own, and one of a workspace that is deleted.
func (s *Service) checkInvoice(ctx context.Context, workspaceID uuid.UUID, invoiceID string) error {
	invoice, err := s.stripe.ReadInvoice(ctx, invoiceID)
	if err != nil {
		return err
	}
	var subscriptionID string
	if parent := invoice.Parent; parent != nil && parent.SubscriptionDetails != nil && parent.SubscriptionDetails.Subscription != nil {
		subscriptionID = parent.SubscriptionDetails.Subscription.ID
	}
	return s.discrepancies.CheckInvoice(ctx, workspaceID, subscriptionID, invoice)
}

// event is the little that billing takes from one. An ID that the event's object lacks is empty.
type event struct{ kind, objectID, customerID, paymentIntentID string }

func parseEvent(payload []byte) (event, error) {
	var body struct {
		Type string `json:"type"`
		Data struct {
			Object map[string]any `json:"object"`
		} `json:"data"`
	}
	if err := json.Unmarshal(payload, &body); err != nil || body.Type == "" {
		return event{}, fault.BadInput("body", "The body is not a Stripe event.")
	}
	e := event{kind: body.Type}
	e.objectID, _ = body.Data.Object["id"].(string)
	e.customerID, _ = body.Data.Object["customer"].(string)
	e.paymentIntentID, _ = body.Data.Object["payment_intent"].(string)
	if e.kind == "customer.deleted" {
		e.customerID = e.objectID
	}
	return e, cmp.Or(input.Text("customer", e.customerID), input.Text("id", e.objectID), input.Text("payment_intent", e.paymentIntentID))
}

func (e event) concernsSubscription() bool {
	switch e.kind {
	case "customer.deleted", "checkout.session.completed", "invoice.paid", "invoice.payment_failed", "invoice.voided", "invoice.finalization_failed":
		return true
	default:
		return strings.HasPrefix(e.kind, "customer.subscription.") || strings.HasPrefix(e.kind, "subscription_schedule.")
	}
}
