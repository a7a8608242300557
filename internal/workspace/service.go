// Package workspace owns workspaces, their memberships and their invitations.
package workspace

import (
	"context"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/audit"
	"workspaced/internal/erasure"
	"workspaced/internal/mail"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
)

// Config is what a Service works with.
type Config struct {
	DB        *postgres.DB
	Audit     *audit.Log
	Mailer    *mail.Mailer
	Plans     *plan.Catalog
	PublicURL string
	Now       func() time.Time
}

// Service applies the rules of workspaces, memberships and invitations.
type Service struct {
	db        *postgres.DB
	audit     *audit.Log
	mailer    *mail.Mailer
	plans     *plan.Catalog
	publicURL string
	clock     func() time.Time
	eraser    *erasure.Eraser

	findTokens string // see FindTokensWith

	onDelete         []func(context.Context, *Locked) error
	onRename         []func(context.Context, *Locked, string) error
	onErasure        []func(context.Context, *LockedUser) ([]string, error)
	onSuspension     []func(context.Context, *Locked, []uuid.UUID) error
	onMembershipsEnd []func(context.Context, *Locked, []uuid.UUID) error
}

// New returns a Service, and registers its jobs.
func New(config Config) *Service {
	s := &Service{
		db: config.DB, audit: config.Audit, mailer: config.Mailer, plans: config.Plans,
		publicURL: config.PublicURL, clock: config.Now,
	}
	s.audit.Register(revokedInvitations, deletedInvitations, removedMembers)
	s.audit.WorkDeferred(keepWorkspace)
	s.mailer.SendInvitations(s.isStillPending)
	s.OnMembershipsEnd(s.keepCountingIfCreatorLeaves)
	s.OnDelete(s.keepCountingIfOnDefaultPlan)
	return s
}

// OnDelete has another domain package clean up in the transaction that deletes a workspace, before its row and its
// memberships go. Call it during start-up only.
func (s *Service) OnDelete(hook func(context.Context, *Locked) error) {
	s.onDelete = append(s.onDelete, hook)
}

// OnMembershipsEnd has another domain package clean up in the transaction that ends the memberships with
// the given IDs, before their rows go. A workspace's deletion calls OnDelete's hooks instead, since it may end
// any number of memberships. Call it during start-up only.
func (s *Service) OnMembershipsEnd(hook func(context.Context, *Locked, []uuid.UUID) error) {
	s.onMembershipsEnd = append(s.onMembershipsEnd, hook)
}

// OnSuspension has another domain package end what acts for the memberships with the given IDs, in the
// transaction that suspends their user. Call it during start-up only.
func (s *Service) OnSuspension(hook func(context.Context, *Locked, []uuid.UUID) error) {
	s.onSuspension = append(s.onSuspension, hook)
}

// OnRename has another domain package follow in the transaction that renames a workspace, and gives it the previous name.
// Call it during start-up only.
func (s *Service) OnRename(hook func(context.Context, *Locked, string) error) {
	s.onRename = append(s.onRename, hook)
}

// OnErasure has another domain package name the unverified email addresses that it has noted for a user,
// so that their erasure looks for those too. Call it during start-up only.
func (s *Service) OnErasure(hook func(context.Context, *LockedUser) ([]string, error)) {
	s.onErasure = append(s.onErasure, hook)
}

func (s *Service) now() time.Time { return postgres.Timestamp(s.clock()) }
