package ledger

import (
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/fault"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

// findEventsToVoid returns one more event than a call takes, if there are so many.
func (s *Service) findEventsToVoid(ctx context.Context, void Void) ([]sums.Event, error) {
	release, err := s.config.DB.AwaitReadTurn(ctx, "", []uuid.UUID{void.WorkspaceID})
	if err != nil {
		return nil, err
	}
	defer release()

	params := usage.NewParams(void.WorkspaceID)
	var statement string
	if within := void.within(); void.IdempotencyKey != nil {
		statement = selectEventsWithKey(&params, void)
	} else {
		statement = sums.EventQuery{From: within.Start, Before: postgres.Cursor{Time: within.End}, Match: void.match(), Limit: maxVoidedEvents + 1, BySums: true}.SQL(&params)
	}
	var found []sums.Event
	var batch pgx.Batch
	batch.Queue("SELECT " + postgres.PlanIndexOrder)
	backfilling := sums.QueueBackfilling(&batch, void.WorkspaceID)
	batch.Queue(statement, params...).Query(sums.ScanEvents(&found))
	if err := s.config.DB.Pool.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("find the events to void: %w", err)
	}
	if backfilling[void.WorkspaceID] {
		return nil, fault.Unavailable("This workspace's usage from before the upgrade is still being summed up. Try again in a few minutes.", nil)
	}
	return sums.NewestFirst(found), nil
}

// selectEventsWithKey takes one step through the index of keys for each sender, and looks the key up under each.
func selectEventsWithKey(params *postgres.Params, void Void) string {
	key, within := params.Add(*void.IdempotencyKey, "text"), void.within()
	nextSender := func(after string) string {
		return `(
			SELECT sender_id FROM usage_events WHERE ` + usage.InWorkspace + ` AND idempotency_key IS NOT NULL AND sender_id ` + after + `
			ORDER BY sender_id, idempotency_key LIMIT 1)`
	}
	return `
		WITH RECURSIVE senders (sender) AS (
			SELECT ` + nextSender(`>= ''`) + ` UNION ALL SELECT ` + nextSender(`> senders.sender`) + ` FROM senders WHERE sender IS NOT NULL
		)
		SELECT ` + sums.EventColumns + ` FROM senders, LATERAL (
			SELECT * FROM usage_events
			WHERE ` + usage.InWorkspace + ` AND sender_id = senders.sender AND idempotency_key BETWEEN ` + key + ` AND ` + key + ` ORDER BY idempotency_key LIMIT 1
		) AS found
		WHERE occurred_at >= ` + params.Add(within.Start, "timestamptz") + ` AND occurred_at < ` + params.Add(within.End, "timestamptz") +
		void.match().Conditions(params, usage.Dimension.OfEvent) + ` LIMIT ` + params.Add(maxVoidedEvents+1, "int")
}

var redateEvent = `
	UPDATE usage_events SET occurred_at = $4, predates_summaries = false WHERE workspace_id = $1 AND occurred_at = $2 AND id = $3
	RETURNING ` + strings.Replace(sums.EventColumns, "occurred_at", "$2::timestamptz", 1)

// moveOutOfTime gives the events the date of usage.VoidedAt, and returns those that were still there, as they were.
func moveOutOfTime(ctx context.Context, l *workspace.Locked, events []sums.Event) (moved []sums.Event, err error) {
	var batch pgx.Batch
	// The turn keeps the retention and erasures off these rows.
	batch.Queue("SELECT " + postgres.PlanIndexOrder + ", " + sums.TakeTurn)
	scan := sums.ScanEvents(&moved)
	for _, e := range events {
		batch.Queue(redateEvent, postgres.RawID(l.Workspace.ID), e.Timestamp, postgres.RawID(e.ID), usage.VoidedAt(e.Timestamp)).Query(scan)
	}
	if err := postgres.SendBatch(ctx, l.Tx, &batch); err != nil {
		return nil, fmt.Errorf("void the events: %w", err)
	}
	return moved, nil
}
