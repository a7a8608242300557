package report

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// seriesPart is one statement towards a workspace's series: for all its groups, for those that top keeps, or for the rest.
type seriesPart struct {
	workspace *workspaceReport
	series    SeriesRequest
	slots     []*slot
	query     sums.Query
	isRest    bool
	buckets   []*Bucket
}

func (r *reader) seriesParts(w *workspaceReport) (parts []*seriesPart) {
	for _, series := range r.request.Series {
		slots := slices.DeleteFunc(slices.Clone(r.slots[series]), func(s *slot) bool { return !w.activity.mayHaveUsage(series, s) })
		add := func(query sums.Query, isRest bool) {
			if len(slots) > 0 {
				parts = append(parts, &seriesPart{workspace: w, series: series, slots: slots, query: query, isRest: isRest})
			}
		}
		if series.Top == 0 {
			add(r.query(w, series.groupBy), false)
			continue
		}
		// The rest starts out as each interval's whole usage, which is far less to read than its groups.
		add(r.query(w, 0), true)
		for _, query := range narrowedTo(w.Report.totals[series.keptGroups()].Nodes, r.query(w, series.groupBy)) {
			add(query, false)
		}
	}
	return parts
}

// narrowedTo returns at most two queries that read just some of a query's groups.
// The usage without a token gets its own, since it can be anyone's, but has smaller summaries.
func narrowedTo(kept []*Total, all sums.Query) []sums.Query {
	named, tokenless := all, all
	tokenless.Match = all.Match.And(usage.AccessToken, "")
	var users []string
	usersKnown := true
	for _, total := range kept {
		switch {
		case all.GroupBy.Has(usage.User):
			users = append(users, total.key[usage.User])
		case all.GroupBy.Has(usage.AccessToken) && total.key[usage.AccessToken] == "":
			tokenless.Groups = append(tokenless.Groups, total.key)
			continue
		case total.onlyUser != nil:
			users = append(users, *total.onlyUser)
		default:
			usersKnown = false
		}
		named.Groups = append(named.Groups, total.key)
	}
	if usersKnown {
		slices.Sort(users)
		named.Users = slices.Compact(users)
	}
	return slices.DeleteFunc([]sums.Query{named, tokenless}, func(q sums.Query) bool { return q.Groups == nil })
}

// queueRead has the batch read the part's buckets. It stops at one more than the most that are wanted.
func (p *seriesPart) queueRead(batch *pgx.Batch, most int) {
	intervals := make([][]period.Period, len(p.slots))
	for i, slot := range p.slots {
		intervals[i] = slot.parts
	}
	params := usage.NewParams(p.workspace.id)
	statement := `SELECT n, ` + groupColumns + ` FROM (` + p.query.SQL(&params, intervals...) + `) AS buckets LIMIT ` + params.Add(most+1, "int")

	p.buckets = nil
	var position int
	var row groupRow
	batch.Queue(statement, params...).Query(postgres.ForEachRow(row.targets(&position), func() {
		bucket := &Bucket{Start: p.slots[position-1].start, IsRest: p.isRest}
		bucket.GroupKey, bucket.Sum = row.read()
		p.buckets = append(p.buckets, bucket)
	}))
}

// readSeries needs the totals, for the groups to keep. It reads all parts in one round trip, each within an equal share of the budget.
// A part that needs more is read again, within what the earlier ones have left.
func (r *reader) readSeries(ctx context.Context, tx pgx.Tx) error {
	var parts []*seriesPart
	for _, w := range r.workspaces {
		if w.Refusal == nil {
			parts = append(parts, r.seriesParts(w)...)
		}
	}
	if len(parts) == 0 {
		return nil
	}
	share := r.bucketsLeft() / len(parts)
	var batch pgx.Batch
	for _, part := range parts {
		part.queueRead(&batch, share)
	}
	if err := tx.SendBatch(ctx, &batch).Close(); err != nil {
		return err
	}

	for _, part := range parts {
		left := r.bucketsLeft()
		if len(part.buckets) > share && left > share {
			var again pgx.Batch
			part.queueRead(&again, left)
			if err := tx.SendBatch(ctx, &again).Close(); err != nil {
				return err
			}
		}
		r.budget.fields += len(part.buckets) * r.request.FieldsInBucket
		if len(part.buckets) > left {
			part.workspace.Refusal = errTooManyBuckets
		}
		series := part.workspace.Report.series
		series[part.series] = append(series[part.series], part.buckets...)
	}
	for _, w := range r.workspaces {
		if w.Refusal != nil {
			continue
		}
		for request, series := range w.Report.series {
			w.Report.series[request] = finishSeries(series)
		}
	}
	return nil
}

func (r *reader) bucketsLeft() int {
	return max(MaxReportFields-r.budget.fields, 0) / r.request.FieldsInBucket
}
