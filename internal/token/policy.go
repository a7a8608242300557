package token

import (
	"context"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

const longestPolicyDays = 3650

// SetPolicy limits how many days a workspace's tokens may last, and shortens those that would outlive it. Nil lifts the limit.
func (s *Service) SetPolicy(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, maxDays *int) (changed *workspace.View, err error) {
	err = s.workspaces.WithPermission(ctx, caller, workspaceID, access.SetTokenPolicy, func(l *workspace.Locked) error {
		if maxDays != nil && (*maxDays < 1 || *maxDays > longestPolicyDays) {
			return fault.BadInput("maxTokenDays", "maxTokenDays must be from 1 to %d, or null for no limit.", longestPolicyDays)
		}
		changed = l.View()
		if err := l.SetMaxTokenDays(ctx, maxDays); err != nil || maxDays == nil {
			return err
		}
		return s.shortenTokens(ctx, l, *latestExpiry(l))
	})
	return changed, err
}

// latestExpiry is nil in a workspace without a policy.
func latestExpiry(l *workspace.Locked) *time.Time {
	if l.Workspace.MaxTokenDays == nil {
		return nil
	}
	return new(l.Now.Add(time.Duration(*l.Workspace.MaxTokenDays) * day))
}

// applyPolicy gives a new token the policy's expiry if it has none, and refuses a later one.
func applyPolicy(l *workspace.Locked, token *AccessToken) error {
	switch latest := latestExpiry(l); {
	case token.ExpiresAt == nil:
		token.ExpiresAt = latest
	case latest != nil && token.outlives(*latest):
		return fault.BadInput("expiresAt", "This workspace's maxTokenDays is %d, so expiresAt can be %s at the latest. Leave it out to get that.",
			*l.Workspace.MaxTokenDays, latest.UTC().Format(time.RFC3339))
	}
	return nil
}
