package upkeep

import (
	"context"
	"slices"
	"strings"

	"workspaced/internal/erasure"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

// The job that releases a great many reservations would no longer find them under the pseudonym.
var releaseReservations = `
	UPDATE usage_reservations SET is_released = true, expires_at = @erased_at
	WHERE ` + erasure.InBatch(reservations.key) + ` AND sender_id = @user_id AND NOT is_settled AND expires_at > @erased_at`

// ErasureSteps move an erased user's usage to a pseudonym, which changes no sum. Summaries
// come after the events and the pending usage, from which Summarize may still be adding to them.
func ErasureSteps() []erasure.Step {
	steps := []erasure.Step{
		// A settlement under way would store the user's ID behind the step for events. The lock waits for it.
		eraseFromRows(reservations, func(ctx context.Context, batch erasure.Batch) error {
			if err := workspace.LockRow(ctx, batch.Tx, batch.WorkspaceID); err != nil {
				return err
			}
			return batch.Exec(ctx, releaseReservations)
		}),
		eraseFromRows(events, takeTurn),
	}
	for _, rows := range slices.Concat([]rowSet{pending}, summaries, rollups) {
		steps = append(steps, eraseFromSums(rows))
	}
	return steps
}

// takeTurn waits until no replica summarizes or purges, which would miss a row that moves.
func takeTurn(ctx context.Context, batch erasure.Batch) error {
	_, err := batch.Tx.ExecContext(ctx, "SELECT "+sums.TakeTurn)
	return err
}

func after(lock func(context.Context, erasure.Batch) error, statement string) func(context.Context, erasure.Batch) error {
	return func(ctx context.Context, batch erasure.Batch) error {
		if err := lock(ctx, batch); err != nil {
			return err
		}
		return batch.Exec(ctx, statement)
	}
}

// eraseFromRows is the step for a table whose rows name a user and a sender.
func eraseFromRows(rows rowSet, lock func(context.Context, erasure.Batch) error) erasure.Step {
	return erasure.Step{
		Name: rows.table,
		Keys: `SELECT ` + rows.key + ` FROM ` + rows.table + ` WHERE workspace_id = @workspace_id`,
		Rewrite: after(lock, `
			UPDATE `+rows.table+` SET
				user_id = CASE WHEN user_id = @user_id THEN @pseudonym ELSE user_id END,
				sender_id = CASE WHEN sender_id = @user_id THEN @pseudonym ELSE sender_id END
			WHERE `+erasure.InBatch(rows.key)+` AND @user_id IN (user_id, sender_id)`),
	}
}

// eraseFromSums merges rows, since Summarize may have given the pseudonym a row with the same key.
func eraseFromSums(rows rowSet) erasure.Step {
	key, matches := rows.key, `workspace_id = @workspace_id AND `+rows.condition
	if rows.table != pending.table {
		key = "grain, " + key
	}
	return erasure.Step{
		Name: rows.table + " where " + rows.condition,
		// Sums have no ID, so all of one time share a batch.
		Keys: `SELECT starts_at, '00000000-0000-0000-0000-000000000000'::uuid FROM ` + rows.table + ` WHERE ` + matches,
		Rewrite: after(takeTurn, `
			WITH moved AS (
				DELETE FROM `+rows.table+` WHERE `+matches+` AND starts_at > @after_time AND starts_at <= @last_time AND user_id = @user_id RETURNING *
			)
			INSERT INTO `+rows.table+` AS s (workspace_id, `+key+`, events, quantity)
			SELECT workspace_id, `+strings.Replace(key, "user_id", "@pseudonym::text", 1)+`, events, quantity FROM moved
			`+sums.AddsOnConflict(key)),
	}
}
