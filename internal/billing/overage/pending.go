package overage

import (
	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
	"workspaced/internal/usage/ledger"
)

const addPending = `
	INSERT INTO overage_pending AS p (workspace_id, subscription_id, price_id, period_start, event_type, quantity, last_used_at)
	VALUES ($1, $2, $3, $4, $5, $6, $7)
	ON CONFLICT (workspace_id, subscription_id, price_id, period_start) DO UPDATE
	SET quantity = p.quantity + excluded.quantity, last_used_at = greatest(p.last_used_at, excluded.last_used_at)`

// QueuePending has the batch that stores some usage note its overage too, so that neither can be lost without the other.
func (*Service) QueuePending(batch *pgx.Batch, o ledger.Overage) {
	batch.Queue(addPending, postgres.RawID(o.WorkspaceID), o.SubscriptionID, o.PriceID, o.PeriodStart, o.EventType, o.Quantity, o.UsedAt)
}
