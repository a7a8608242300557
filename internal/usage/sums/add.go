package sums

import (
	"iter"
	"maps"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
)

// Addition is what some events add to one sum. One commit's quantities cannot overflow.
type Addition struct {
	Key              usage.Key
	At               time.Time
	Events, Quantity int64
}

// merged adds up the additions that have the same key, in the same stretch of a grain.
func merged(additions iter.Seq[Addition], grain time.Duration) (sums []Addition) {
	type sumKey struct {
		usage.Key
		start int64
	}
	var rows map[sumKey]int // made only for a second addition, which most writes do not have
	for a := range additions {
		a.At = a.At.Truncate(grain)
		if len(sums) == 0 {
			sums = append(sums, a)
			continue
		}
		if rows == nil {
			rows = map[sumKey]int{{sums[0].Key, sums[0].At.Unix()}: 0}
		}
		key := sumKey{a.Key, a.At.Unix()}
		if row, seen := rows[key]; seen {
			sums[row].Events += a.Events
			sums[row].Quantity += a.Quantity
		} else {
			rows[key] = len(sums)
			sums = append(sums, a)
		}
	}
	return sums
}

// AddsOnConflict ends an insert into a table of sums, whose alias is s.
func AddsOnConflict(key string) string {
	return `ON CONFLICT (workspace_id, ` + key + `) DO UPDATE SET events = s.events + excluded.events, quantity = s.quantity + excluded.quantity`
}

var addToPending = usage.Insert[Addition]{
	Table:      "usage_pending AS s",
	Columns:    sumColumns(usage.AllDimensions, func(row *Addition) *Addition { return row }),
	OnConflict: AddsOnConflict(pendingKey),
}

// sumColumns are those that all tables of sums have.
func sumColumns[Row any](dimensions usage.Dimensions, additionOf func(*Row) *Addition) []usage.Column[Row] {
	columns := []usage.Column[Row]{
		usage.NewColumn("starts_at", "timestamptz", func(r *Row) time.Time { return additionOf(r).At }),
		usage.NewColumn("events", "bigint", func(r *Row) int64 { return additionOf(r).Events }),
		usage.NewColumn("quantity", "bigint", func(r *Row) int64 { return additionOf(r).Quantity }),
	}
	for d := range usage.DimensionCount {
		if dimensions.Has(d) {
			columns = append(columns, usage.NewColumn(d.Column(), "text", func(r *Row) string { return additionOf(r).Key.Stored(d) }).As(d.FromText("%s")))
		}
	}
	return columns
}

// Adder adds events to their sums, and lists their workspace in usage_to_summarize. Its zero value is ready.
type Adder struct {
	// It remembers the listings that are not yet past, which spares nearly every write that statement.
	mu     sync.Mutex
	minute time.Time
	listed map[listing]bool
}

// listing says that a workspace has pending usage to summarize from some time on.
type listing struct {
	workspaceID uuid.UUID
	dueAt       int64 // in Unix seconds
}

const listToSummarize = `INSERT INTO usage_to_summarize (due_at, workspace_id) VALUES ($2, $1) ON CONFLICT DO NOTHING`

// Queue has a batch, which holds the workspace's lock, add to the sums. Call committed once it has.
func (a *Adder) Queue(batch *pgx.Batch, workspaceID uuid.UUID, additions iter.Seq[Addition], now time.Time) (committed func()) {
	pending := merged(additions, Quarter)
	addToPending.Queue(batch, workspaceID, pending)
	queueRollups(batch, workspaceID, pending)

	minute := now.Truncate(time.Minute)
	unlisted := a.unlisted(workspaceID, pending, minute)
	for l := range unlisted {
		batch.Queue(listToSummarize, postgres.RawID(workspaceID), time.Unix(l.dueAt, 0))
	}
	return func() {
		for l := range unlisted {
			a.mu.Lock()
			a.listed[l] = true
			a.mu.Unlock()
		}
	}
}

// unlisted returns at most three listings: back-dated usage is due at once, and any other when its quarter of an hour ends.
func (a *Adder) unlisted(workspaceID uuid.UUID, pending []Addition, minute time.Time) (unlisted map[listing]bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if !minute.Equal(a.minute) {
		if a.minute = minute; a.listed == nil {
			a.listed = map[listing]bool{}
		}
		maps.DeleteFunc(a.listed, func(l listing, _ bool) bool { return l.dueAt < minute.Unix() })
	}
	for _, row := range pending {
		if l := (listing{workspaceID, period.Later(row.At.Add(Quarter), minute).Unix()}); !a.listed[l] {
			if unlisted == nil {
				unlisted = map[listing]bool{}
			}
			unlisted[l] = true
		}
	}
	return unlisted
}
