// Package upkeep is the background work on usage: moving pending sums into the summaries (summarize.go), deleting events past their
// retention (retention.go) and old reservations, keeping a deleted workspace's totals (totals.go) and purging the rest (purge.go), and taking an erased user out (erase.go).
//
// None of it changes a sum. Each part works in short transactions on one workspace, can be cut short at any point, and may run on
// several replicas at once.
package upkeep

import (
	"context"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/jobs"
	"workspaced/internal/period"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

// Config is what a Service depends on.
type Config struct {
	DB         *postgres.DB
	Workspaces *workspace.Service
	Plans      *plan.Catalog
	Jobs       *jobs.Queue
	Now        func() time.Time
	Logger     *slog.Logger

	// SubscriptionCycle returns the cycle of a workspace's subscription, paid or not, or the zero value.
	SubscriptionCycle func(context.Context, uuid.UUID) (period.Cycle, error)
	// RetentionDays is how long events are kept: at least 35 days, or 0 for ever.
	RetentionDays int
}

// Service does the upkeep.
type Service struct{ config Config }

// New returns a service, and arranges for a deleted workspace's usage to be purged. Call it before the job queue starts.
func New(config Config) *Service {
	s := &Service{config}
	jobs.Register(config.Jobs, &purgeWorker{service: s})
	jobs.Register(config.Jobs, &totalsWorker{service: s})
	config.Workspaces.OnDelete(s.queueKeepTotals)
	return s
}

// Tasks returns the periodic work.
func (s *Service) Tasks() []jobs.Task {
	return []jobs.Task{
		{Name: "summarize_usage", Every: time.Minute, Run: s.Summarize},
		jobs.PurgeTask("usage", s.config.Logger, s.PurgeExpired),
		jobs.PurgeTask("reservation", s.config.Logger, s.PurgeReservations),
		s.findUnlistedUsageTask(),
	}
}

func (s *Service) now() time.Time { return postgres.Timestamp(s.config.Now()) }

// inTurn runs one statement that moves or deletes usage, while no replica runs another, and scans its row if it has one.
// The transaction is one round trip, so a replica that falls silent does not keep the others waiting.
func (s *Service) inTurn(ctx context.Context, statement string, params postgres.Params, results ...any) error {
	var batch pgx.Batch
	batch.Queue(postgres.BeginWrite)
	batch.Queue("SELECT " + postgres.PlanIndexScans + ", " + sums.TakeTurn)
	batch.Queue(statement, params...).Query(postgres.ScanInto(results...))
	batch.Queue("COMMIT")
	return s.config.DB.Pool.SendBatch(ctx, &batch).Close()
}

// withRows returns those of some workspaces for which a query finds a row. For one that it gives no query, nothing is asked.
func (s *Service) withRows(ctx context.Context, workspaces []*workspace.Workspace, query func(*workspace.Workspace) (string, postgres.Params)) (found []uuid.UUID, err error) {
	var batch pgx.Batch
	batch.Queue("SELECT " + postgres.PlanIndexOrder)
	for _, w := range workspaces {
		if statement, params := query(w); statement != "" {
			batch.Queue(statement, params...).Query(postgres.ForEachRow(nil, func() { found = append(found, w.ID) }))
		}
	}
	err = s.config.DB.Pool.SendBatch(ctx, &batch).Close()
	return found, err
}
