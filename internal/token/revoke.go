package token

import (
	"context"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/mail"
	"workspaced/internal/workspace"
)

// Revoke ends the token of a leaked secret, for whoever has found it. It does not tell whether there was one.
// An expired token counts too, since invitations that it sent may still be pending.
func (s *Service) Revoke(ctx context.Context, secret string) error {
	hash, wellFormed := HashSecret(secret)
	if !wellFormed {
		return nil
	}
	found, err := s.lookUps.Do(ctx, lookUpKind{table: tableOf(secret)}, hash)
	// An expired keyless secret is as good as purged. An old build log must not end a token that is in use.
	if err != nil || !found.exists() || found.caller().SecretExpired(s.now()) {
		return err
	}
	err = s.workspaces.WithPermission(ctx, access.System(), found.WorkspaceID, access.RevokeLeakedTokens, func(l *workspace.Locked) error {
		token, err := find(ctx, l.Tx, found.WorkspaceID, found.TokenID)
		if err != nil {
			return err
		}
		return s.revoke(ctx, l, token)
	})
	if fault.Is(err, fault.CodeNotFound) {
		return nil // The token or its workspace has gone meanwhile.
	}
	return err
}

func (s *Service) revoke(ctx context.Context, l *workspace.Locked, token *AccessToken) error {
	ctx = forHolder(ctx, token)
	if err := l.Audit(ctx, audit.Change{Action: audit.AccessTokenRevoked, SubjectID: token.ID, Before: token.auditValues()}); err != nil {
		return err
	}
	if err := l.RevokeInvitationsSentWith(ctx, token.ID); err != nil {
		return err
	}
	if err := deleteWhere(ctx, l, "id = ?", token.ID); err != nil {
		return err
	}
	return s.mailHolder(ctx, l, mail.TokenRevoked, token)
}
