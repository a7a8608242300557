package overage

import (
	"context"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/billing/discrepancy"
)

const stuckAfter = time.Hour

func (d *delta) stuck(reason string) discrepancy.Finding {
	return discrepancy.Finding{
		WorkspaceID: d.WorkspaceID, Kind: discrepancy.Stuck, Reason: reason, EventType: d.EventType, SubscriptionID: d.SubscriptionID,
		PriceID: d.PriceID, DeltaID: &d.ID, From: d.UsedAt, To: d.UsedAt, Expected: d.Quantity,
	}
}

func (s *Service) reportStuck(ctx context.Context, workspaceID uuid.UUID) error {
	open, err := s.openDeltas(ctx, workspaceID)
	for _, d := range open {
		if err == nil && s.Now().Sub(d.CreatedAt) > stuckAfter {
			err = s.Discrepancies.Report(ctx, d.stuck("it has not reached Stripe within an hour, and is still being retried"))
		}
	}
	return err
}

// abandon leaves a delta to the operator, where going on could bill it twice or at a wrong amount.
func (s *Service) abandon(ctx context.Context, d *delta, reason string) error {
	if err := s.Discrepancies.Report(ctx, d.stuck(reason+", so it is left for you to bill")); err != nil {
		return err
	}
	return s.advance(ctx, d, func() { d.State = deltaAbandoned })
}
