package sums

import (
	"strings"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
)

// Query says which of a workspace's usage to add up, and what to split it by.
type Query struct {
	Match   usage.Match
	GroupBy usage.Dimensions
	// Groups, unless nil, are the only ones wanted.
	Groups []usage.Key
	// Users, unless nil, lists all who have the wanted usage. Summaries are ordered by user, so then only theirs are read.
	Users []string
	// FromEvents is set for a workspace that is Backfilling.
	FromEvents bool
}

// SQL returns a statement, to be run with postgres.PlanIndexOrder, whose params were started by usage.NewParams.
//
// It has a row for each interval and each group with usage in it. The columns are n, which numbers the intervals from 1, a column for each
// dimension, events, quantity and only_user. That names the one user of an access token's group, and is otherwise NULL.
// It adds up one interval after another, so a LIMIT ends the work and not only the answer.
func (q Query) SQL(params *postgres.Params, intervals ...[]period.Period) string {
	grains := Grains
	if q.FromEvents {
		grains = nil
	}
	spans := cutIntoSpans(intervals, grains)

	columns := usage.AllDimensions.SQL(func(d usage.Dimension) string {
		if q.GroupBy.Has(d) {
			return d.Column()
		}
		return d.None() + " AS " + d.Column()
	})
	onlyUser, groupBy := "NULL::text", ""
	if q.GroupBy.Has(usage.AccessToken) && !q.GroupBy.Has(usage.User) && !q.fitsTypeSummaries() {
		onlyUser = "CASE WHEN min(user_id) = max(user_id) THEN min(user_id) END"
	}
	if q.GroupBy != 0 {
		groupBy = "GROUP BY " + q.GroupBy.Columns()
	}
	// Each OFFSET 0 keeps a look-up inside its loop, whatever the statistics say.
	return `
		SELECT target.n, grouped.* FROM ` + spans.intervalTable(params) + `, LATERAL (
			SELECT ` + strings.Join(columns, ", ") + `, sum(events)::bigint AS events, sum(quantity) AS quantity, ` + onlyUser + ` AS only_user
			FROM ` + spans.spanTable(params) + `, LATERAL (
				` + q.summaries(params) + `
				UNION ALL ` + q.pending(params) + `
				UNION ALL ` + q.events(params) + `
				OFFSET 0
			) AS part
			` + groupBy + ` HAVING sum(events) > 0` + q.isWantedGroup(params) + `
		) AS grouped`
}

const inSpan = usage.InWorkspace + ` AND span.grain > 0 AND starts_at >= span.starts_at AND starts_at < span.ends_at`

// fitsTypeSummaries reports whether the smallest table has the answer. Beside each event type's total, it has that of the events without a token.
func (q Query) fitsTypeSummaries() bool {
	needed := (q.GroupBy | q.Match.On).Without(usage.EventType)
	if q.isTokenless() {
		needed = needed.Without(usage.AccessToken)
	}
	return needed == 0
}

func (q Query) isTokenless() bool {
	return q.Match.On.Has(usage.AccessToken) && q.Match.Values[usage.AccessToken] == ""
}

// summaries selects a span's summaries. The type summaries tell which starts and event types are present,
// so that one type, or one user, is found in the far larger summaries without reading the others.
func (q Query) summaries(params *postgres.Params) string {
	types := `usage_type_summaries WHERE ` + inSpan + ` AND grain = span.grain` + q.Match.OnlyIn(usage.EventType).Conditions(params, usage.Dimension.Column)
	if q.Groups != nil && q.GroupBy.Has(usage.EventType) {
		types += ` AND ` + q.isAmongGroups(params, usage.Dimensions(0).With(usage.EventType))
	}
	if q.fitsTypeSummaries() {
		columns := usage.AllDimensions.SQL(func(d usage.Dimension) string {
			if d == usage.EventType {
				return d.Column()
			}
			return d.None() + " AS " + d.Column()
		})
		sums := "events, quantity"
		if q.isTokenless() {
			sums = "tokenless_events AS events, tokenless_quantity AS quantity"
		}
		return `SELECT ` + strings.Join(columns, ", ") + `, ` + sums + ` FROM ` + types
	}

	eachUser, ofUser := "", ""
	if q.Users != nil {
		eachUser, ofUser = `unnest(`+params.Add(q.Users, "text[]")+`) AS wanted (user_id), `, ` AND user_id = wanted.user_id`
	}
	return `
		SELECT summary.* FROM (SELECT starts_at, event_type FROM ` + types + ` OFFSET 0) AS present, ` + eachUser + `LATERAL (
			SELECT ` + usage.AllDimensions.Columns() + `, events, quantity FROM usage_summaries
			WHERE ` + usage.InWorkspace + ` AND grain = span.grain AND starts_at = present.starts_at AND event_type = present.event_type` +
		ofUser + q.Match.Conditions(params, usage.Dimension.Column) + ` OFFSET 0
		) AS summary`
}

func (q Query) pending(params *postgres.Params) string {
	return `SELECT ` + usage.AllDimensions.Columns() + `, events, quantity FROM usage_pending WHERE ` + inSpan + q.Match.Conditions(params, usage.Dimension.Column)
}

func (q Query) events(params *postgres.Params) string {
	return `
		SELECT ` + strings.Join(usage.AllDimensions.SQL(usage.Dimension.OfEvent), ", ") + `, 1::bigint, quantity::numeric FROM usage_events
		WHERE ` + usage.InWorkspace + ` AND span.grain = 0 AND occurred_at >= span.starts_at AND occurred_at < span.ends_at` +
		q.Match.Conditions(params, usage.Dimension.OfEvent)
}

// isWantedGroup picks the groups out of rows that are read once for all of them.
func (q Query) isWantedGroup(params *postgres.Params) string {
	if q.Groups == nil {
		return ""
	}
	return ` AND ` + q.isAmongGroups(params, q.GroupBy)
}

// isAmongGroups is a condition that some columns have the values of one of the wanted groups.
// IS TRUE keeps it a look-up in a hash table. As a join, it could scan the rows once for each group.
func (q Query) isAmongGroups(params *postgres.Params, dimensions usage.Dimensions) string {
	lists := dimensions.SQL(func(d usage.Dimension) string {
		values := make([]string, len(q.Groups))
		for i, group := range q.Groups {
			values[i] = group.Stored(d)
		}
		return d.FromText(`unnest(` + params.Add(values, "text[]") + `)`)
	})
	return `((` + dimensions.Columns() + `) IN (SELECT ` + strings.Join(lists, ", ") + `)) IS TRUE`
}
