package sums

import (
	"fmt"
	"time"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
)

// These statements tell when a workspace may have usage, so that a reader can skip the rest. They are of no use while it is Backfilling.

// ActiveStarts selects the hours or days of UTC in a range that have any usage of the match's event type.
func ActiveStarts(params *postgres.Params, grain time.Duration, within period.Period, match usage.Match) string {
	length := params.Add(Seconds(grain), "bigint")
	matches := usage.InWorkspace + ` AND starts_at >= ` + params.Add(within.Start.Truncate(grain), "timestamptz") +
		` AND starts_at < ` + params.Add(within.End, "timestamptz") + match.OnlyIn(usage.EventType).Conditions(params, usage.Dimension.Column)
	return `
		SELECT starts_at FROM usage_type_summaries WHERE ` + matches + ` AND grain = ` + length + `
		UNION
		SELECT date_bin(make_interval(secs => ` + length + `), starts_at, '0001-01-01Z') FROM usage_pending WHERE ` + matches
}

// activeQuarters returns two queries of starts_at, which between them have each quarter of an hour with matching events in a range,
// its end included. Each gives the newest first, and works only as far as it is read. So an index of events for each dimension,
// which would slow every write, is not needed.
func activeQuarters(params *postgres.Params, within period.Period, match usage.Match) (summarized, pending string) {
	firstDay, first := params.Add(within.Start.Truncate(Day), "timestamptz"), params.Add(within.Start.Truncate(Quarter), "timestamptz")
	last := params.Add(within.End, "timestamptz")
	ofType, ofAll := match.OnlyIn(usage.EventType).Conditions(params, usage.Dimension.Column), match.Conditions(params, usage.Dimension.Column)

	matches := ofType
	if match.On.Without(usage.EventType) != 0 {
		matches += ` AND (
			SELECT true FROM usage_summaries
			WHERE ` + usage.InWorkspace + ` AND grain = t.grain AND starts_at = t.starts_at AND event_type = t.event_type` + ofAll + ` LIMIT 1)`
	}
	starts := func(grain time.Duration, first, last string) string {
		return `
			SELECT DISTINCT starts_at FROM usage_type_summaries AS t
			WHERE ` + usage.InWorkspace + fmt.Sprint(` AND grain = `, Seconds(grain)) + ` AND starts_at BETWEEN ` + first + ` AND ` + last + matches + `
			ORDER BY starts_at DESC OFFSET 0`
	}
	// Sums outlast the retention of their events, so a day without events is passed over in one step.
	summarized = `
		SELECT quarter.starts_at FROM (` + starts(Day, firstDay, last) + `) AS day, LATERAL (
			SELECT day.starts_at FROM usage_events
			WHERE ` + usage.InWorkspace + ` AND occurred_at >= day.starts_at AND occurred_at < day.starts_at + interval '24 hours'
			ORDER BY occurred_at LIMIT 1
		) AS kept, LATERAL (` + starts(Quarter, `greatest(kept.starts_at, `+first+`)`, `least(kept.starts_at + interval '23:45', `+last+`)`) + `) AS quarter`
	pending = `
		SELECT DISTINCT starts_at FROM usage_pending
		WHERE ` + usage.InWorkspace + ` AND starts_at BETWEEN ` + first + ` AND ` + last + ofAll + ` ORDER BY starts_at DESC`
	return summarized, pending
}
