// Package sums is the one path from an event to its sums.
//
// The transaction that stores an event adds it to usage_pending, which has a row for each quarter of an hour and each usage.Key.
// Once the quarter is over, MovePending moves that row into usage_summaries, which has the same keys at four grains of time, and into
// usage_type_summaries, which adds those up by event type alone.
//
// A Query cuts its range into spans of whole grains, and adds their summaries and pending rows in one statement.
// So the move changes how fast an answer is, and never what it says. It reads single events only where the range
// starts or ends inside a quarter of an hour, and while a workspace's events from before there were summaries are being added.
package sums

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
)

// The shortest grain, and that of a day. Every time zone's offset today is a whole number of quarters of an hour.
const (
	Quarter = 15 * time.Minute
	Day     = 24 * time.Hour
)

// Grains are the lengths of summaries, longest first. With 16 days, at most 52 rows cover the whole days of a year.
var Grains = []time.Duration{16 * Day, Day, time.Hour, Quarter}

// Seconds returns a grain as the tables store it.
func Seconds(grain time.Duration) int64 { return int64(grain / time.Second) }

// SplitsQuarter reports whether a range that starts or ends at this time needs single events.
func SplitsQuarter(t time.Time) bool { return !t.Truncate(Quarter).Equal(t) }

// TakeTurn is an expression that waits until no other transaction moves or deletes sums, and keeps them waiting until this one ends.
// Otherwise one that goes through the rows could miss a row that another moves. Writes of usage do not take it.
const TakeTurn = `pg_advisory_xact_lock(8463215221470885235)` // any number that is ours alone, and the same in every release

// Backfilling is a set of workspaces whose summaries still lack the events that the first release stored.
// A workspace only ever leaves it.
type Backfilling map[uuid.UUID]bool

// QueueBackfilling returns a set that the batch fills with those of the workspaces that belong in it.
func QueueBackfilling(batch *pgx.Batch, workspaceIDs ...uuid.UUID) Backfilling {
	found := Backfilling{}
	var id uuid.UUID
	batch.Queue(`SELECT workspace_id FROM usage_backfills WHERE workspace_id = ANY ($1::uuid[])`, postgres.RawIDs(workspaceIDs)).
		Query(postgres.ForEachRow([]any{&id}, func() { found[id] = true }))
	return found
}
