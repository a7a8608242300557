// Package erasure runs the job that follows the deletion of a user. It replaces them with a pseudonym in each
// workspace, through Steps that the domain packages supply, and then removes them from the job queue.
package erasure

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
)

const (
	turnLength = 2 * time.Second // before other jobs, or a shutdown, get theirs

	// The bounds of the pause between looks at jobs that have still to run.
	shortestWait = time.Second
	longestWait  = 10 * time.Minute
)

// Person is who is being erased.
type Person struct {
	UserID   string    `json:"-"`
	ErasedAt time.Time `json:"-"`

	Names []string `json:"names"`
	// Addresses are all that they have had, in canonical form.
	Addresses []string `json:"addresses"`
	// InviteeKeys are the keys of those addresses that are known to be theirs, in every stored spelling.
	InviteeKeys []string `json:"invitee_keys"`
	// Waits is set by Start if events that name them are still Unwritten.
	Waits bool `json:"waits"`
}

// Eraser queues and works erasures.
type Eraser struct {
	db     *postgres.DB
	queue  *jobs.Queue
	logger *slog.Logger
	steps  []Step

	unwritten []Unwritten
}

// New registers the job, which takes each workspace through the steps in order. Call it before the queue starts.
func New(db *postgres.DB, queue *jobs.Queue, logger *slog.Logger, steps []Step, unwritten ...Unwritten) *Eraser {
	e := &Eraser{db: db, queue: queue, logger: logger, steps: steps, unwritten: unwritten}
	jobs.Register(queue, &worker{eraser: e})
	jobs.Register(queue, &laterWorker{worker: &worker{eraser: e}})
	return e
}

// Start queues an erasure from the given workspaces, in the transaction that deletes the user.
func (e *Eraser) Start(ctx context.Context, tx bun.Tx, person Person, workspaceIDs []uuid.UUID) error {
	id := postgres.NewID()
	var job river.JobArgs = eraseUser{ErasureID: id}
	if err := e.checkWritten(ctx, tx, person); errors.Is(err, errUnwritten) {
		person.Waits, job = true, eraseUserLater{ErasureID: id}
	} else if err != nil {
		return err
	}
	_, err := postgres.Exec(ctx, tx, `INSERT INTO erasures (id, user_id, erased_at, profile, progress) VALUES ($1, $2, $3, $4, $5)`,
		id, person.UserID, person.ErasedAt, person, progress{WorkspaceIDs: workspaceIDs})
	if err != nil {
		return fmt.Errorf("store the erasure: %w", err)
	}
	return e.queue.Add(ctx, tx, job)
}

// StillNamedSQL is whether an erasure has yet to take a user out of the workspaces. userID is SQL too.
func StillNamedSQL(userID string) string {
	return `EXISTS (SELECT FROM erasures WHERE user_id = ` + userID + ` AND NOT rewritten)`
}

// erasure is a row of the table erasures.
type erasure struct {
	person    Person
	progress  progress
	rewritten bool
}

// progress commits with the work that it describes, so the job can be killed at any moment.
type progress struct {
	WorkspaceIDs []uuid.UUID `json:"workspace_ids"` // those that are left; the next three fields concern the first
	Pseudonym    string      `json:"pseudonym"`
	Step         string      `json:"step"`
	After        *position   `json:"after"`

	AfterJobID    int64   `json:"after_job_id"`
	LastJobID     int64   `json:"last_job_id"`     // later jobs may concern a new user with the same ID
	AwaitedJobIDs []int64 `json:"awaited_job_ids"` // jobs that name the person, and have still to run
	// LookedAheadJobID is how far beyond AfterJobID the jobs that need no wait have been cleaned.
	LookedAheadJobID int64 `json:"looked_ahead_job_id"`
}

type eraseUser struct {
	ErasureID uuid.UUID `json:"erasure_id"`
}

func (eraseUser) Kind() string { return "erase_user" }

// outcome is what a transaction of the job leaves to do.
type outcome int

const (
	moreToDo outcome = iota
	awaitingJobs
	finished
)

type worker struct {
	river.WorkerDefaults[eraseUser]
	eraser *Eraser
}

// Work takes an erasure forward, over as many turns as it needs.
func (w *worker) Work(ctx context.Context, job *river.Job[eraseUser]) error {
	for turnEnds := time.Now().Add(turnLength); time.Now().Before(turnEnds); {
		var next outcome
		err := w.eraser.db.RunInTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted}, func(ctx context.Context, tx bun.Tx) (err error) {
			next, err = w.eraser.advance(ctx, tx, job)
			return err
		})
		switch {
		case errors.Is(err, errUnwritten):
			return river.JobSnooze(shortestWait)
		case err != nil:
			return fmt.Errorf("erase a user: %w", err)
		case next == awaitingJobs:
			return river.JobSnooze(min(max(time.Since(job.CreatedAt)/10, shortestWait), longestWait))
		case next == finished:
			w.eraser.logger.InfoContext(ctx, "finished erasing a user", "erasure_id", job.Args.ErasureID)
			return nil
		}
	}
	return river.JobSnooze(0)
}

func (e *Eraser) advance(ctx context.Context, tx bun.Tx, job *river.Job[eraseUser]) (next outcome, err error) {
	if _, err := postgres.Exec(ctx, tx, "SELECT "+postgres.PlanIndexScans); err != nil {
		return next, err
	}
	id := job.Args.ErasureID
	state, err := lockErasure(ctx, tx, id)
	if err == nil && !state.rewritten {
		err = e.checkWritten(ctx, tx, state.person)
	}
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return finished, nil // An earlier attempt ended just after its last commit.
	case err != nil:
	case len(state.progress.WorkspaceIDs) > 0:
		if err = e.rewriteWorkspace(ctx, tx, state); err == nil {
			// A large change may have held the workspace's lock while this waited for it.
			err = e.checkWritten(ctx, tx, state.person)
		}
	case !state.rewritten:
		state.rewritten = true
		state.progress.LastJobID, err = jobs.LastID(ctx, tx)
	default:
		next, err = cleanQueue(ctx, tx, state, job.CreatedAt)
	}
	if err != nil {
		return next, err
	}
	if next == finished {
		_, err = postgres.Exec(ctx, tx, `DELETE FROM erasures WHERE id = $1`, id)
	} else {
		_, err = postgres.Exec(ctx, tx, `UPDATE erasures SET progress = $2, rewritten = $3 WHERE id = $1`, id, state.progress, state.rewritten)
	}
	return next, err
}

func lockErasure(ctx context.Context, tx bun.Tx, id uuid.UUID) (*erasure, error) {
	var state erasure
	var profile, saved []byte
	err := postgres.QueryRow(ctx, tx, `SELECT user_id, erased_at, profile, progress, rewritten FROM erasures WHERE id = $1 FOR UPDATE`, id).
		Scan(&state.person.UserID, &state.person.ErasedAt, &profile, &saved, &state.rewritten)
	if err != nil {
		return nil, err
	}
	return &state, errors.Join(json.Unmarshal(profile, &state.person), json.Unmarshal(saved, &state.progress))
}
