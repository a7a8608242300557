package audit

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"
)

// AnsweredInvitationsSQL selects workspace_id and invitation_id of the invitations that a user has accepted or declined. userID is SQL too.
func AnsweredInvitationsSQL(userID string) string {
	return `SELECT workspace_id, subject_id AS invitation_id FROM audit_events WHERE actor_id = ` + userID + ` AND ` + isInviteesAnswer
}

// isInviteesAnswer is the condition of the index audit_events_by_invitee.
const isInviteesAnswer = `action IN ('invitation.accepted', 'invitation.declined')`

// AnsweredAddresses returns the addresses of the invitations that a user has accepted or declined.
func AnsweredAddresses(ctx context.Context, tx bun.Tx, userID string) (addresses []string, err error) {
	err = tx.NewRaw(`SELECT DISTINCT details->'after'->>'email' FROM audit_events WHERE actor_id = ? AND `+isInviteesAnswer, userID).Scan(ctx, &addresses)
	if err != nil {
		return nil, fmt.Errorf("list the addresses that the user has used: %w", err)
	}
	return addresses, nil
}
