package overage

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
)

// A delta's state is saved before each call to Stripe, so a kill leaves nothing unrecorded.
const (
	deltaNew       = "new"       // never tried, so it may still grow
	deltaSending   = "sending"   // the meter may or may not have it
	deltaMissing   = "missing"   // the meter's summary has shown that it never arrived
	deltaSent      = "sent"      // the meter has it
	deltaInvoicing = "invoicing" // its subscription item is gone, and it is being put on an invoice of its own
	deltaInvoiced  = "invoiced"
	deltaFree      = "free"      // used in a trial
	deltaAbandoned = "abandoned" // reported, and left to the operator

	deltaIsOpen = `state IN ('new', 'sending', 'missing', 'invoicing')`
)

// delta is some overage of one event type in one period.
type delta struct {
	bun.BaseModel `bun:"table:overage_deltas"`

	WorkspaceID    uuid.UUID `bun:",pk,type:uuid"`
	ID             uuid.UUID `bun:",pk,type:uuid"`
	SubscriptionID string
	PriceID        string
	EventType      string
	Quantity       int64
	UsedAt         time.Time
	CreatedAt      time.Time

	State          string
	CustomerID     string    `bun:",nullzero"`
	MeterID        string    `bun:",nullzero"`
	MeteredAt      time.Time `bun:",nullzero"`
	FirstAttemptAt time.Time `bun:",nullzero"`
	LastAttemptAt  time.Time `bun:",nullzero"`
	InvoiceID      string    `bun:",nullzero"`
}

const takePendingRow = `
	WITH taken AS (
		DELETE FROM overage_pending WHERE workspace_id = $1 AND subscription_id = $2 AND price_id = $3 AND period_start = $4 RETURNING *
	)
	INSERT INTO overage_deltas AS d (workspace_id, subscription_id, price_id, period_start, event_type, quantity, used_at, created_at)
	SELECT workspace_id, subscription_id, price_id, period_start, event_type, quantity, last_used_at, $5 FROM taken
	ON CONFLICT (workspace_id, subscription_id, price_id, period_start) WHERE state = 'new'
	DO UPDATE SET quantity = d.quantity + excluded.quantity, used_at = greatest(d.used_at, excluded.used_at)`

// takePending turns the overage that writes of usage have decided into deltas.
// It takes a row at a time, because holding two could deadlock with such a write.
func (s *Service) takePending(ctx context.Context, workspaceID uuid.UUID) error {
	type key struct {
		SubscriptionID, PriceID string
		PeriodStart             time.Time
	}
	rows, _ := s.DB.Pool.Query(ctx, `SELECT subscription_id, price_id, period_start FROM overage_pending WHERE workspace_id = $1`, workspaceID)
	keys, err := pgx.CollectRows(rows, pgx.RowToStructByPos[key])
	if err != nil {
		return fmt.Errorf("list pending overage: %w", err)
	}
	for _, k := range keys {
		if _, err := s.DB.Pool.Exec(ctx, takePendingRow, workspaceID, k.SubscriptionID, k.PriceID, k.PeriodStart, s.Now()); err != nil {
			return fmt.Errorf("take pending overage: %w", err)
		}
	}
	return nil
}

// openDeltas returns the deltas that are not billed yet: those in doubt first, and then the oldest.
func (s *Service) openDeltas(ctx context.Context, workspaceID uuid.UUID) (open []*delta, err error) {
	err = s.DB.NewSelect().Model(&open).Where("workspace_id = ?", workspaceID).Where(deltaIsOpen).
		OrderExpr("state = 'sending' DESC, used_at, id").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list unbilled overage: %w", err)
	}
	return open, nil
}

var errDeltaChanged = errors.New("another replica has changed the delta")

// advance stores a change to a delta, unless its row has changed since it was read.
// That keeps a replica that has outlived its lease from acting on what it once read.
func (s *Service) advance(ctx context.Context, d *delta, change func()) error {
	before := *d
	change()
	d.LastAttemptAt = d.LastAttemptAt.Truncate(time.Microsecond)
	// A transaction always commits durably, and Stripe must not get a delta that PostgreSQL could forget.
	return s.DB.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		result, err := tx.NewUpdate().Model(d).WherePK().
			Column("state", "customer_id", "meter_id", "metered_at", "first_attempt_at", "last_attempt_at", "invoice_id").
			Where("state = ? AND quantity = ?", before.State, before.Quantity).
			Where("last_attempt_at IS NOT DISTINCT FROM ?", bun.NullTime{Time: before.LastAttemptAt}).Exec(ctx)
		if err != nil {
			return fmt.Errorf("store a delta: %w", err)
		}
		if changed, err := result.RowsAffected(); err != nil || changed == 0 {
			return errors.Join(errDeltaChanged, err)
		}
		return nil
	})
}
