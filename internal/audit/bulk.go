package audit

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/postgres"
	"workspaced/internal/webhook"
)

// WorkspaceChange is a Change, with the workspace in whose log it belongs.
type WorkspaceChange struct {
	WorkspaceID uuid.UUID
	Change
}

func inWorkspace(id uuid.UUID, changes []Change) []WorkspaceChange {
	placed := make([]WorkspaceChange, len(changes))
	for i, change := range changes {
		placed[i] = WorkspaceChange{WorkspaceID: id, Change: change}
	}
	return placed
}

// Cause is who made a change, and when. It is stored with the work that the change leaves to a job.
type Cause struct {
	OccurredAt    time.Time
	ActorID       *string
	ActorKind     access.ActorKind
	AccessTokenID *uuid.UUID
}

// CauseOf returns the cause of a caller's change.
func CauseOf(caller access.Caller, at time.Time) Cause {
	cause := Cause{OccurredAt: postgres.Timestamp(at), ActorKind: caller.ActorKind()}
	if caller.UserID != "" {
		cause.ActorID = &caller.UserID
	}
	if caller.TokenID != uuid.Nil {
		cause.AccessTokenID = &caller.TokenID
	}
	return cause
}

func (c Cause) events(changes []WorkspaceChange) ([]*Event, error) {
	events := make([]*Event, len(changes))
	for i, change := range changes {
		details, err := json.Marshal(Values{"before": change.Before, "after": change.After})
		if err != nil {
			return nil, fmt.Errorf("describe the change: %w", err)
		}
		events[i] = &Event{
			// Version 7 IDs rise within a process, which orders events that share a time.
			WorkspaceID: change.WorkspaceID, ID: postgres.NewID(), Action: change.Action, SubjectID: change.SubjectID, Details: details,
			OccurredAt: c.OccurredAt, ActorID: c.ActorID, ActorKind: &c.ActorKind, AccessTokenID: c.AccessTokenID,
		}
	}
	return events, nil
}

// RecordMany is Record for changes in any number of workspaces, in as few statements.
func (l *Log) RecordMany(ctx context.Context, tx bun.Tx, caller access.Caller, at time.Time, changes []WorkspaceChange) error {
	return l.write(ctx, tx, CauseOf(caller, at), changes)
}

func (l *Log) write(ctx context.Context, tx bun.Tx, cause Cause, changes []WorkspaceChange) error {
	for part := range slices.Chunk(changes, MaxAtOnce) {
		events, err := cause.events(part)
		if err != nil {
			return err
		}
		if err := insertEvents(ctx, tx, cause, events); err != nil {
			return err
		}
		if err := l.queueWebhooks(ctx, tx, events); err != nil {
			return err
		}
	}
	return nil
}

func insertEvents(ctx context.Context, tx bun.Tx, cause Cause, events []*Event) error {
	var workspaceIDs, ids, subjectIDs []uuid.UUID
	var actions, details []string
	for _, event := range events {
		workspaceIDs, ids, subjectIDs = append(workspaceIDs, event.WorkspaceID), append(ids, event.ID), append(subjectIDs, event.SubjectID)
		actions, details = append(actions, string(event.Action)), append(details, string(event.Details))
	}
	// The details go as parameters, because bun's JSON literals turn the text \u0000 in a name into a NUL.
	_, err := postgres.Exec(ctx, tx, `
		INSERT INTO audit_events (occurred_at, actor_id, access_token_id, actor_kind, workspace_id, id, subject_id, action, details)
		SELECT $1, $2, $3, $4, * FROM unnest($5::uuid[], $6::uuid[], $7::uuid[], $8::text[], $9::jsonb[])`,
		cause.OccurredAt, cause.ActorID, cause.AccessTokenID, cause.ActorKind,
		postgres.RawIDs(workspaceIDs), postgres.RawIDs(ids), postgres.RawIDs(subjectIDs), actions, details)
	if err != nil {
		return fmt.Errorf("write audit events: %w", err)
	}
	return nil
}

func (l *Log) queueWebhooks(ctx context.Context, tx bun.Tx, events []*Event) error {
	messages := make([]webhook.Message, len(events))
	for i, event := range events {
		messages[i] = event.message()
	}
	return l.webhooks.Queue(ctx, tx, messages...)
}
