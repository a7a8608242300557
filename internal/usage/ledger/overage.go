package ledger

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

// Overage is a quantity to bill, which one transaction has decided.
type Overage struct {
	WorkspaceID             uuid.UUID
	SubscriptionID, PriceID string
	EventType               string
	Quantity                int64
	PeriodStart, UsedAt     time.Time
}

type billedBy struct{ subscriptionID, priceID string }

func (a *account) bill(subscriptionID, priceID string, quantity int64) {
	if quantity == 0 {
		return
	}
	if a.billed == nil {
		a.billed = map[billedBy]int64{}
	}
	a.billed[billedBy{subscriptionID, priceID}] += quantity
}

func (b *writeBatch) queueBillOverage(batch *pgx.Batch, a *account) {
	for by, quantity := range a.billed {
		b.service.biller.QueuePending(batch, Overage{
			WorkspaceID: b.workspaceID, SubscriptionID: by.subscriptionID, PriceID: by.priceID,
			EventType: a.eventType, Quantity: quantity, PeriodStart: b.period.Start, UsedAt: b.now,
		})
	}
}
