package billing

import (
	"context"

	"github.com/google/uuid"

	"workspaced/internal/period"
	"workspaced/internal/usage/ledger"
)

// SubscriptionCycle returns how a workspace's quotas renew while its subscription is paid, or the zero value if it has none.
func (s *Service) SubscriptionCycle(ctx context.Context, workspaceID uuid.UUID) (period.Cycle, error) {
	return s.subscriptions.Cycle(ctx, workspaceID)
}

// Biller returns what the ledger hands its overage to.
func (s *Service) Biller() ledger.Biller { return s.overage }
