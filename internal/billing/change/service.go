// Package change alters a running subscription at Stripe: it moves it to another plan, or cancels it.
// Either way, the overage that was used on the old terms is billed first.
//
// Start at Service.ToPlan and Service.Cancel.
package change

import (
	"context"
	"log/slog"
	"time"

	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/overage"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/jobs"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/workspace"
)

// Service changes and cancels subscriptions.
type Service struct {
	DB            *postgres.DB
	Workspaces    *workspace.Service
	Plans         *plan.Catalog
	Jobs          *jobs.Queue
	Stripe        *stripeapi.Client // nil while Stripe is off
	Leases        *lease.Leases
	Prices        *price.Book
	Customers     *customer.Service
	Subscriptions *subscription.Service
	Overage       *overage.Service
	Quotas        func(context.Context, []*workspace.View) ([][]*quota.Quota, error)
	Now           func() time.Time
	Logger        *slog.Logger
}

// Register adds the service's jobs, and its part in deleting a workspace. It takes that
// part without Stripe too, since a workspace may have subscribed while Stripe was on.
func (s *Service) Register() {
	jobs.Register(s.Jobs, &canceller{service: s})
	if s.Stripe != nil {
		jobs.Register(s.Jobs, &resumer{service: s})
	}
	s.Workspaces.OnDelete(func(ctx context.Context, locked *workspace.Locked) error {
		return s.QueueCancellation(ctx, locked.Tx, locked.Workspace.ID)
	})
}
