package report

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/access"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// Event is something that a workspace used.
type Event struct {
	WorkspaceID    uuid.UUID
	Timestamp      time.Time
	ID             uuid.UUID
	EventType      string
	Quantity       int64
	UserID         *string
	AccessTokenID  *uuid.UUID
	IdempotencyKey *string
}

// Cursor is the event's place in its workspace's list.
func (e *Event) Cursor() postgres.Cursor { return postgres.Cursor{Time: e.Timestamp, ID: e.ID} }

// Events returns a page of each workspace's events, newest first.
func (s *Service) Events(ctx context.Context, standings []access.Standing, filter Filter, request postgres.PageRequest) ([]postgres.Page[*Event], error) {
	ids, err := access.WorkspaceIDs(standings, access.ViewResources)
	if err != nil {
		return nil, err
	}
	isFiltered := filter.match.On != 0
	var backfilling sums.Backfilling
	if isFiltered {
		var batch pgx.Batch
		backfilling = sums.QueueBackfilling(&batch, ids...)
		if err := s.db.Pool.SendBatch(ctx, &batch).Close(); err != nil {
			return nil, fmt.Errorf("page usage events: %w", err)
		}
	}

	request = request.Before(filter.within.End)
	found := make([][]*Event, len(ids))
	var batch pgx.Batch
	batch.Queue("SELECT " + postgres.PlanIndexOrder)
	for i, id := range ids {
		params := usage.NewParams(id)
		statement := selectEvents(&params, filter, request, isFiltered && !backfilling[id])
		batch.Queue(statement, params...).Query(scanEvents(id, &found[i]))
	}
	if err := s.db.Pool.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("page usage events: %w", err)
	}

	pages := make([]postgres.Page[*Event], len(ids))
	for i, events := range found {
		slices.SortFunc(events, func(a, b *Event) int {
			return cmp.Or(b.Timestamp.Compare(a.Timestamp), bytes.Compare(b.ID[:], a.ID[:]))
		})
		for _, event := range slices.CompactFunc(events, func(a, b *Event) bool { return a.ID == b.ID && a.Timestamp.Equal(b.Timestamp) }) {
			pages[i].Add(request, event)
		}
	}
	return pages, nil
}

// selectEvents selects a page's events, perhaps twice or with older ones. With bySums, it reads only the quarters of an hour that have a match.
func selectEvents(params *postgres.Params, filter Filter, request postgres.PageRequest, bySums bool) string {
	from, limit := params.Add(filter.within.Start, "timestamptz"), params.Add(request.Limit(), "bigint")
	beforeTime, beforeID := params.Add(request.After.Time, "timestamptz"), params.Add(postgres.RawID(request.After.ID), "uuid")
	matches := filter.match.Conditions(params, usage.Dimension.OfEvent)
	newest := func(from, before string) string {
		return `
			SELECT occurred_at, id, event_type, quantity, user_id, access_token_id, idempotency_key FROM usage_events
			WHERE ` + usage.InWorkspace + ` AND occurred_at >= ` + from + ` AND (occurred_at, id) < (` + before + `)` + matches + `
			ORDER BY occurred_at DESC, id DESC LIMIT ` + limit
	}
	if !bySums {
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
	summarized, pending := sums.ActiveQuarters(params, period.Period{Start: filter.within.Start, End: request.After.Time}, filter.match)
	return eventsIn(summarized) + ` UNION ALL ` + eventsIn(pending)
}

func scanEvents(workspaceID uuid.UUID, into *[]*Event) func(pgx.Rows) error {
	e := Event{WorkspaceID: workspaceID}
	var tokenID pgtype.UUID
	return postgres.ForEachRow([]any{&e.Timestamp, (*[16]byte)(&e.ID), &e.EventType, &e.Quantity, &e.UserID, &tokenID, &e.IdempotencyKey}, func() {
		event := e
		if tokenID.Valid {
			event.AccessTokenID = new(uuid.UUID(tokenID.Bytes))
		}
		*into = append(*into, &event)
	})
}
