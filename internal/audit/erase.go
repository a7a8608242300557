package audit

import (
	"context"

	"workspaced/internal/erasure"
)

func eraseFromEvents(ofErasedInvitee string) string {
	return `
	UPDATE audit_events AS a SET
		actor_id = CASE WHEN actor_id = @user_id THEN @pseudonym ELSE actor_id END,
		details = (
			SELECT jsonb_object_agg(side, CASE
				WHEN fields->>'userId' = @user_id
					THEN jsonb_set(fields, '{email}', 'null', false) || jsonb_build_object('userId', @pseudonym::text)
				WHEN fields->>'email' IS NOT NULL AND ` + ofErasedInvitee + `
					THEN fields || jsonb_build_object('email', @erased_address::text)
				ELSE fields END)
			FROM jsonb_each(details) AS sides (side, fields))
	WHERE ` + erasure.InBatch("occurred_at, id") + `
		AND (@user_id IN (actor_id, details->'before'->>'userId', details->'after'->>'userId') OR ` + ofErasedInvitee + `)`
}

// ErasureSteps replace an erased user as the actor and in the details of events. They must follow the workspace package's.
// inviteeKeySQL is workspace.InviteeKeySQL, which this package cannot import.
func ErasureSteps(inviteeKeySQL func(workspaceID, invitationID string) string) []erasure.Step {
	// An invitation's events have no user ID. They follow the invitation, whose address an earlier step has replaced.
	statement := eraseFromEvents(`(starts_with(action, 'invitation.') AND @erased_address = ` + inviteeKeySQL("a.workspace_id", "a.subject_id") + `)`)
	return []erasure.Step{{
		Name:    "audit_events",
		Keys:    `SELECT occurred_at, id FROM audit_events WHERE workspace_id = @workspace_id`,
		Rewrite: func(ctx context.Context, batch erasure.Batch) error { return batch.Exec(ctx, statement) },
	}}
}
