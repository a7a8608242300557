package audit

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"workspaced/internal/erasure"
	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
)

// KeepWorkspace reports whether a workspace exists, and keeps it from being deleted until the transaction ends.
type KeepWorkspace func(ctx context.Context, tx bun.Tx, id uuid.UUID) (exists bool, err error)

// WorkDeferred registers the job that writes the events which RecordRows leaves. Call it once, during start-up.
func (l *Log) WorkDeferred(keep KeepWorkspace) {
	jobs.Register(l.queue, &deferredWriter{log: l, keepWorkspace: keep})
}

// Register lets RecordRows and its job use kinds of row. Call it during start-up only.
func (l *Log) Register(kinds ...*RowKind) {
	for _, kind := range kinds {
		l.rowKinds[kind.name] = kind
	}
}

// RecordLate records changes that a job makes for an earlier cause. The caller holds the workspace's lock.
// Until the job is done, an erasure of the actor has to wait: see erasure.Unwritten.
func (l *Log) RecordLate(ctx context.Context, tx bun.Tx, cause Cause, workspaceID uuid.UUID, changes []Change) error {
	if err := forgetErased(ctx, tx, &cause, changes); err != nil {
		return err
	}
	return l.write(jobs.InBulk(ctx), tx, cause, inWorkspace(workspaceID, changes))
}

// HasUnwritten is an erasure.Unwritten for the events that RecordRows has left.
func HasUnwritten(ctx context.Context, tx bun.Tx, person erasure.Person) (found bool, err error) {
	err = postgres.QueryRow(ctx, tx, `SELECT EXISTS (SELECT FROM deferred_audit_events WHERE actor_id = $1 OR people && $2::text[])`,
		person.UserID, slices.Concat([]string{person.UserID}, person.Addresses, person.InviteeKeys)).Scan(&found)
	if err != nil {
		return false, fmt.Errorf("look for deferred audit events: %w", err)
	}
	return found, nil
}

type writeDeferred struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
}

func (writeDeferred) Kind() string { return "write_audit_events" }

func (writeDeferred) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: jobs.BulkQueue} }

type deferredWriter struct {
	river.WorkerDefaults[writeDeferred]
	log           *Log
	keepWorkspace KeepWorkspace
}

// Work writes a chunk's events in the transaction that deletes the chunk, so a kill neither loses nor repeats one.
func (w *deferredWriter) Work(ctx context.Context, job *river.Job[writeDeferred]) error {
	return jobs.WorkATurn(func() (done bool, err error) {
		err = w.log.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error { return w.writeChunk(ctx, tx, job.Args.WorkspaceID) })
		if errors.Is(err, sql.ErrNoRows) {
			return true, nil
		}
		return false, err
	})
}

// A locked chunk is left to the job that has it, which runs again if it fails.
const takeChunk = `
	DELETE FROM deferred_audit_events
	WHERE workspace_id = ?0 AND id = (SELECT id FROM deferred_audit_events WHERE workspace_id = ?0 ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED)
	RETURNING occurred_at, actor_id, actor_kind, access_token_id, kind, subjects::text`

func (w *deferredWriter) writeChunk(ctx context.Context, tx bun.Tx, workspaceID uuid.UUID) error {
	var chunk struct {
		Cause
		Kind, Subjects string
	}
	if err := tx.NewRaw(takeChunk, workspaceID).Scan(ctx, &chunk); err != nil {
		return fmt.Errorf("take deferred audit events: %w", err)
	}
	kind := w.log.rowKinds[chunk.Kind]
	if kind == nil {
		return fmt.Errorf("this release does not know the deferred audit events of kind %s", chunk.Kind)
	}
	changes, err := kind.changes(chunk.Subjects, workspaceID, chunk.OccurredAt)
	if err != nil {
		return err
	}
	exists, err := w.keepWorkspace(ctx, tx, workspaceID)
	if err != nil {
		return err
	}
	if exists {
		return w.log.RecordLate(ctx, tx, chunk.Cause, workspaceID, changes)
	}
	// The log of a deleted workspace may have been purged already, so only the webhooks are left to send.
	if err := forgetErased(ctx, tx, &chunk.Cause, changes); err != nil {
		return err
	}
	events, err := chunk.events(inWorkspace(workspaceID, changes))
	if err != nil {
		return err
	}
	return w.log.queueWebhooks(jobs.InBulk(ctx), tx, events)
}
