// Package audit keeps who changed what in a workspace, and passes each event on as a webhook.
package audit

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
	"workspaced/internal/webhook"
)

// Log is the audit log of every workspace.
type Log struct {
	db       *postgres.DB
	queue    *jobs.Queue
	webhooks *webhook.Sender
	rowKinds map[string]*RowKind
	roomLeft *int // of MaxAtOnce; nil except in a log from SharingLimit
}

// New returns the log, and registers the job that purges it.
func New(db *postgres.DB, queue *jobs.Queue, webhooks *webhook.Sender) *Log {
	jobs.Register(queue, &purger{db: db})
	return &Log{db: db, queue: queue, webhooks: webhooks, rowKinds: map[string]*RowKind{}}
}

// Record writes an event and queues a webhook for each change, in the transaction that made them.
func (l *Log) Record(ctx context.Context, tx bun.Tx, caller access.Caller, workspaceID uuid.UUID, at time.Time, changes ...Change) error {
	return l.RecordMany(jobs.ForWorkspace(ctx, workspaceID), tx, caller, at, inWorkspace(workspaceID, changes))
}

// Announce queues only the webhook of a change that concerns no workspace, and so has no log to stand in.
func (l *Log) Announce(ctx context.Context, tx bun.Tx, caller access.Caller, at time.Time, change Change) error {
	id := postgres.NewID()
	data := Values{
		"id": id, "workspaceId": nil, "subjectId": nil, "actorId": nil, "actorKind": caller.ActorKind(), "accessTokenId": nil,
		"details": Values{"before": change.Before, "after": change.After},
	}
	return l.webhooks.Queue(ctx, tx, webhook.Message{ID: id, Type: string(change.Action), Time: at, Data: data})
}
