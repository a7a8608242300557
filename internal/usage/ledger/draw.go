package ledger

import (
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/sums"
)

// A draw is what credits and overage paid for in one second. Periods start on whole seconds, so a counter for any period can be made from draws and sums.

func (a *account) noteDraw(at time.Time, paid quota.Payment) {
	if paid.Credits == 0 && paid.Overage == 0 {
		return
	}
	if a.draws == nil {
		a.draws = map[int64]quota.Payment{}
	}
	a.draws[at.Unix()] = a.draws[at.Unix()].Plus(paid)
}

const addsToDraws = `
	ON CONFLICT (workspace_id, starts_at, event_type) DO UPDATE SET credited = d.credited + excluded.credited, overage = d.overage + excluded.overage`

func (b *writeBatch) queueSaveDraws(batch *pgx.Batch, a *account) {
	if len(a.draws) == 0 {
		return
	}
	insert := usage.NewInsert(b.workspaceID, slices.Collect(maps.Keys(a.draws)))
	insert.Set("starts_at", usage.Values(insert, "timestamptz", func(second *int64) time.Time { return time.Unix(*second, 0) }))
	insert.Set("event_type", usage.Values(insert, "text", func(*int64) string { return a.eventType }))
	insert.Set("credited", usage.Values(insert, "bigint", func(second *int64) int64 { return a.draws[*second].Credits }))
	insert.Set("overage", usage.Values(insert, "bigint", func(second *int64) int64 { return a.draws[*second].Overage }))
	insert.Queue(batch, "usage_draws AS d", addsToDraws)
}

// queueAddUpUse has a batch work out a period's use without a counter. Its transaction must plan with postgres.PlanIndexOrder.
func queueAddUpUse(batch *pgx.Batch, workspaceID uuid.UUID, eventType string, within period.Period, backfilling bool, into *quota.Use) {
	capped := func(column string) string {
		return `least(coalesce(sum(` + column + `), 0), 9223372036854775807)::bigint`
	}
	params := usage.NewParams(workspaceID)
	used := sums.Query{Match: usage.Match{}.And(usage.EventType, eventType), FromEvents: backfilling}.SQL(&params, []period.Period{within})
	statement := `
		SELECT (SELECT ` + capped("quantity") + ` FROM (` + used + `) AS used), ` + capped("credited") + `, ` + capped("overage") + `
		FROM usage_draws WHERE ` + usage.InWorkspace + ` AND event_type = ` + params.Add(eventType, "text") + `
			AND starts_at >= ` + params.Add(within.Start.Truncate(time.Second), "timestamptz") + `
			AND starts_at < ` + params.Add(within.End.Truncate(time.Second), "timestamptz")
	batch.Queue(statement, params...).Query(postgres.ScanInto(&into.Used, &into.Credited, &into.Overage))
}
