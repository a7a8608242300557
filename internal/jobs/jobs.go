// Package jobs runs work that must follow a committed change and may have to be retried. The queue is a table, kept by River.
package jobs

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/uptrace/bun"

	"workspaced/internal/postgres"
)

// River's named queues. Each has workers of its own, so a peer that hangs holds up only its queue.
// A job names its queue in InsertOpts, or else runs in River's default one.
const (
	MailQueue    = "mail"
	WebhookQueue = "webhooks"
	BulkQueue    = "bulk" // finishes the changes that are too large for one transaction
)

// WebhookWorkers is how many webhooks a replica posts at once.
const WebhookWorkers = 32

const (
	// Timeout bounds one attempt. Longer work does a part, then returns river.JobSnooze(0).
	Timeout = 45 * time.Second
	// A job still marked as running after this long has lost its process, and is run again.
	// A worker that sets a longer Timeout of its own is given that instead.
	rescueAfter = time.Minute
	// How long interrupted jobs get to hand themselves back.
	handBackTimeout = 3 * time.Second

	// The least time between two fetches from a busy queue. A fetch takes one job for each free worker,
	// so River's 100 ms would hold a queue to ten jobs a second for each.
	fetchCooldown = 10 * time.Millisecond

	keepCompleted = time.Hour
	keepAbandoned = 30 * 24 * time.Hour // time for an operator to look at them
)

// Queue stores jobs and, once started, works them.
type Queue struct {
	client  *river.Client[*sql.Tx]
	workers *river.Workers
	opened  map[string]bool
	repair  repairer
	fair    *prioritizer
}

// New returns a queue that accepts jobs at once, and works none before Start.
func New(db *postgres.DB, logger *slog.Logger) (*Queue, error) {
	workers := river.NewWorkers()
	client, err := river.NewClient(riverdatabasesql.New(db.DB.DB), &river.Config{
		Workers: workers,
		Queues:  map[string]river.QueueConfig{river.QueueDefault: queueConfig(river.QueueDefault)},
		// LISTEN needs a session of its own, which PgBouncer in transaction mode does not give.
		PollOnly: true,
		// During an upgrade, a new kind of job waits for a replica that knows it.
		FetchOnlyKnownKinds: true,

		JobTimeout:           Timeout,
		RescueStuckJobsAfter: rescueAfter,
		MaxAttempts:          maxAttempts,
		RetryPolicy:          backoff{},
		ReindexerTimeout:     -1, // none: the nightly rebuild waits out a backup, and blocks no write

		CompletedJobRetentionPeriod: keepCompleted,
		CancelledJobRetentionPeriod: keepAbandoned,
		DiscardedJobRetentionPeriod: keepAbandoned,

		ErrorHandler: failureLog{logger},
		Logger:       slog.New(warningsOnly{logger.Handler()}),
	})
	if err != nil {
		return nil, fmt.Errorf("set up the job queue: %w", err)
	}
	return &Queue{
		client: client, workers: workers, opened: map[string]bool{river.QueueDefault: true}, repair: repairer{db, logger}, fair: newPrioritizer(),
	}, nil
}

func queueConfig(name string) river.QueueConfig {
	config := river.QueueConfig{FetchCooldown: fetchCooldown}
	switch name {
	case MailQueue:
		config.MaxWorkers = 3 // Mail servers allow a client few connections.
	case WebhookQueue:
		config.MaxWorkers = WebhookWorkers
	case BulkQueue:
		config.MaxWorkers = 2 // Each keeps a connection and a core of the database busy.
	default:
		config.MaxWorkers, config.FetchCooldown = 4, river.FetchCooldownDefault // These hold database connections, which requests need too.
	}
	return config
}

func queueOf(args river.JobArgs) string {
	if options, ok := args.(river.JobArgsWithInsertOpts); ok {
		return cmp.Or(options.InsertOpts().Queue, river.QueueDefault)
	}
	return river.QueueDefault
}

// Register names the worker for a kind of job. Call it before Start, and once for a kind.
// It opens the kind's queue, so a feature that is switched off costs no polling.
func Register[T river.JobArgs](q *Queue, worker river.Worker[T]) {
	river.AddWorker(q.workers, worker)

	var args T
	if name := queueOf(args); !q.opened[name] {
		if err := q.client.Queues().Add(name, queueConfig(name)); err != nil {
			panic(err) // a malformed name in the code, as with AddWorker
		}
		q.opened[name] = true
	}
}

// Add stores jobs in the transaction, so they run if and only if it commits.
// Their priority depends on how many others the context's user and workspace have added lately.
func (q *Queue) Add(ctx context.Context, tx bun.Tx, args ...river.JobArgs) error {
	if len(args) == 0 {
		return nil
	}
	params := make([]river.InsertManyParams, len(args))
	from, now := originOf(ctx), time.Now()
	for i, job := range args {
		params[i] = river.InsertManyParams{Args: job, InsertOpts: &river.InsertOpts{Priority: q.fair.next(from, queueOf(job), now)}}
	}
	if _, err := q.client.InsertManyTx(ctx, tx.Tx, params); err != nil {
		return fmt.Errorf("queue %s: %w", args[0].Kind(), err)
	}
	return nil
}

// Start works jobs in the background until Stop, even if ctx ends first.
func (q *Queue) Start(ctx context.Context) error {
	if err := q.client.Start(context.WithoutCancel(ctx)); err != nil {
		return fmt.Errorf("start the job queue: %w", err)
	}
	return nil
}

// Stop takes no more jobs and waits for the running ones. Those still running when ctx
// ends are interrupted and handed back, for another replica or the next start.
func (q *Queue) Stop(ctx context.Context) error {
	if q.client.Stop(ctx) == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), handBackTimeout)
	defer cancel()
	if err := q.client.StopAndCancel(ctx); err != nil {
		return fmt.Errorf("stop the job queue: %w", err)
	}
	return nil
}
