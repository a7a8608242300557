package workspace

import (
	"context"
	"fmt"
	"path"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/jobs"
	"workspaced/internal/mail"
	"workspaced/internal/postgres"
)

// These caps keep invitations from becoming a spam relay.
const (
	MaxMailsPerDay = 500 // for a sender, and for a workspace
	resendPause    = time.Minute
)

// mailInvitation counts the invitation's mail against the caps and queues it.
func (s *Service) mailInvitation(ctx context.Context, l *Locked, invitation *Invitation) error {
	if err := l.keepNameOnExpired(ctx); err != nil {
		return err
	}
	if err := lockUser(ctx, l.Tx, l.Caller.UserID); err != nil {
		return err
	}
	if err := l.countMail(ctx, invitation); err != nil {
		return err
	}
	return s.mailer.QueueInvitation(jobs.ForWorkspace(ctx, l.Workspace.ID), l.Tx, mail.Invitation{
		WorkspaceID: l.Workspace.ID, To: invitation.Email, WorkspaceName: l.Workspace.Name, Sender: displayName(l.Membership.User),
		Role: string(invitation.Role), URL: invitation.URL, ExpiresAt: invitation.ExpiresAt,
	})
}

// isStillPending reports whether a queued mail's invitation can be accepted. A deleted workspace has no invitations.
func (s *Service) isStillPending(ctx context.Context, queued mail.Invitation) (bool, error) {
	// The link is where the jobs of every release have the invitation's ID.
	id, err := uuid.Parse(path.Base(queued.URL))
	if err != nil {
		return false, fmt.Errorf("find the invitation's ID in its link: %w", err)
	}
	query := s.db.NewSelect().Model((*Invitation)(nil)).Where("i.id = ?", id).Where(hasStatus(Pending, s.now()))
	if queued.WorkspaceID != uuid.Nil {
		query.Where("i.workspace_id = ?", queued.WorkspaceID)
	}
	pending, err := query.Exists(ctx)
	if err != nil {
		return false, fmt.Errorf("check that the invitation is pending: %w", err)
	}
	return pending, nil
}

func (l *Locked) countMail(ctx context.Context, invitation *Invitation) error {
	var bySender, byWorkspace, recentResends int
	// The counts see the table as it was before this statement. A refusal rolls the insert back.
	err := l.Tx.NewRaw(`
		WITH forgotten AS (DELETE FROM invitation_mails WHERE sender_id = ?1 AND sent_at <= ?3),
		     counted AS (INSERT INTO invitation_mails (workspace_id, id, invitation_id, sender_id, is_resend, sent_at)
		                 VALUES (?0, ?5, ?2, ?1, ?6, ?7))
		SELECT (SELECT count(*) FROM invitation_mails WHERE sender_id = ?1 AND sent_at > ?3),
		       count(*), count(*) FILTER (WHERE invitation_id = ?2 AND is_resend AND sent_at > ?4)
		FROM invitation_mails WHERE workspace_id = ?0 AND sent_at > ?3`,
		l.Workspace.ID, l.Caller.UserID, invitation.ID, l.Now.Add(-24*time.Hour), l.Now.Add(-resendPause),
		postgres.NewID(), invitation.ResentByID != nil, l.Now,
	).Scan(ctx, &bySender, &byWorkspace, &recentResends)
	switch {
	case err != nil:
		return fmt.Errorf("count invitation mail: %w", err)
	case recentResends > 0:
		return fault.New(fault.CodeRateLimited, "This invitation was resent less than a minute ago. Wait a minute, or share its link.")
	case bySender >= MaxMailsPerDay:
		return fault.New(fault.CodeRateLimited, "You have sent %d invitation mails in the last 24 hours. Try again later.", MaxMailsPerDay)
	case byWorkspace >= MaxMailsPerDay:
		return fault.New(fault.CodeRateLimited, "This workspace has sent %d invitation mails in the last 24 hours. Try again later.", MaxMailsPerDay)
	}
	return nil
}

func displayName(user *identity.User) string {
	for _, name := range []*string{user.Name, user.Email} {
		if name != nil && *name != "" {
			return *name
		}
	}
	return ""
}
