package workspace

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
)

const invitationLifetime = 7 * 24 * time.Hour

var errNoInvitation = fault.NotFound("No such invitation. Check the ID, and that you are signed in with the invited address.")

// InvitationStatus is where an invitation stands.
type InvitationStatus string

// The statuses. Expired is never stored: it is Pending past the expiry.
const (
	Pending  InvitationStatus = "PENDING"
	Accepted InvitationStatus = "ACCEPTED"
	Declined InvitationStatus = "DECLINED"
	Revoked  InvitationStatus = "REVOKED"
	Expired  InvitationStatus = "EXPIRED"
)

// Invitation is an offer to join a workspace.
type Invitation struct {
	bun.BaseModel `bun:"table:invitations,alias:i"`

	WorkspaceID  uuid.UUID `bun:",pk"`
	ID           uuid.UUID `bun:",pk"`
	Email        string
	EmailKey     string
	Role         access.Role
	Status       InvitationStatus
	CreatedByID  string `bun:"invited_by_id"`
	ResentByID   *string
	MembershipID *uuid.UUID // what accepting made
	ExpiresAt    time.Time
	CreatedAt    time.Time
	UpdatedAt    time.Time

	WorkspaceName string `bun:",scanonly"` // computed by workspaceNameSQL
	InvitedByID   string `bun:"-"`         // the sender that the latest mail names
	URL           string `bun:"-"`
}

// workspaceNameSQL is the name that an invitation `i` shows. Its invitee may have no right to the workspace's present name,
// so a rename leaves the old one on each invitation that is closed or expired.
const workspaceNameSQL = "coalesce(i.kept_workspace_name, (SELECT name FROM workspaces WHERE id = i.workspace_id))"

// Cursor is the invitation's place in a list, newest first.
func (i *Invitation) Cursor() postgres.Cursor { return postgres.Cursor{Time: i.CreatedAt, ID: i.ID} }

func (i *Invitation) auditValues() audit.Values {
	return audit.Values{"email": i.Email, "role": i.Role, "status": i.Status, "expiresAt": i.ExpiresAt.UTC()}
}

// checkOpen refuses an invitation that has been answered or revoked.
func (i *Invitation) checkOpen() error {
	if i.Status != Pending && i.Status != Expired {
		return fault.New(fault.CodeInvitationClosed, "The invitation is already %s. A new one is needed.", i.Status)
	}
	return nil
}

func (i *Invitation) noteExpiry(now time.Time) {
	if i.Status == Pending && !i.ExpiresAt.After(now) {
		i.Status = Expired
	}
}

// completeInvitation fills in what is not stored.
func (s *Service) completeInvitation(invitation *Invitation, now time.Time) {
	invitation.URL = s.publicURL + "/invitations/" + invitation.ID.String()
	invitation.InvitedByID = *cmp.Or(invitation.ResentByID, &invitation.CreatedByID)
	invitation.noteExpiry(now)
}

// hasStatus returns the condition, and its argument, for the invitations that have the status now.
// PENDING stands in the text, so that the planner can use the index of pending invitations.
func hasStatus(status InvitationStatus, now time.Time) (condition string, argument any) {
	switch status {
	case Pending:
		return "i.status = 'PENDING' AND i.expires_at > ?", now
	case Expired:
		return "i.status = 'PENDING' AND i.expires_at <= ?", now
	default:
		return "i.status = ?", status
	}
}

func (l *Locked) selectInvitations(into any) *bun.SelectQuery {
	return l.Tx.NewSelect().Model(into).Where("i.workspace_id = ?", l.Workspace.ID)
}

func (s *Service) findInvitation(ctx context.Context, l *Locked, id uuid.UUID) (*Invitation, error) {
	invitation := new(Invitation)
	if err := l.selectInvitations(invitation).ColumnExpr("i.*, "+workspaceNameSQL+" AS workspace_name").Where("i.id = ?", id).Scan(ctx); err != nil {
		return nil, orIfMissing(err, errNoInvitation)
	}
	s.completeInvitation(invitation, l.Now)
	return invitation, nil
}

// moveInvitation stores the invitation's next status, with whatever else edit changes, and logs it.
func (l *Locked) moveInvitation(ctx context.Context, invitation *Invitation, to InvitationStatus, action audit.Action, edit ...func()) error {
	before := invitation.auditValues()
	invitation.Status, invitation.UpdatedAt = to, l.Now
	for _, apply := range edit {
		apply()
	}
	if _, err := l.Tx.NewUpdate().Model(invitation).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("update the invitation: %w", err)
	}
	return l.Audit(ctx, audit.Change{Action: action, SubjectID: invitation.ID, Before: before, After: invitation.auditValues()})
}

// revokeInvitationsFrom revokes the pending invitations that a user sent, or last sent again.
func (l *Locked) revokeInvitationsFrom(ctx context.Context, userID string) error {
	return l.revokeInvitationsWhere(ctx, "? IN (invited_by_id, resent_by_id)", userID)
}

// revokeInvitationsTo revokes the pending invitations to a user's address, if that is verified.
func (l *Locked) revokeInvitationsTo(ctx context.Context, user *identity.User) error {
	if user.Email == nil || !user.EmailVerified {
		return nil
	}
	keys, err := addressKeys(ctx, l.Tx, *user.Email)
	if err != nil {
		return err
	}
	return l.revokeInvitationsWhere(ctx, "email_key IN (?)", bun.List(keys))
}

func (l *Locked) revokeInvitationsWhere(ctx context.Context, condition string, args ...any) error {
	return l.AuditRows(ctx, revokedInvitations, l.Tx.NewUpdate().Model((*Invitation)(nil)).Set("status = ?, updated_at = ?", Revoked, l.Now).
		Where("workspace_id = ? AND status = ? AND expires_at > ?", l.Workspace.ID, Pending, l.Now).
		Where(condition, args...).Returning(invitationRowSQL))
}

// deleteInvitations deletes and logs the unanswered invitations. The others go with the workspace's row.
func (l *Locked) deleteInvitations(ctx context.Context) error {
	return l.AuditRows(ctx, deletedInvitations, l.Tx.NewDelete().Model((*Invitation)(nil)).
		Where("workspace_id = ? AND status = ?", l.Workspace.ID, Pending).Returning(invitationRowSQL))
}

// keepNameOnExpired does a little of a rename's work ahead of it: it stores the workspace's name on invitations past their expiry.
// Each mail does this for more invitations than it adds, so a rename never finds many more than a week's.
func (l *Locked) keepNameOnExpired(ctx context.Context) error {
	const atOnce = 100
	expired := l.selectInvitations((*Invitation)(nil)).Column("id").
		Where("i.kept_workspace_name IS NULL AND i.expires_at <= ?", l.Now).Order("i.expires_at").Limit(atOnce)
	_, err := l.Tx.NewUpdate().Model((*Invitation)(nil)).Set("kept_workspace_name = ?", l.Workspace.Name).
		Where("workspace_id = ? AND id = ANY (ARRAY(?))", l.Workspace.ID, expired).Exec(ctx)
	if err != nil {
		return fmt.Errorf("keep the workspace's name on expired invitations: %w", err)
	}
	return nil
}
