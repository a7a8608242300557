package overage

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/billing/discrepancy"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/workspace"
)

// Pending rows are locked before deltas, as takePending does. Within each kind, the latest use goes first.
const (
	lockPending = `
		SELECT subscription_id, price_id, period_start, quantity FROM overage_pending
		WHERE workspace_id = $1 AND event_type = $2 AND last_used_at >= $3 AND period_start < $4 ORDER BY last_used_at DESC FOR UPDATE`
	lockDeltas = `
		SELECT id, subscription_id, price_id, state, quantity - voided FROM overage_deltas
		WHERE workspace_id = $1 AND event_type = $2 AND used_at >= $3 AND period_start < $4 AND quantity > voided
		ORDER BY state IN ('new', 'missing') DESC, used_at DESC, id FOR UPDATE`

	pendingRow = `workspace_id = $1 AND subscription_id = $2 AND price_id = $3 AND period_start = $4`
	deltaRow   = `workspace_id = $1 AND id = $2`
)

// TakeBack drops voided overage that Stripe does not have yet, and reports the rest to the operator, who refunds it.
func (s *Service) TakeBack(ctx context.Context, l *workspace.Locked, voided ledger.VoidedOverage) error {
	t := takeBack{workspaceID: l.Workspace.ID, voided: voided, left: voided.Quantity}
	args := []any{t.workspaceID, voided.EventType, voided.Period.Start, voided.Period.End}
	var locks pgx.Batch
	locks.Queue(lockPending, args...).Query(t.fromPending())
	locks.Queue(lockDeltas, args...).Query(t.fromDeltas())
	err := postgres.SendBatch(ctx, l.Tx, &locks)
	if err == nil {
		err = postgres.SendBatch(ctx, l.Tx, &t.writes)
	}
	if err != nil {
		return fmt.Errorf("take back voided overage: %w", err)
	}
	if t.left > 0 {
		t.refund("", "", t.left) // Its deltas are so old that they have been deleted.
	}
	for _, finding := range t.refunds {
		if err := s.Discrepancies.ReportIn(ctx, l.Tx, *finding); err != nil {
			return err
		}
	}
	return nil
}

type takeBack struct {
	workspaceID uuid.UUID
	voided      ledger.VoidedOverage
	left        int64
	writes      pgx.Batch
	refunds     []*discrepancy.Finding // one for each subscription and price
}

func (t *takeBack) take(available int64) (taken int64) {
	taken = min(t.left, available)
	t.left -= taken
	return taken
}

func (t *takeBack) fromPending() func(pgx.Rows) error {
	var subscriptionID, priceID string
	var periodStart time.Time
	var quantity int64
	return postgres.ForEachRow([]any{&subscriptionID, &priceID, &periodStart, &quantity}, func() {
		switch taken := t.take(quantity); {
		case taken == quantity:
			t.writes.Queue(`DELETE FROM overage_pending WHERE `+pendingRow, t.workspaceID, subscriptionID, priceID, periodStart)
		case taken > 0:
			t.writes.Queue(`UPDATE overage_pending SET quantity = quantity - $5 WHERE `+pendingRow, t.workspaceID, subscriptionID, priceID, periodStart, taken)
		}
	})
}

// fromDeltas may change a delta that a sender has just read. That sender's next step then fails, and it reads the delta again.
func (t *takeBack) fromDeltas() func(pgx.Rows) error {
	var d delta
	return postgres.ForEachRow([]any{&d.ID, &d.SubscriptionID, &d.PriceID, &d.State, &d.Quantity}, func() {
		switch taken, unsent := t.take(d.Quantity), d.State == deltaNew || d.State == deltaMissing; {
		case taken == 0:
		case unsent && taken == d.Quantity:
			t.writes.Queue(`DELETE FROM overage_deltas WHERE `+deltaRow, t.workspaceID, d.ID)
		case unsent:
			t.writes.Queue(`UPDATE overage_deltas SET quantity = quantity - $3 WHERE `+deltaRow, t.workspaceID, d.ID, taken)
		default:
			t.writes.Queue(`UPDATE overage_deltas SET voided = voided + $3 WHERE `+deltaRow, t.workspaceID, d.ID, taken)
			if d.State != deltaFree {
				t.refund(d.SubscriptionID, d.PriceID, taken)
			}
		}
	})
}

func (t *takeBack) refund(subscriptionID, priceID string, quantity int64) {
	for _, f := range t.refunds {
		if f.SubscriptionID == subscriptionID && f.PriceID == priceID {
			f.Found, f.Refund = f.Found+quantity, f.Refund+quantity
			return
		}
	}
	t.refunds = append(t.refunds, &discrepancy.Finding{
		WorkspaceID: t.workspaceID, Kind: discrepancy.Voided, Reason: "usage was voided after its overage had been sent to Stripe",
		EventType: t.voided.EventType, SubscriptionID: subscriptionID, PriceID: priceID,
		From: t.voided.Period.Start, To: t.voided.Period.End, Found: quantity, Refund: quantity, VoidID: &t.voided.VoidID,
	})
}
