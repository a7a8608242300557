package billing

import (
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
// An event only says whose subscription to read afresh. So it may come twice,
// late, out of order or in another API version's shape, and the result is the same.
func (s *Service) HandleWebhook(ctx context.Context, payload []byte, signatureHeader string) error {
	if s.stripe == nil {
		return stripeapi.ErrNotConfigured
	}
	if err := webhook.ValidatePayload(payload, signatureHeader, s.webhookSecret); err != nil {
		return fault.BadInput("Stripe-Signature", "The event's signature is not valid (%v). Check STRIPE_WEBHOOK_SECRET and the server's clock.", err)
	}
	customerID, err := customerConcerned(payload)
	if err != nil || customerID == "" {
		return err
	}

	workspaceID, err := s.customers.WorkspaceOf(ctx, customerID)
	if err != nil || workspaceID == uuid.Nil {
		return err // The Stripe account may sell other things too.
	}

	if _, err = s.subscriptions.Refresh(ctx, workspaceID); !fault.Is(err, fault.CodeNotFound) {
		return err
	}
	// The workspace is gone, and nobody should pay for it.
	return s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		return s.Changes.QueueCancellation(ctx, tx, workspaceID)
	})
}

// customerConcerned returns the customer whose subscription an event may have changed, or "".
func customerConcerned(payload []byte) (string, error) {
	var event struct {
		Type string `json:"type"`
		Data struct {
			Object map[string]any `json:"object"`
		} `json:"data"`
	}
	if err := json.Unmarshal(payload, &event); err != nil || event.Type == "" {
		return "", fault.BadInput("body", "The body is not a Stripe event.")
	}
	var customerID string
	switch {
	case event.Type == "customer.deleted":
		customerID, _ = event.Data.Object["id"].(string)
	case event.Type == "checkout.session.completed", strings.HasPrefix(event.Type, "customer.subscription."),
		event.Type == "invoice.paid", event.Type == "invoice.payment_failed", event.Type == "invoice.voided":
		customerID, _ = event.Data.Object["customer"].(string)
	}
	return customerID, input.Text("customer", customerID)
}
