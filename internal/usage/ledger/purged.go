package ledger

import (
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/fault"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/sums"
)

// Nothing this young is ever purged, even by a replica whose clock is weeks ahead.
const neverPurgedWithin = 7 * sums.Day

const findPurgedBefore = `SELECT upper(purged) FROM usage_retention WHERE workspace_id = $1`

// checkRetained refuses an event that the next purge would delete, with its idempotency key.
func (s *Service) checkRetained(e entry, now time.Time) error {
	if days := s.config.RetentionDays; days > 0 && e.isBefore(now.AddDate(0, 0, -days)) {
		return fault.BadInput("timestamp", "timestamp may be at most %d days back, which is how long this server keeps usage events.", days)
	}
	return nil
}

func (e entry) isBefore(t time.Time) bool { return e.at != nil && e.at.Before(t) }

// queueReadPurged goes by the database, since another replica, or an earlier setting, may have purged.
// A write of recent events does without the statement.
func (b *writeBatch) queueReadPurged(batch *pgx.Batch) {
	if slices.ContainsFunc(b.calls, func(c *call) bool { return c.backfills }) {
		batch.Queue(findPurgedBefore, postgres.RawID(b.workspaceID)).Query(postgres.ScanInto(&b.purgedBefore))
	}
}

// checkNotPurged refuses an event that may be a resend of one whose idempotency key is gone.
func (b *writeBatch) checkNotPurged(c *call) error {
	if b.purgedBefore == nil {
		return nil
	}
	for i, e := range c.entries {
		if e.isBefore(*b.purgedBefore) {
			return c.refuse(i, fault.BadInput("timestamp",
				"timestamp must not be before %s. This workspace's earlier events have been purged with their idempotency keys, so this one could count twice.",
				b.purgedBefore.UTC().Format(time.RFC3339)))
		}
	}
	return nil
}
