// Package ledger writes usage: events, reservations and credits. It also reads the quotas that they add up to.
//
// A call (record.go, reserve.go) is checked as far as it can be without the database (entry.go), and then joins its workspace's
// next transaction (write.go). That takes the workspace's lock, reads an account for each event type (account.go), and decides its
// calls in memory, in their order of arrival (write_batch.go), asking package quota what pays for each event. Then it stores the
// events, their sums, the counters and what was drawn from credits and overage, so all of them agree.
//
// Rarer changes take workspace.Locked: credits (credit.go), releasing reservations (release.go) and corrections (void.go).
package ledger

import (
	"context"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/jobs"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/sums"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

// maxCallsInCommit keeps a transaction of full batches to a few seconds.
const maxCallsInCommit = 128

// Config is what a Service depends on.
type Config struct {
	DB         *postgres.DB
	Workspaces *workspace.Service
	Plans      *plan.Catalog
	Webhooks   *webhook.Sender
	Jobs       *jobs.Queue
	Now        func() time.Time
	Logger     *slog.Logger

	// RetentionDays is how long events are kept: at least 35 days, or 0 for ever.
	RetentionDays int
}

// Biller gets overage onto an invoice. Both methods work in the transaction that changes the usage, so neither can be lost without the other.
type Biller interface {
	QueuePending(*pgx.Batch, Overage)
	TakeBack(context.Context, *workspace.Locked, VoidedOverage) error
}

// Service writes usage, and reads quotas and credits.
type Service struct {
	config Config
	biller Biller
	sums   sums.Adder
	// Writes to a workspace take turns at its lock, so those that wait share the next commit.
	writes postgres.Batcher[uuid.UUID, *call, outcome]
}

// New returns a Service, and registers its job and its part in ending a member's access and deleting a workspace.
func New(config Config) *Service {
	s := &Service{config: config}
	s.writes.Run, s.writes.MaxSize = s.write, maxCallsInCommit
	jobs.Register(config.Jobs, &releaseWorker{service: s})
	config.Workspaces.OnMembershipsEnd(s.releaseOfMembers)
	config.Workspaces.OnSuspension(s.releaseOfMembers)
	config.Workspaces.OnDelete(s.billOpenReservations)
	return s
}

// BillOverageThrough must be called during start-up. Billing is made after the ledger, since it grants credits.
func (s *Service) BillOverageThrough(biller Biller) { s.biller = biller }

func (s *Service) now() time.Time { return postgres.Timestamp(s.config.Now()) }
