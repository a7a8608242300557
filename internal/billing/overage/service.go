// Package overage gets usage past a quota onto a Stripe invoice, exactly once. It goes through these steps:
//
//  1. A write of usage decides what is overage, and adds it to overage_pending in its own transaction.
//  2. Pending overage becomes a delta: a quantity with an ID and a state (delta.go).
//  3. The delta is sent as one meter event (send.go), or put on an invoice of its own if its
//     subscription item is gone (separate_invoice.go).
//  4. Once a day, what was sent is compared with Stripe's meters and invoices (reconcile.go).
//
// Before a subscription changes or ends, Flush sends what is left. All of this runs under the workspace's lease.
package overage

import (
	"log/slog"
	"time"

	"workspaced/internal/billing/discrepancy"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/postgres"
)

// Service bills overage.
type Service struct {
	DB            *postgres.DB
	Stripe        *stripeapi.Client
	Leases        *lease.Leases
	Subscriptions *subscription.Service
	Discrepancies *discrepancy.Reporter
	Tax           bool // Stripe Tax applies to every invoice
	Now           func() time.Time
	Logger        *slog.Logger
}

// SendTask brings overage to Stripe.
func (s *Service) SendTask() lease.Task {
	return lease.Task{
		Name: "overage", Every: 5 * time.Minute, Retry: time.Minute, Run: s.billOverage,
		Candidates: `SELECT workspace_id FROM overage_pending UNION SELECT workspace_id FROM overage_deltas WHERE ` + deltaIsOpen,
	}
}

// ReconcileTask compares what was sent with what Stripe has counted and invoiced.
func (s *Service) ReconcileTask() lease.Task {
	return lease.Task{
		Name: "reconcile", Every: day, Retry: time.Hour, Run: s.reconcile,
		Candidates: `SELECT workspace_id FROM billing_leases AS l WHERE EXISTS (SELECT FROM overage_deltas WHERE workspace_id = l.workspace_id)`,
	}
}
