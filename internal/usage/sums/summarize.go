package sums

import (
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/postgres"
	"workspaced/internal/usage"
)

// Package upkeep runs these statements, in a transaction that takes its turn.

// Key lists the columns of a table of sums in the order of its index, after the workspace and any grain.
func Key(dimensions usage.Dimensions) string {
	return strings.Join(append([]string{"starts_at", "event_type"}, dimensions.Without(usage.EventType).SQL(usage.Dimension.Column)...), ", ")
}

var pendingKey = Key(usage.AllDimensions)

// addToSummaries continues a WITH that has `addition`, whose rows are like those of usage_pending.
func addToSummaries(params *postgres.Params) string {
	lengths := make([]int64, len(Grains))
	for i, grain := range Grains {
		lengths[i] = Seconds(grain)
	}
	dimensions, tokenless := usage.AllDimensions.Columns(), `FILTER (WHERE access_token_id = `+usage.AccessToken.None()+`)`
	return `
		by_grain AS (
			SELECT workspace_id, grain, date_bin(make_interval(secs => grain), starts_at, '0001-01-01Z') AS starts_at, ` + dimensions + `,
				sum(events) AS events, sum(quantity) AS quantity
			FROM addition, unnest(` + params.Add(lengths, "bigint[]") + `) AS grain GROUP BY 1, 2, 3, ` + dimensions + `
		), added AS (
			INSERT INTO usage_summaries AS s (workspace_id, grain, starts_at, ` + dimensions + `, events, quantity)
			SELECT * FROM by_grain ORDER BY grain, starts_at, event_type -- Rows that are read together share a page.
			` + AddsOnConflict("grain, starts_at, "+dimensions) + `
		), added_by_type AS (
			INSERT INTO usage_type_summaries AS s (workspace_id, grain, starts_at, event_type, events, quantity, tokenless_events, tokenless_quantity)
			SELECT workspace_id, grain, starts_at, event_type, sum(events), sum(quantity),
				coalesce(sum(events) ` + tokenless + `, 0), coalesce(sum(quantity) ` + tokenless + `, 0)
			FROM by_grain GROUP BY 1, 2, 3, 4
			` + AddsOnConflict("grain, starts_at, event_type") + `,
				tokenless_events = s.tokenless_events + excluded.tokenless_events,
				tokenless_quantity = s.tokenless_quantity + excluded.tokenless_quantity
		)`
}

// MovePending moves a workspace's oldest pending rows with a start from first to last into the summaries.
// It returns their number and their latest start. It skips rows that a write has locked, so the two cannot deadlock.
func MovePending(params *postgres.Params, first, last time.Time, limit int) string {
	inRange := usage.InWorkspace + ` AND starts_at BETWEEN ` + params.Add(first, "timestamptz") + ` AND ` + params.Add(last, "timestamptz")
	return `
		WITH ` + usage.FirstRows("usage_pending", inRange, pendingKey, params.Add(limit, "int")+` FOR UPDATE SKIP LOCKED`) + `,
		addition AS (
			DELETE FROM usage_pending WHERE ` + inRange + ` AND ` + usage.UpToLastRow(pendingKey) + ` AND ((` + pendingKey + `) IN (TABLE first_rows)) IS TRUE
			RETURNING *
		), ` + addToSummaries(params) + `
		SELECT count(*), max(starts_at) FROM addition`
}

// Backfill looks at a workspace's events after a cursor, and adds those that the first release stored to the summaries.
// It returns the last one's time and ID, or no row if it found fewer than the limit.
func Backfill(params *postgres.Params, afterTime pgtype.Timestamptz, afterID pgtype.UUID, limit int) string {
	size := params.Add(limit, "int")
	dimensions := usage.AllDimensions.SQL(func(d usage.Dimension) string { return d.OfEvent() + " AS " + d.Column() })
	return `
		WITH batch AS (
			SELECT * FROM usage_events
			WHERE ` + usage.InWorkspace + ` AND (occurred_at, id) > (` + params.Add(afterTime, "timestamptz") + `, ` + params.Add(afterID, "uuid") + `)
			ORDER BY occurred_at, id LIMIT ` + size + `
		), addition AS (
			SELECT workspace_id, occurred_at AS starts_at, ` + strings.Join(dimensions, ", ") + `, 1 AS events, quantity FROM batch WHERE predates_summaries
		), ` + addToSummaries(params) + `
		SELECT occurred_at, id FROM batch ORDER BY occurred_at, id OFFSET ` + size + ` - 1`
}
