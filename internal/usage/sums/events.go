package sums

import (
	"bytes"
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
)

// Event is a stored event.
type Event struct {
	Timestamp      time.Time
	ID             uuid.UUID
	EventType      string
	Quantity       int64
	UserID         *string
	AccessTokenID  *uuid.UUID
	IdempotencyKey *string
}

// EventColumns are what ScanEvents reads.
const EventColumns = `occurred_at, id, event_type, quantity, user_id, access_token_id, idempotency_key`

// ScanEvents appends the rows of a batched query.
func ScanEvents(into *[]Event) func(pgx.Rows) error {
	var e Event
	var tokenID pgtype.UUID
	return postgres.ForEachRow([]any{&e.Timestamp, (*[16]byte)(&e.ID), &e.EventType, &e.Quantity, &e.UserID, &tokenID, &e.IdempotencyKey}, func() {
		if e.AccessTokenID = nil; tokenID.Valid {
			e.AccessTokenID = new(uuid.UUID(tokenID.Bytes))
		}
		*into = append(*into, e)
	})
}

// NewestFirst sorts events, and drops those that were found twice.
func NewestFirst(events []Event) []Event {
	slices.SortFunc(events, func(a, b Event) int { return cmp.Or(b.Timestamp.Compare(a.Timestamp), bytes.Compare(b.ID[:], a.ID[:])) })
	return slices.CompactFunc(events, func(a, b Event) bool { return a.ID == b.ID && a.Timestamp.Equal(b.Timestamp) })
}

// Subtracting yields what takes the events out of their sums. A sum that is left with no events stays as a row, which no Query returns.
func Subtracting(events []Event) iter.Seq[Addition] {
	return func(yield func(Addition) bool) {
		for _, e := range events {
			key := usage.Key{usage.EventType: e.EventType}
			if e.UserID != nil {
				key[usage.User] = *e.UserID
			}
			if e.AccessTokenID != nil {
				key[usage.AccessToken] = e.AccessTokenID.String()
			}
			if !yield(Addition{Key: key, At: e.Timestamp, Events: -1, Quantity: -e.Quantity}) {
				return
			}
		}
	}
}

// EventQuery finds a workspace's newest events before a cursor.
type EventQuery struct {
	From   time.Time
	Before postgres.Cursor
	Match  usage.Match
	Limit  int64
	// BySums reads only the quarters of an hour that have a match. It is wrong for a workspace that is Backfilling.
	BySums bool
}

// SQL returns a statement of EventColumns, to be run with postgres.PlanIndexOrder.
// It may find some events twice, and older ones beyond the limit, so pass its rows through NewestFirst.
func (q EventQuery) SQL(params *postgres.Params) string {
	from, limit := params.Add(q.From, "timestamptz"), params.Add(q.Limit, "bigint")
	beforeTime, beforeID := params.Add(q.Before.Time, "timestamptz"), params.Add(postgres.RawID(q.Before.ID), "uuid")
	matches := q.Match.Conditions(params, usage.Dimension.OfEvent)
	newest := func(from, before string) string {
		return `
			SELECT ` + EventColumns + ` FROM usage_events
			WHERE ` + usage.InWorkspace + ` AND occurred_at >= ` + from + ` AND (occurred_at, id) < (` + before + `)` + matches + `
			ORDER BY occurred_at DESC, id DESC LIMIT ` + limit
	}
	if !q.BySums {
		return newest(from, beforeTime+`, `+beforeID)
	}

	// The quarter's end and the cursor become one bound, because an index scan that is given two may set out from the farther.
	const quarterEnd = `quarter.starts_at + interval '15 minutes'`
	inQuarter := newest(`greatest(quarter.starts_at, `+from+`)`, `least(`+quarterEnd+`, `+beforeTime+`), `+
		`CASE WHEN `+quarterEnd+` > `+beforeTime+` THEN `+beforeID+` ELSE '`+uuid.Nil.String()+`' END`)
	// The quarters come newest first as they are. Sorting before the limit would walk the whole range.
	eventsIn := func(quarters string) string {
		return `(SELECT e.* FROM (` + quarters + `) AS quarter, LATERAL (` + inQuarter + `) AS e LIMIT ` + limit + `)`
	}
	summarized, pending := activeQuarters(params, period.Period{Start: q.From, End: q.Before.Time}, q.Match)
	return eventsIn(summarized) + ` UNION ALL ` + eventsIn(pending)
}
