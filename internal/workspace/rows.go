package workspace

import (
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/identity"
)

// The changes that can reach any number of a workspace's invitations or memberships.
var (
	revokedInvitations = audit.NewRowKind("revoked_invitations", func(row invitationRow, _ uuid.UUID, _ time.Time) audit.Change {
		return audit.Change{
			Action: audit.InvitationRevoked, SubjectID: row.ID, Before: row.with(Pending).auditValues(), After: row.with(Revoked).auditValues(),
		}
	})
	deletedInvitations = audit.NewRowKind("deleted_invitations", func(row invitationRow, _ uuid.UUID, at time.Time) audit.Change {
		invitation := row.with(Pending)
		invitation.noteExpiry(at)
		return audit.Change{Action: audit.InvitationDeleted, SubjectID: row.ID, Before: invitation.auditValues()}
	})
	removedMembers = audit.NewRowKind("removed_members", func(row memberRow, _ uuid.UUID, _ time.Time) audit.Change {
		member := Membership{UserID: row.UserID, Role: row.Role, User: &identity.User{Email: row.Email}}
		return audit.Change{Action: audit.MemberRemoved, SubjectID: row.ID, Before: member.auditValues()}
	})
)

// invitationRow is what Invitation.auditValues needs.
type invitationRow struct {
	ID        uuid.UUID   `json:"id"`
	Email     string      `json:"email"`
	Role      access.Role `json:"role"`
	ExpiresAt time.Time   `json:"expires_at"`
}

const invitationRowSQL = "id, email, role, expires_at, email_key AS person"

func (r invitationRow) with(status InvitationStatus) *Invitation {
	return &Invitation{Email: r.Email, Role: r.Role, Status: status, ExpiresAt: r.ExpiresAt}
}

// memberRow is what Membership.auditValues needs.
type memberRow struct {
	ID     uuid.UUID   `json:"id"`
	UserID string      `json:"user_id"`
	Email  *string     `json:"email"`
	Role   access.Role `json:"role"`
}

var memberRowSQL = "id, user_id, " + identity.EmailSQL("user_id") + " AS email, role, user_id AS person"
