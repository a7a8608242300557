package ledger

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

// VoidedOverage is overage of one period that is no longer owed.
type VoidedOverage struct {
	VoidID    uuid.UUID
	EventType string
	Period    period.Period
	Quantity  int64
}

// voidedPeriod is the part of a void that lies in one period.
type voidedPeriod struct {
	period.Period
	limit, quantity int64
	use             quota.Use // before the void
	undone          quota.Payment
}

// undoPayment takes the events out of the sums, the draws and the counters, and has billing take back their overage.
func (s *Service) undoPayment(ctx context.Context, l *workspace.Locked, voidID uuid.UUID, eventType string, events []sums.Event) (undone quota.Payment, committed func(), err error) {
	b := s.newWriteBatch(l.Workspace.ID, nil)
	b.setWorkspace(l.Workspace, l.Now)
	a := b.addAccount(eventType)
	var periods []*voidedPeriod

	// Each step needs what the one before it has read or written.
	for _, step := range []func(*pgx.Batch){
		b.queueReadCounters,
		func(batch *pgx.Batch) {
			periods = b.periodsOf(a, events)
			for _, p := range periods {
				queueAddUpUse(batch, b.workspaceID, eventType, p.Period, false, &p.use)
			}
		},
		func(batch *pgx.Batch) {
			committed = s.sums.Queue(batch, b.workspaceID, sums.Subtracting(events), b.now)
			for _, p := range periods {
				p.undone = quota.Undo(p.limit, p.use, p.quantity)
				queueUndoDraws(batch, b.workspaceID, eventType, p.Period, "credited", p.undone.Credits)
				queueUndoDraws(batch, b.workspaceID, eventType, p.Period, "overage", p.undone.Overage)
			}
			for _, c := range a.counters {
				c.changed = true
				queueAddUpUse(batch, b.workspaceID, eventType, c.Period, false, &c.Use)
			}
		},
		func(batch *pgx.Batch) { b.queueSaveCounters(batch, a) },
	} {
		var batch pgx.Batch
		step(&batch)
		if err := postgres.SendBatch(ctx, l.Tx, &batch); err != nil {
			return undone, nil, fmt.Errorf("undo the payment of voided events: %w", err)
		}
	}

	for _, p := range periods {
		undone = undone.Plus(p.undone)
		if p.undone.Overage > 0 {
			if err := s.biller.TakeBack(ctx, l, VoidedOverage{voidID, eventType, p.Period, p.undone.Overage}); err != nil {
				return undone, nil, err
			}
		}
	}
	return undone, committed, nil
}

// periodsOf sorts events, which come newest first, into periods that do not overlap. A past period is that of its counter,
// with the allowance that it had. One that is too old for a counter is worked out from the present cycle and allowance.
func (b *writeBatch) periodsOf(a *account, events []sums.Event) (periods []*voidedPeriod) {
	present, limited := b.plan.LimitOf(a.eventType)
	for _, e := range events {
		if len(periods) == 0 || !periods[len(periods)-1].Contains(e.Timestamp) {
			p := &voidedPeriod{Period: b.workspace.Cycle(b.plan).At(e.Timestamp), limit: math.MaxInt64}
			if limited {
				p.limit = present.Limit
			}
			switch c := counterAt(a.counters, e.Timestamp); {
			case b.counted.Contains(e.Timestamp):
				p.Period = b.counted
			case c != nil && c.allowance.Valid:
				p.Period, p.limit = c.Period, c.allowance.Int64
			case c != nil:
				p.Period = c.Period
			}
			p.Period = withoutOverlap(p.Period, e.Timestamp, b.counted)
			if len(periods) > 0 {
				p.Period = withoutOverlap(p.Period, e.Timestamp, periods[len(periods)-1].Period)
			}
			periods = append(periods, p)
		}
		periods[len(periods)-1].quantity += e.Quantity
	}
	return periods
}

// withoutOverlap cuts a period that contains a time so that it stays on that time's side of another.
func withoutOverlap(p period.Period, t time.Time, other period.Period) period.Period {
	if t.Before(other.Start) {
		p.End = period.Earlier(p.End, other.Start)
	} else if !other.Contains(t) {
		p.Start = period.Later(p.Start, other.End)
	}
	return p
}

// queueUndoDraws takes a quantity out of one column of a period's draws, from the latest backwards.
func queueUndoDraws(batch *pgx.Batch, workspaceID uuid.UUID, eventType string, within period.Period, column string, quantity int64) {
	if quantity == 0 {
		return
	}
	drawn := `workspace_id = $1 AND event_type = $2 AND ` + column + ` > 0 AND starts_at < $4`
	batch.Queue(`
		WITH earliest AS (
			SELECT starts_at, total - $5::bigint AS kept FROM (
				SELECT starts_at, sum(`+column+`) OVER (ORDER BY starts_at DESC ROWS UNBOUNDED PRECEDING) AS total
				FROM usage_draws WHERE `+drawn+` AND starts_at >= $3
			) AS running WHERE total >= $5::bigint LIMIT 1
		)
		UPDATE usage_draws SET `+column+` = CASE WHEN starts_at = (SELECT starts_at FROM earliest) THEN (SELECT kept FROM earliest) ELSE 0 END
		WHERE `+drawn+` AND starts_at >= (SELECT starts_at FROM earliest)`,
		postgres.RawID(workspaceID), eventType, within.Start.Truncate(time.Second), within.End.Truncate(time.Second), quantity)
}
