package workspace

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"github.com/uptrace/bun/dialect/pgdialect"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
)

// Accept makes the invited user a member. Accepting again returns the same membership, for as long as it lasts.
func (s *Service) Accept(ctx context.Context, caller access.Caller, id uuid.UUID) (member *Membership, err error) {
	err = s.withReceivedInvitation(ctx, caller, id, func(l *Locked, invitation *Invitation) (err error) {
		member, err = l.membershipWhere(ctx, "m.user_id = ?", caller.UserID)
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		if member != nil && invitation.MembershipID != nil && *invitation.MembershipID == member.ID {
			return nil
		}
		if err := l.checkAnswerable(ctx, invitation); err != nil {
			return err
		}
		if member != nil {
			return fault.New(fault.CodeAlreadyMember, "You are already a member of this workspace. Decline the invitation, or leave first.")
		}
		membershipID := postgres.NewID()
		if err := l.moveInvitation(ctx, invitation, Accepted, audit.InvitationAccepted, func() { invitation.MembershipID = &membershipID }); err != nil {
			return err
		}
		member, err = l.addMember(ctx, membershipID, caller.UserID, invitation.Role)
		return err
	})
	return member, err
}

// Decline turns an invitation down.
func (s *Service) Decline(ctx context.Context, caller access.Caller, id uuid.UUID) (declined *Invitation, err error) {
	err = s.withReceivedInvitation(ctx, caller, id, func(l *Locked, invitation *Invitation) error {
		if err := l.checkAnswerable(ctx, invitation); err != nil {
			return err
		}
		declined = invitation
		return l.moveInvitation(ctx, invitation, Declined, audit.InvitationDeclined)
	})
	return declined, err
}

func (l *Locked) checkAnswerable(ctx context.Context, invitation *Invitation) error {
	switch invitation.Status {
	case Expired:
		return fault.New(fault.CodeInvitationExpired, "The invitation has expired. Ask its sender to send it again.")
	case Accepted:
		return l.refuseAccepted(ctx, invitation)
	default:
		return invitation.checkOpen()
	}
}

// refuseAccepted tells the caller who accepted, since several accounts can have one verified address.
func (l *Locked) refuseAccepted(ctx context.Context, invitation *Invitation) error {
	var acceptedBy *string // nil once the membership has ended
	var callerWasMember bool
	err := l.Tx.NewRaw(`
		SELECT (SELECT user_id FROM memberships WHERE workspace_id = ? AND id = ?),
		       EXISTS (SELECT FROM former_members WHERE workspace_id = ? AND user_id = ?)`,
		l.Workspace.ID, invitation.MembershipID, l.Workspace.ID, l.Caller.UserID).Scan(ctx, &acceptedBy, &callerWasMember)
	switch {
	case err != nil:
		return fmt.Errorf("find who accepted the invitation: %w", err)
	case acceptedBy == nil && callerWasMember:
		return fault.New(fault.CodeInvitationClosed, "The invitation was accepted, and that membership has ended. Ask for a new invitation.")
	case acceptedBy == nil:
		return fault.New(fault.CodeInvitationClosed, "Another account with this address accepted the invitation, and its membership has ended. Ask for a new invitation.")
	case *acceptedBy != l.Caller.UserID:
		return fault.New(fault.CodeInvitationClosed, "Another account with this address accepted the invitation. Sign in the way you did then, or ask your administrator to link the accounts.")
	default:
		return invitation.checkOpen()
	}
}

// withReceivedInvitation runs answer, under its workspace's lock, on an invitation to the caller's verified address.
func (s *Service) withReceivedInvitation(ctx context.Context, caller access.Caller, id uuid.UUID, answer func(*Locked, *Invitation) error) error {
	keys, verified, err := s.inviteeAddress(ctx, caller)
	if err != nil {
		return err
	}
	var workspaceID uuid.UUID
	err = s.db.NewSelect().Model((*Invitation)(nil)).Column("workspace_id").Where("email_key = ANY(?) AND id = ?", pgdialect.Array(keys), id).Scan(ctx, &workspaceID)
	if err != nil {
		return orIfMissing(err, errNoInvitation)
	}
	if !verified {
		return fault.New(fault.CodeEmailNotVerified, "Verify your address, then sign in again to answer this invitation.")
	}
	return s.withLockAsOutsider(ctx, caller, workspaceID, func(l *Locked) error {
		invitation, err := s.findInvitation(ctx, l, id)
		if err != nil {
			return err
		}
		return answer(l, invitation)
	})
}

// inviteeAddress returns the addressKeys of a signed-in user's address. A user without an address has none.
func (s *Service) inviteeAddress(ctx context.Context, caller access.Caller) (keys []string, verified bool, err error) {
	if err := caller.Require(access.AnswerInvitations); err != nil {
		return nil, false, err
	}
	user, err := identity.Find(ctx, s.db, caller.UserID)
	if err != nil {
		return nil, false, fmt.Errorf("read the invitee: %w", err)
	}
	if user.Email == nil {
		return nil, false, nil
	}
	keys, err = addressKeys(ctx, s.db, *user.Email)
	return keys, user.EmailVerified, err
}
