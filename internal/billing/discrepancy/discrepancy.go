// Package discrepancy tells the operator where Stripe does not bill what it should. Each finding is
// logged, counted and sent as the webhook billing.discrepancy, once.
package discrepancy

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/postgres"
	"workspaced/internal/webhook"
)

// The kinds of discrepancy.
const (
	MeterDiffers   = "meter"   // a meter's summary is not what was sent
	InvoiceDiffers = "invoice" // an invoice is not what was sent
	Stuck          = "stuck"   // a delta has not been billed
	Voided         = "voided"  // usage was voided after Stripe had its overage

	Unfinalized = "unfinalized" // an invoice stays a draft
	Untaxed     = "untaxed"     // an invoice has lost its tax
	Unfulfilled = "unfulfilled" // a credit pack was paid for, and its workspace is gone
)

// Kinds returns the values that Reporter.Count is called with.
func Kinds() []string {
	return []string{MeterDiffers, InvoiceDiffers, Stuck, Voided, Unfinalized, Untaxed, Unfulfilled}
}

const webhookType = "billing.discrepancy"

// Reporter reports discrepancies.
type Reporter struct {
	DB       *postgres.DB
	Webhooks *webhook.Sender
	Count    func(kind string) // for the metric
	Now      func() time.Time
	Logger   *slog.Logger
}

// Finding is something that needs the operator. Its JSON form is the data of its webhook.
type Finding struct {
	WorkspaceID    uuid.UUID  `json:"workspaceId"`
	Kind           string     `json:"kind"`
	Reason         string     `json:"reason"`
	EventType      string     `json:"eventType"`
	SubscriptionID string     `json:"stripeSubscriptionId"`
	PriceID        string     `json:"stripePriceId"`
	DeltaID        *uuid.UUID `json:"deltaId"`
	InvoiceID      *string    `json:"stripeInvoiceId"`
	CheckoutID     *string    `json:"stripeCheckoutSessionId"`
	From           time.Time  `json:"from"`
	To             time.Time  `json:"to"`
	Expected       int64      `json:"expected"`
	Found          int64      `json:"found"`
	VoidID         *uuid.UUID `json:"voidId,omitzero"`
	Refund         int64      `json:"refund,omitzero"` // the quantity that a void leaves to refund
}

// id is the same for the same finding, also while a stuck delta grows or more is sent on a day that differs.
func (d Finding) id() uuid.UUID {
	if d.VoidID != nil {
		return uuid.NewSHA1(*d.VoidID, fmt.Appendln(nil, d.SubscriptionID, d.PriceID, d.From.Unix()))
	}
	if object := cmp.Or(d.InvoiceID, d.CheckoutID); object != nil {
		return uuid.NewSHA1(d.WorkspaceID, fmt.Appendln(nil, d.Kind, *object))
	}
	if d.DeltaID != nil {
		return uuid.NewSHA1(*d.DeltaID, []byte(d.Reason))
	}
	return uuid.NewSHA1(d.WorkspaceID, fmt.Appendln(nil, d.Kind, d.SubscriptionID, d.PriceID, d.From.Unix(), d.Expected-d.Found))
}

// Report tells the operator of a discrepancy, once.
func (s *Reporter) Report(ctx context.Context, d Finding) error {
	return s.DB.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return s.ReportIn(ctx, tx, d) })
}

// ReportIn is Report within the transaction that causes the discrepancy.
func (s *Reporter) ReportIn(ctx context.Context, tx bun.Tx, d Finding) error {
	d.From, d.To = d.From.UTC(), d.To.UTC()
	result, err := postgres.Exec(ctx, tx, `INSERT INTO billing_discrepancies VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`, d.WorkspaceID, d.id(), d, s.Now())
	added := result.RowsAffected()
	if added > 0 {
		err = s.Webhooks.Queue(ctx, tx, webhook.Message{ID: d.id(), Type: webhookType, Time: s.Now(), Data: d})
	}
	if err != nil {
		return fmt.Errorf("report a discrepancy: %w", err)
	}
	if added > 0 {
		s.log(ctx, d)
		s.Count(d.Kind)
	}
	return nil
}

func (s *Reporter) log(ctx context.Context, d Finding) {
	if object := cmp.Or(d.InvoiceID, d.CheckoutID); object != nil {
		s.Logger.ErrorContext(ctx, "a payment needs attention", "workspace_id", d.WorkspaceID, "kind", d.Kind, "reason", d.Reason, "stripe_id", *object)
		return
	}
	s.Logger.ErrorContext(ctx, "overage is not billed as it should be", "workspace_id", d.WorkspaceID, "kind", d.Kind, "reason", d.Reason,
		"subscription", d.SubscriptionID, "price", d.PriceID, "from", d.From, "to", d.To, "expected", d.Expected, "found", d.Found)
}

// Forget deletes a workspace's reports from before a time.
func (s *Reporter) Forget(ctx context.Context, workspaceID uuid.UUID, before time.Time) error {
	if _, err := s.DB.Pool.Exec(ctx, `DELETE FROM billing_discrepancies WHERE workspace_id = $1 AND reported_at < $2`, workspaceID, before); err != nil {
		return fmt.Errorf("purge old discrepancies: %w", err)
	}
	return nil
}
