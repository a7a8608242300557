package upkeep

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/jobs"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

const (
	retentionBatch = 1000 // rows deleted in a transaction
	// maxKeptPeriods bounds how far a first purge follows a subscription's cycle into the past.
	maxKeptPeriods = 36
)

// PurgeExpired goes through every workspace once, deletes the events that are older than the retention,
// and returns their number. Their sums stay. Replicas may call it at once.
func (s *Service) PurgeExpired(ctx context.Context) (deleted int, err error) {
	if s.config.RetentionDays == 0 {
		return 0, nil
	}
	cutoff := s.now().AddDate(0, 0, -s.config.RetentionDays).Truncate(sums.Quarter)
	err = s.config.Workspaces.EachPage(ctx, func(page []*workspace.Workspace) error {
		ids, err := s.withExpiredEvents(ctx, page, cutoff)
		if err != nil {
			return fmt.Errorf("find expired usage events: %w", err)
		}
		for _, id := range ids {
			count, err := s.purgeBefore(ctx, id, cutoff)
			if deleted += count; err != nil {
				return fmt.Errorf("purge the expired usage events of workspace %s: %w", id, err)
			}
		}
		return nil
	})
	return deleted, err
}

// It gives each workspace's time before the cutoff, less the quarters of an hour that are kept for good, and the same time among voided events.
// A workspace waits until the backfill has added its events to the summaries.
const findExpiredTime = `
	SELECT w.id, ((coalesce(r.purged, '{}') + tstzmultirange(tstzrange(upper(r.purged), NULL))) * tstzmultirange(tstzrange($2, $3))
		+ tstzmultirange(tstzrange($4, $5)))::text
	FROM unnest($1::uuid[]) AS w (id)
	LEFT JOIN LATERAL (SELECT purged FROM usage_retention WHERE workspace_id = w.id LIMIT 1) AS r ON true
	WHERE NOT EXISTS (SELECT FROM usage_backfills WHERE workspace_id = w.id)`

// It takes one step into the index of events for each span.
const findEventIn = `
	SELECT FROM unnest($2::text::tstzmultirange) AS span, LATERAL (
		SELECT FROM usage_events WHERE workspace_id = $1 AND occurred_at >= lower(span) AND occurred_at < upper(span) ORDER BY occurred_at LIMIT 1
	) AS expired LIMIT 1`

func (s *Service) withExpiredEvents(ctx context.Context, page []*workspace.Workspace, cutoff time.Time) ([]uuid.UUID, error) {
	ids := make([]uuid.UUID, len(page))
	for i, w := range page {
		ids[i] = w.ID
	}
	expired := map[uuid.UUID]string{}
	var id uuid.UUID
	var spans string
	rows, _ := s.config.DB.Pool.Query(ctx, findExpiredTime, postgres.RawIDs(ids), usage.AllTime.Start, cutoff, usage.VoidedAt(usage.AllTime.Start), usage.VoidedAt(cutoff))
	if err := postgres.ForEachRow([]any{&id, &spans}, func() { expired[id] = spans })(rows); err != nil {
		return nil, err
	}
	return s.withRows(ctx, page, func(w *workspace.Workspace) (string, postgres.Params) {
		if expired[w.ID] == "" {
			return "", nil
		}
		return findEventIn, append(usage.NewParams(w.ID), expired[w.ID])
	})
}

// Purged time is told apart only by whole quarters of an hour. So the draws of deleted events are merged, which would otherwise grow with them.
const mergeDraws = `, drawn AS (
		DELETE FROM usage_draws
		WHERE workspace_id = $1 AND starts_at = ANY (ARRAY(SELECT DISTINCT date_trunc('second', occurred_at) FROM gone))
			AND starts_at <> date_bin('15 minutes', starts_at, '0001-01-01Z')
		RETURNING *
	), merged AS (
		INSERT INTO usage_draws AS d (workspace_id, starts_at, event_type, credited, overage)
		SELECT workspace_id, date_bin('15 minutes', starts_at, '0001-01-01Z'), event_type, sum(credited), sum(overage) FROM drawn GROUP BY 1, 2, 3
		ON CONFLICT (workspace_id, starts_at, event_type) DO UPDATE
		SET credited = d.credited + excluded.credited, overage = d.overage + excluded.overage
	)`

// purgeBefore commits the mark first, so any snapshot that lacks an event also tells that it is purged.
func (s *Service) purgeBefore(ctx context.Context, workspaceID uuid.UUID, cutoff time.Time) (deleted int, err error) {
	spans, err := s.markPurgedBefore(ctx, workspaceID, cutoff)
	if errors.Is(err, workspace.ErrNotFound) {
		return 0, nil
	}
	spans = append(spans, period.Period{Start: usage.VoidedAt(usage.AllTime.Start), End: usage.VoidedAt(cutoff)})
	for i := 0; i < len(spans) && err == nil; i++ {
		var count int
		count, err = s.delete(ctx, workspaceID, deletion{rowSet: events, within: spans[i], batchSize: retentionBatch, also: mergeDraws, between: jobs.Rest})
		deleted += count
	}
	return deleted, err
}

// It adds only what lies after the purged time, so a quarter that has been kept stays so.
const markPurged = `
	WITH marked AS (
		INSERT INTO usage_retention AS r (workspace_id, purged)
		SELECT $1, tstzmultirange(tstzrange($2, $3)) - coalesce(range_agg(tstzrange(kept, kept + interval '15 minutes')), '{}')
		FROM unnest($4::timestamptz[]) AS kept
		ON CONFLICT (workspace_id) DO UPDATE SET purged = r.purged + excluded.purged * tstzmultirange(tstzrange(upper(r.purged), NULL))
		RETURNING purged
	)
	SELECT lower(span), upper(span) FROM marked, unnest(purged * tstzmultirange(tstzrange($2, $3))) AS span`

// markPurgedBefore returns the purged time before the cutoff. It takes the workspace's lock,
// so a write either ends before any of these events goes, or sees the mark.
func (s *Service) markPurgedBefore(ctx context.Context, workspaceID uuid.UUID, cutoff time.Time) (spans []period.Period, err error) {
	// The cycle of an unpaid subscription is not the workspace's, but becomes so again when it is paid.
	subscribed, err := s.config.SubscriptionCycle(ctx, workspaceID)
	if err != nil {
		return nil, err
	}
	err = s.config.Workspaces.WithLock(ctx, access.System(), workspaceID, func(l *workspace.Locked) (err error) {
		current := l.Workspace.Cycle(s.config.Plans.Of(l.Workspace.PlanID))
		kept := append(splitQuarters(current, cutoff), splitQuarters(subscribed, cutoff)...)
		if from := current.Carry.From; sums.SplitsQuarter(from) {
			kept = append(kept, from.Truncate(sums.Quarter))
		}
		spans, err = postgres.Collect(ctx, l.Tx, pgx.RowToStructByPos[period.Period], markPurged, workspaceID, usage.AllTime.Start, cutoff, kept)
		return err
	})
	return spans, err
}

// splitQuarters lists the latest quarters of an hour, before a time, inside which a period of the cycle starts.
// Only their single events tell what belongs to which period.
func splitQuarters(cycle period.Cycle, before time.Time) (quarters []time.Time) {
	for range maxKeptPeriods {
		before = cycle.At(before.Add(-time.Microsecond)).Start
		if sums.SplitsQuarter(before) {
			quarters = append(quarters, before.Truncate(sums.Quarter))
		}
	}
	return quarters
}
