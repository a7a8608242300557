package upkeep

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

const backfillBatch = 5000 // events in a transaction

// backfill adds the events that the first release stored to the summaries, for at most about the given time.
func (s *Service) backfill(ctx context.Context, turn time.Duration) (more bool, err error) {
	if err := s.config.DB.Pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM usage_backfills)`).Scan(&more); err != nil {
		return false, err
	}
	for turnEnds := time.Now().Add(turn); more && err == nil && time.Now().Before(turnEnds); {
		err = pgx.BeginTxFunc(ctx, s.config.DB.Pool, pgx.TxOptions{BeginQuery: postgres.BeginWrite}, func(tx pgx.Tx) (err error) {
			more, err = backfillNextBatch(ctx, tx)
			return err
		})
	}
	return more, err
}

// backfillNextBatch commits the sums with the progress, so an event is added once whenever the process ends.
func backfillNextBatch(ctx context.Context, tx pgx.Tx) (found bool, err error) {
	var workspaceID uuid.UUID
	var afterTime pgtype.Timestamptz
	var afterID pgtype.UUID
	var batch pgx.Batch
	batch.Queue("SELECT " + postgres.PlanIndexScans + ", " + postgres.EndWhenSilent + ", " + sums.TakeTurn)
	batch.Queue(`SELECT workspace_id, after_time, after_id FROM usage_backfills ORDER BY workspace_id LIMIT 1`).
		Query(postgres.ForEachRow([]any{&workspaceID, &afterTime, &afterID}, func() { found = true }))
	if err := tx.SendBatch(ctx, &batch).Close(); err != nil || !found {
		return false, err
	}

	params := usage.NewParams(workspaceID)
	statement := sums.Backfill(&params, afterTime, afterID, backfillBatch)
	switch err = tx.QueryRow(ctx, statement, params...).Scan(&afterTime, &afterID); {
	case errors.Is(err, pgx.ErrNoRows):
		_, err = tx.Exec(ctx, `DELETE FROM usage_backfills WHERE workspace_id = $1`, workspaceID)
	case err == nil:
		_, err = tx.Exec(ctx, `UPDATE usage_backfills SET after_time = $2, after_id = $3 WHERE workspace_id = $1`, workspaceID, afterTime, afterID)
	}
	return true, err
}
