package erasure

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/postgres"
)

// Address replaces an erased invitee's. Its domain is reserved, so nobody can verify it.
const Address = "erased@erased.invalid"

// NewPseudonym returns a user ID that is nobody's, and that nothing links to another.
func NewPseudonym() string { return "erased|" + uuid.NewString() }

// rowsInTransaction is how many rows are looked at before a commit. A smaller workspace changes all at once.
const rowsInTransaction = 5000

// Step takes a person out of one table, a range of a workspace's rows at a time. It must be safe to repeat.
type Step struct {
	// Name is stored as the job's progress.
	Name string
	// Keys selects a time and a UUID for each row of @workspace_id, in whose order an index holds them.
	// Rows may share a key, and then share a batch.
	Keys    string
	Rewrite func(context.Context, Batch) error
	// Begin, if set, runs once for a workspace, before any step looks at its rows.
	Begin func(ctx context.Context, tx bun.Tx, workspaceID uuid.UUID) error
}

// Batch is a range of one workspace's rows.
type Batch struct {
	Tx          bun.Tx
	WorkspaceID uuid.UUID

	args pgx.NamedArgs
}

// InBatch is the condition for a row to be in the batch, given the columns of its Step's Keys.
func InBatch(key string) string {
	return `workspace_id = @workspace_id AND (` + key + `) > (@after_time, @after_id) AND (` + key + `) <= (@last_time, @last_id)`
}

// Exec runs a statement, which may use InBatch, @user_id, @pseudonym, @invitee_keys, @erased_at and @erased_address.
func (b Batch) Exec(ctx context.Context, statement string) error {
	_, err := postgres.Exec(ctx, b.Tx, statement, b.args)
	return err
}

// position is a row's key. It counts microseconds because JSON has no form for some of the years that usage can have.
type position struct {
	UnixMicro int64     `json:"unix_micro"`
	ID        uuid.UUID `json:"id"`
}

var beforeAllRows = position{UnixMicro: time.Date(-4000, time.January, 1, 0, 0, 0, 0, time.UTC).UnixMicro()}

// rewriteWorkspace does one transaction's share of the first workspace that is left.
func (e *Eraser) rewriteWorkspace(ctx context.Context, tx bun.Tx, state *erasure) error {
	p := &state.progress
	if p.Pseudonym == "" {
		p.Pseudonym = NewPseudonym() // One for each workspace, so that nothing links them.
		if err := e.begin(ctx, tx, p.WorkspaceIDs[0]); err != nil {
			return err
		}
	}
	current := slices.IndexFunc(e.steps, func(step Step) bool { return step.Name == p.Step })
	if current < 0 { // None has started, or it is another release's.
		current, p.After = 0, nil
	}
	limit := rowsInTransaction
	for _, step := range e.steps[current:] {
		rows, last, err := step.runBatch(ctx, tx, state, limit)
		if err != nil {
			return fmt.Errorf("rewrite %s: %w", step.Name, err)
		}
		if rows == limit {
			p.Step, p.After = step.Name, &last
			return nil
		}
		limit -= rows
		p.After = nil
	}
	*p = progress{WorkspaceIDs: p.WorkspaceIDs[1:]}
	return nil
}

func (e *Eraser) begin(ctx context.Context, tx bun.Tx, workspaceID uuid.UUID) error {
	for _, step := range e.steps {
		if step.Begin != nil {
			if err := step.Begin(ctx, tx, workspaceID); err != nil {
				return fmt.Errorf("begin %s: %w", step.Name, err)
			}
		}
	}
	return nil
}

// runBatch rewrites the next rows, and returns how many it looked at and the last one's key.
func (s Step) runBatch(ctx context.Context, tx bun.Tx, state *erasure, limit int) (rows int, last position, err error) {
	after, workspaceID := beforeAllRows, state.progress.WorkspaceIDs[0]
	if state.progress.After != nil {
		after = *state.progress.After
	}
	args := pgx.NamedArgs{
		"workspace_id": workspaceID, "after_time": time.UnixMicro(after.UnixMicro), "after_id": after.ID, "limit": limit,
		"user_id": state.person.UserID, "pseudonym": state.progress.Pseudonym, "invitee_keys": state.person.InviteeKeys,
		"erased_at": state.person.ErasedAt, "erased_address": Address,
	}
	var lastTime time.Time
	err = postgres.QueryRow(ctx, tx, `
		SELECT count(*) OVER (), at, id FROM (
			SELECT * FROM (`+s.Keys+`) AS keys (at, id) WHERE (at, id) > (@after_time, @after_id) ORDER BY at, id LIMIT @limit
		) AS batch ORDER BY at DESC, id DESC LIMIT 1`, args).Scan(&rows, &lastTime, &last.ID)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, last, nil
	}
	if err != nil {
		return 0, last, err
	}
	last.UnixMicro = lastTime.UnixMicro()
	args["last_time"], args["last_id"] = lastTime, last.ID
	return rows, last, s.Rewrite(ctx, Batch{Tx: tx, WorkspaceID: workspaceID, args: args})
}
