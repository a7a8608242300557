// Package customer ties each workspace to one customer at Stripe, keeps that customer's name the
// workspace's, and takes its email address away from a member who has gone.
package customer

import (
	"context"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// Service keeps each workspace's customer.
type Service struct {
	DB         *postgres.DB
	Workspaces *workspace.Service
	Jobs       *jobs.Queue
	Stripe     *stripeapi.Client // nil while Stripe is off
	Leases     *lease.Leases
	Now        func() time.Time
	Logger     *slog.Logger
}

// Register adds the service's jobs, and its part in erasing a user, ending a membership and renaming a workspace.
func (s *Service) Register() {
	s.Workspaces.OnErasure(addressesOf) // Also without Stripe: they may have been noted while it was on.
	if s.Stripe != nil {
		jobs.Register(s.Jobs, &addressMover{service: s})
		s.Workspaces.OnMembershipsEnd(s.queueAddressMoves)
		jobs.Register(s.Jobs, &renamer{service: s})
		s.Workspaces.OnRename(s.queueRename)
	}
}

// Buyer is a workspace as it was when its owner asked for something from Stripe.
type Buyer struct {
	*workspace.View
	Members int64
}

// Authorize refuses a caller who may not manage the workspace's billing, and everyone while Stripe is off.
// It notes the owner's address, which may end up as the customer's.
func (s *Service) Authorize(ctx context.Context, caller access.Caller, workspaceID uuid.UUID) (buyer Buyer, err error) {
	err = s.Workspaces.WithPermission(ctx, caller, workspaceID, access.ManageBilling, func(locked *workspace.Locked) (err error) {
		if s.Stripe == nil {
			return stripeapi.ErrNotConfigured
		}
		buyer.View = locked.View()
		if buyer.Members, err = locked.CountMembers(ctx); err != nil {
			return err
		}
		return rememberAddress(ctx, locked)
	})
	return buyer, err
}
