package report

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// Event is something that a workspace used.
type Event struct {
	WorkspaceID uuid.UUID
	*sums.Event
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
	found := make([][]sums.Event, len(ids))
	var batch pgx.Batch
	batch.Queue("SELECT " + postgres.PlanIndexOrder)
	for i, id := range ids {
		params := usage.NewParams(id)
		statement := sums.EventQuery{
			From: filter.within.Start, Before: request.After, Match: filter.match, Limit: request.Limit(), BySums: isFiltered && !backfilling[id],
		}.SQL(&params)
		batch.Queue(statement, params...).Query(sums.ScanEvents(&found[i]))
	}
	if err := s.db.Pool.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("page usage events: %w", err)
	}

	pages := make([]postgres.Page[*Event], len(ids))
	for i, events := range found {
		events = sums.NewestFirst(events)
		for j := range events {
			pages[i].Add(request, &Event{ids[i], &events[j]})
		}
	}
	return pages, nil
}
