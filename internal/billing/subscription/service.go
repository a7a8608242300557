// Package subscription keeps a copy of each workspace's subscription at Stripe, and applies what follows
// from it: the workspace's plan, its billing period, the terms of its overage and the number of seats to bill.
//
// Start at Service.Refresh, which is the only writer of that copy.
package subscription

import (
	"log/slog"
	"time"

	"workspaced/internal/billing/discrepancy"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/jobs"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// Service keeps each workspace's subscription.
type Service struct {
	DB            *postgres.DB
	Workspaces    *workspace.Service
	Plans         *plan.Catalog
	Jobs          *jobs.Queue
	Stripe        *stripeapi.Client // nil while Stripe is off
	Discrepancies *discrepancy.Reporter
	Now           func() time.Time
	Logger        *slog.Logger
}

// Register adds the jobs that read a subscription in case an event from Stripe never comes.
func (s *Service) Register() {
	if s.Stripe != nil {
		jobs.Register(s.Jobs, &renewalChecker{service: s})
		jobs.Register(s.Jobs, &paymentChecker{service: s})
	}
}
