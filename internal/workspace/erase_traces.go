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
	"workspaced/internal/erasure"
	"workspaced/internal/identity"
	"workspaced/internal/input"
)

// describePerson collects the names and addresses that an erasure looks for.
func (s *Service) describePerson(ctx context.Context, u *LockedUser) (erasure.Person, error) {
	person := erasure.Person{UserID: u.User.ID, ErasedAt: u.Now}
	values, err := identity.ProfileHistory(ctx, u.Tx, u.User)
	if err != nil {
		return person, err
	}
	// These reach back to before profiles had a history. Only a verified address can answer an invitation.
	answered, err := audit.AnsweredAddresses(ctx, u.Tx, u.User.ID)
	if err != nil {
		return person, err
	}
	var used []identity.ProfileValue
	for _, address := range answered {
		used = append(used, identity.ProfileValue{Value: address, IsAddress: true, Verified: true})
	}
	for _, hook := range s.onErasure {
		addresses, err := hook(ctx, u)
		if err != nil {
			return person, err
		}
		for _, address := range addresses {
			used = append(used, identity.ProfileValue{Value: address, IsAddress: true})
		}
	}
	for _, value := range append(values, used...) {
		if !value.IsAddress {
			person.Names = append(person.Names, value.Value)
		} else if err := u.addAddress(ctx, &person, value); err != nil {
			return person, err
		}
	}
	return person, nil
}

// addAddress keeps an erasure from reaching someone else's invitations. It leaves out an address that another
// user has verified. Anyone can claim an unverified one, so that counts as an invitee's only on the operator's word.
func (u *LockedUser) addAddress(ctx context.Context, person *erasure.Person, address identity.ProfileValue) error {
	anothers, err := identity.VerifiedByAnother(ctx, u.Tx, u.User.ID, address.Value)
	if err != nil {
		return err
	}
	if anothers || address.Value == erasure.Address {
		return nil
	}
	person.Addresses = append(person.Addresses, input.CanonicalAddress(address.Value))
	if !address.Verified && !u.Caller.May(access.Operate) {
		return nil
	}
	keys, err := addressKeys(ctx, u.Tx, address.Value)
	person.InviteeKeys = append(person.InviteeKeys, keys...)
	return err
}

// detachFromWorkspaces forgets where a user with no memberships has been one, and returns the workspaces that may
// still name them. Their mail goes on counting against each workspace's daily cap.
func (u *LockedUser) detachFromWorkspaces(ctx context.Context, person erasure.Person) (workspaceIDs []uuid.UUID, err error) {
	err = u.Tx.NewRaw(`
		WITH former AS (DELETE FROM former_members WHERE user_id = ?0 RETURNING workspace_id),
		     mails AS (UPDATE invitation_mails SET sender_id = '' WHERE sender_id = ?0)
		SELECT workspace_id FROM former
		UNION SELECT workspace_id FROM invitations WHERE email_key = ANY (?1::text[])
		UNION SELECT workspace_id FROM (`+audit.AnsweredInvitationsSQL("?0")+`) AS answered`,
		u.User.ID, pgdialect.Array(person.InviteeKeys)).Scan(ctx, &workspaceIDs)
	if err != nil {
		return nil, fmt.Errorf("list the workspaces that name the user: %w", err)
	}
	return workspaceIDs, nil
}

var (
	eraseSender = `
		UPDATE invitations SET
			invited_by_id = CASE WHEN invited_by_id = @user_id THEN @pseudonym ELSE invited_by_id END,
			resent_by_id = CASE WHEN resent_by_id = @user_id THEN @pseudonym ELSE resent_by_id END
		WHERE ` + erasure.InBatch("created_at, id") + ` AND @user_id IN (invited_by_id, resent_by_id)`

	eraseInvitee = `
		UPDATE invitations SET email = @erased_address::text, email_key = @erased_address::text
		WHERE ` + erasure.InBatch("created_at, id") + ` AND (
			email_key = ANY (@invitee_keys::text[]) AND created_at <= @erased_at
			OR id IN (SELECT invitation_id FROM (` + audit.AnsweredInvitationsSQL("@user_id") + `) AS answered WHERE workspace_id = @workspace_id))`
)

// ErasureSteps take an erased user out of the invitations from and to them.
func (s *Service) ErasureSteps() []erasure.Step {
	return []erasure.Step{{
		Name:    "invitations",
		Keys:    `SELECT created_at, id FROM invitations WHERE workspace_id = @workspace_id`,
		Rewrite: s.eraseFromInvitations,
		// A write that began before the erasure may still add a row that names the person. The lock waits for it.
		Begin: LockRow,
	}}
}

func (s *Service) eraseFromInvitations(ctx context.Context, batch erasure.Batch) error {
	workspace := &Workspace{ID: batch.WorkspaceID}
	err := batch.Tx.NewSelect().Model(workspace).WherePK().For("NO KEY UPDATE").Scan(ctx)
	if errors.Is(err, sql.ErrNoRows) {
		return nil // Its invitations have gone with it.
	}
	if err != nil {
		return err
	}
	for _, statement := range []string{eraseSender, eraseInvitee} {
		if err := batch.Exec(ctx, statement); err != nil {
			return err
		}
	}
	// Expired ones are revoked too, or they could be sent again.
	l := s.locked(batch.Tx, workspace, access.System())
	var open []*Invitation
	if err := l.selectInvitations(&open).Where("i.status = 'PENDING' AND i.email_key = ?", erasure.Address).Scan(ctx); err != nil {
		return err
	}
	for _, invitation := range open {
		invitation.noteExpiry(l.Now)
		if err := l.moveInvitation(ctx, invitation, Revoked, audit.InvitationRevoked); err != nil {
			return err
		}
	}
	return nil
}
