package subscription

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"workspaced/internal/period"
)

// Cycle returns how a workspace's quotas renew while its subscription is paid, or the zero value if it has none.
func (s *Service) Cycle(ctx context.Context, workspaceID uuid.UUID) (cycle period.Cycle, err error) {
	var planID *string
	err = s.DB.Pool.QueryRow(ctx, `SELECT period_start, period_end, plan_id FROM subscriptions WHERE workspace_id = $1`, workspaceID).
		Scan(&cycle.Known.Start, &cycle.Known.End, &planID)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return cycle, fmt.Errorf("read the subscription's period: %w", err)
	}
	cycle.Monthly = s.Plans.Of(planID).MonthlyQuotas
	return cycle, nil
}
