package ledger

import (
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

type draw struct {
	eventType string
	second    int64
	quota.Payment
}

var addToDraws = usage.Insert[draw]{
	Table: "usage_draws AS d",
	Columns: []usage.Column[draw]{
		usage.NewColumn("starts_at", "timestamptz", func(d *draw) time.Time { return time.Unix(d.second, 0) }),
		usage.NewColumn("event_type", "text", func(d *draw) string { return d.eventType }),
		usage.NewColumn("credited", "bigint", func(d *draw) int64 { return d.Credits }),
		usage.NewColumn("overage", "bigint", func(d *draw) int64 { return d.Overage }),
	},
	OnConflict: `ON CONFLICT (workspace_id, starts_at, event_type) DO UPDATE SET credited = d.credited + excluded.credited, overage = d.overage + excluded.overage`,
}

func (b *writeBatch) queueSaveDraws(batch *pgx.Batch, a *account) {
	var draws []draw
	for second, paid := range a.draws {
		draws = append(draws, draw{a.eventType, second, paid})
	}
	if len(draws) > 0 {
		addToDraws.Queue(batch, b.workspaceID, draws)
	}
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
