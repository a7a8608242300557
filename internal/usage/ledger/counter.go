package ledger

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/sums"
)

// counterRetention keeps a period's counter, and with it the alerts sent, past any late correction of the period.
const counterRetention = 35 * 24 * time.Hour

// counter is the running total of one event type in one period, which spares each write adding up the period's sums.
type counter struct {
	period.Period
	quota.Use
	warningSent, reachedSent bool
	allowance                pgtype.Int8 // when the period was last the current one, if that is known
	settledLater             int64       // what its allowance paid of reservations that outlasted it

	row     pgtype.TID // not valid for a new counter
	changed bool
}

// counterAt returns the counter whose period was the latest to start of those that contain a time, or nil.
func counterAt(counters []*counter, t time.Time) (found *counter) {
	for _, c := range counters {
		if c.Contains(t) && (found == nil || c.Start.After(found.Start)) {
			found = c
		}
	}
	return found
}

const findCounters = `
	SELECT event_type, ctid, period_start, period_end, used, credited, overage, warning_sent, reached_sent, allowance, settled_later
	FROM usage_counters WHERE workspace_id = $1 AND event_type = ANY ($2::text[])`

// Under the workspace's lock, no counter comes, goes or moves between reading and saving. While a snapshot is held open, as by a backup,
// the index keeps every old version of a busy counter. Saving by ctid spares a second walk over them.
const (
	insertCounter = `
		INSERT INTO usage_counters (workspace_id, event_type, period_start, period_end, used, credited, overage, warning_sent, reached_sent, allowance)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`
	updateCounter = `
		UPDATE usage_counters SET period_end = $2, used = $3, credited = $4, overage = $5, warning_sent = $6, reached_sent = $7, allowance = $8, settled_later = $9
		WHERE ctid = $1`

	dropOldCounters = `DELETE FROM usage_counters WHERE workspace_id = $1 AND period_end < $2`
)

func (b *writeBatch) queueReadCounters(batch *pgx.Batch) {
	var eventType string
	var c counter
	batch.Queue(findCounters, postgres.RawID(b.workspaceID), b.eventTypes).Query(postgres.ForEachRow(
		[]any{&eventType, &c.row, &c.Start, &c.End, &c.Used, &c.Credited, &c.Overage, &c.warningSent, &c.reachedSent, &c.allowance, &c.settledLater}, func() {
			b.accounts[eventType].counters = append(b.accounts[eventType].counters, new(c))
		}))
}

// openCounters gives each account its current counter. Making one takes two more round trips, once in a period.
func (b *writeBatch) openCounters(ctx context.Context, conn *pgx.Conn, limited []*account) error {
	var stale []*account
	for _, a := range limited {
		// It goes by the period's start, so that a period whose end has moved is not alerted anew.
		if at := slices.IndexFunc(a.counters, func(c *counter) bool { return c.Start.Equal(b.counted.Start) }); at >= 0 {
			a.current = a.counters[at]
		} else {
			a.current = new(counter)
			a.counters = append(a.counters, a.current)
		}
		a.current.allowance = pgtype.Int8{Int64: a.terms.Limit, Valid: true}
		if !a.current.Equal(b.counted) {
			stale = append(stale, a)
		}
	}
	if len(stale) == 0 {
		return nil
	}

	var first, second pgx.Batch
	backfilling := sums.QueueBackfilling(&first, b.workspaceID)
	if err := conn.SendBatch(ctx, &first).Close(); err != nil {
		return err
	}
	for _, a := range stale {
		a.current.Period, a.current.changed = b.counted, true
		queueAddUpUse(&second, b.workspaceID, a.eventType, b.counted, backfilling[b.workspaceID], &a.current.Use)
	}
	b.openedCounter = true
	return conn.SendBatch(ctx, &second).Close()
}

func (b *writeBatch) queueSaveCounters(batch *pgx.Batch, a *account) {
	for _, c := range a.counters {
		switch {
		case !c.changed:
		case c.row.Valid:
			batch.Queue(updateCounter, c.row, c.End, c.Used, c.Credited, c.Overage, c.warningSent, c.reachedSent, c.allowance, c.settledLater)
		default:
			batch.Queue(insertCounter, postgres.RawID(b.workspaceID), a.eventType, c.Start, c.End, c.Used, c.Credited, c.Overage, c.warningSent, c.reachedSent, c.allowance)
		}
	}
}
