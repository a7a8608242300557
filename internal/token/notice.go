package token

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/jobs"
	"workspaced/internal/mail"
	"workspaced/internal/postgres"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

const (
	warnAhead         = 7 * day
	maxWarningsAtOnce = 200
	// A workspace that stays locked for longer is left for the next sweep.
	warnTimeout = 10 * time.Second

	// needsWarningSQL is the condition of the index access_tokens_to_warn_of. It is null for a token that never expires.
	needsWarningSQL = "coalesce(needs_expiry_warning, expires_at - created_at >= interval '14 days')"
	warningIsDueSQL = needsWarningSQL + " AND expires_at > ? AND expires_at <= ?"
)

// expiring is the data of the webhook access_token.expiring.
type expiring struct {
	WorkspaceID   uuid.UUID `json:"workspaceId"`
	AccessTokenID uuid.UUID `json:"accessTokenId"`
	UserID        string    `json:"userId"`
	Name          string    `json:"name"`
	ExpiresAt     time.Time `json:"expiresAt"`
}

// warnOfExpiries tells of each token that has entered its last week. The workspace's lock makes that happen once.
// The workspaces with the fewest such tokens go first, so that they do not wait for the largest.
func (s *Service) warnOfExpiries(ctx context.Context) error {
	var workspaceIDs []uuid.UUID
	now := s.now()
	err := s.db.NewSelect().Model((*AccessToken)(nil)).Column("workspace_id").Where(warningIsDueSQL, now, now.Add(warnAhead)).
		Group("workspace_id").OrderExpr("count(*)").Scan(ctx, &workspaceIDs)
	if err != nil {
		return fmt.Errorf("find the tokens that expire soon: %w", err)
	}
	var failures []error
	for _, id := range workspaceIDs {
		if err := s.warnWorkspace(ctx, id); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil && !fault.Is(err, fault.CodeNotFound) {
			failures = append(failures, err)
		}
	}
	return errors.Join(failures...)
}

func (s *Service) warnWorkspace(ctx context.Context, id uuid.UUID) error {
	ctx, cancel := context.WithTimeout(ctx, warnTimeout)
	defer cancel()
	return s.workspaces.WithLock(ctx, access.System(), id, func(l *workspace.Locked) error {
		var tokens []*AccessToken
		// A policy can make all of a large workspace's tokens due at once, so each sweep takes a part.
		due := l.Tx.NewSelect().Model((*AccessToken)(nil)).Column("id").Where("workspace_id = ?", id).
			Where(warningIsDueSQL, l.Now, l.Now.Add(warnAhead)).Order("expires_at").Limit(maxWarningsAtOnce)
		err := l.Tx.NewUpdate().Model((*AccessToken)(nil)).Set("needs_expiry_warning = false").
			Where("workspace_id = ? AND id IN (?)", id, due).Returning("?Columns").Scan(ctx, &tokens)
		if err != nil {
			return fmt.Errorf("mark the tokens that expire soon: %w", err)
		}
		ofHolders := map[uuid.UUID][]*AccessToken{}
		for _, token := range tokens {
			ofHolders[token.MembershipID] = append(ofHolders[token.MembershipID], token)
		}
		for _, held := range ofHolders {
			if err := s.warnHolder(ctx, l, held); err != nil {
				return err
			}
		}
		return nil
	})
}

// warnHolder queues the warnings for one member's tokens.
func (s *Service) warnHolder(ctx context.Context, l *workspace.Locked, tokens []*AccessToken) error {
	messages := make([]webhook.Message, len(tokens))
	for i, token := range tokens {
		messages[i] = webhook.Message{ID: postgres.NewID(), Type: "access_token.expiring", Time: l.Now, Data: expiring{
			WorkspaceID: token.WorkspaceID, AccessTokenID: token.ID, UserID: token.UserID, Name: token.Name, ExpiresAt: token.ExpiresAt.UTC(),
		}}
	}
	if err := s.webhooks.Queue(forHolder(ctx, tokens[0]), l.Tx, messages...); err != nil {
		return err
	}
	return s.mailHolder(ctx, l, mail.TokenExpiring, tokens...)
}

// forHolder counts jobs about a token against its holder and its workspace.
func forHolder(ctx context.Context, token *AccessToken) context.Context {
	return jobs.ForWorkspace(jobs.ForUser(ctx, token.UserID), token.WorkspaceID)
}

// mailHolder queues a notice for each of one member's tokens, if the member's address is verified.
func (s *Service) mailHolder(ctx context.Context, l *workspace.Locked, event mail.TokenEvent, tokens ...*AccessToken) error {
	holder, err := l.FindMembership(ctx, tokens[0].MembershipID)
	if err != nil || holder.User.Email == nil || !holder.User.EmailVerified {
		return err
	}
	notices := make([]mail.TokenNotice, len(tokens))
	for i, token := range tokens {
		notices[i] = mail.TokenNotice{
			Event: event, To: *holder.User.Email, WorkspaceID: l.Workspace.ID, WorkspaceName: l.Workspace.Name,
			TokenID: token.ID, TokenName: token.Name, Hint: token.Hint, Keyless: token.isKeyless(), ExpiresAt: token.ExpiresAt,
			URL: s.publicURL + "/workspaces/" + l.Workspace.ID.String() + "/tokens",
		}
	}
	return s.mailer.QueueTokenNotices(forHolder(ctx, tokens[0]), l.Tx, notices)
}

// isStillExpiring reports whether a queued warning's token has not been rotated, deleted or outlived since.
func (s *Service) isStillExpiring(ctx context.Context, notice mail.TokenNotice) (bool, error) {
	token, err := find(ctx, s.db.DB, notice.WorkspaceID, notice.TokenID)
	if errors.Is(err, errNoToken) {
		return false, nil
	}
	return err == nil && token.ReplacedByID == nil && token.outlives(s.now()), err
}
