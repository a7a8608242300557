package audit

import (
	"context"
	"encoding/json"
	"fmt"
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

// RecordMany is Record for changes in any number of workspaces, in as few statements.
func (l *Log) RecordMany(ctx context.Context, tx bun.Tx, caller access.Caller, at time.Time, changes []WorkspaceChange) error {
	if len(changes) == 0 {
		return nil
	}
	shared := Event{OccurredAt: postgres.Timestamp(at), ActorKind: new(caller.ActorKind())}
	if caller.UserID != "" {
		shared.ActorID = &caller.UserID
	}
	if caller.TokenID != uuid.Nil {
		shared.AccessTokenID = &caller.TokenID
	}

	var workspaceIDs, ids, subjectIDs []uuid.UUID
	var actions, details []string
	messages := make([]webhook.Message, len(changes))
	for i, change := range changes {
		event := shared
		// Version 7 IDs rise within a process, which orders events that share a time.
		event.WorkspaceID, event.ID = change.WorkspaceID, postgres.NewID()
		event.Action, event.SubjectID = change.Action, change.SubjectID
		var err error
		if event.Details, err = json.Marshal(Values{"before": change.Before, "after": change.After}); err != nil {
			return fmt.Errorf("describe the change: %w", err)
		}
		workspaceIDs, ids, subjectIDs = append(workspaceIDs, event.WorkspaceID), append(ids, event.ID), append(subjectIDs, event.SubjectID)
		actions, details = append(actions, string(event.Action)), append(details, string(event.Details))
		messages[i] = event.message()
	}
	// The details go as parameters, because bun's JSON literals turn the text \u0000 in a name into a NUL.
	_, err := postgres.Exec(ctx, tx, `
		INSERT INTO audit_events (occurred_at, actor_id, access_token_id, actor_kind, workspace_id, id, subject_id, action, details)
		SELECT $1, $2, $3, $4, * FROM unnest($5::uuid[], $6::uuid[], $7::uuid[], $8::text[], $9::jsonb[])`,
		shared.OccurredAt, shared.ActorID, shared.AccessTokenID, shared.ActorKind,
		postgres.RawIDs(workspaceIDs), postgres.RawIDs(ids), postgres.RawIDs(subjectIDs), actions, details)
	if err != nil {
		return fmt.Errorf("write audit events: %w", err)
	}
	return l.webhooks.Queue(ctx, tx, messages...)
}
