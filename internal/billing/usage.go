package billing

import (
	"context"

	"github.com/google/uuid"

	"workspaced/internal/period"
)

// SubscriptionCycle returns how a workspace's quotas renew while its subscription is paid, or the zero value if it has none.
func (s *Service) SubscriptionCycle(ctx context.Context, workspaceID uuid.UUID) (period.Cycle, error) {
	return s.subscriptions.Cycle(ctx, workspaceID)
}
