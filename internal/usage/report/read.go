package report

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// Result is one workspace's report, or why there is none: the budget has no room for it, or it needs purged events.
type Result struct {
	Report  *Report
	Refusal error
}

// Reports sums each workspace's usage, from one snapshot.
func (s *Service) Reports(ctx context.Context, standings []*access.Standing, request Request, budget *Budget) ([]Result, error) {
	ids, err := access.WorkspaceIDs(standings, access.ViewResources)
	if err != nil {
		return nil, err
	}
	if budget.isSpent() {
		return nil, errTooManyReports
	}
	r := reader{request: request, budget: budget}
	intervals, err := r.cutSeries()
	if err != nil {
		budget.fields += fieldsForReport
		return nil, err
	}
	results := make([]Result, len(ids))
	for i, id := range ids {
		if results[i].Refusal = budget.admit(intervals, request.rankings()); results[i].Refusal == nil {
			results[i].Report = &Report{standing: *standings[i], series: map[SeriesRequest][]*Bucket{}, totals: map[TotalsRequest]*TotalsPage{}}
			r.workspaces = append(r.workspaces, &workspaceReport{id: id, Result: &results[i]})
		}
	}
	if len(r.workspaces) == 0 {
		budget.exhaust()
		return results, nil
	}

	err = pgx.BeginTxFunc(ctx, s.db.Pool, pgx.TxOptions{BeginQuery: postgres.BeginSnapshot}, func(tx pgx.Tx) error { return r.read(ctx, tx) })
	if err != nil {
		return nil, fmt.Errorf("report usage: %w", err)
	}
	for i := range results {
		if results[i].Refusal != nil {
			results[i].Report = nil
		}
	}
	return results, nil
}

// reader answers one request for several workspaces.
type reader struct {
	request    Request
	budget     *Budget
	slots      map[SeriesRequest][]*slot
	workspaces []*workspaceReport // those for which the budget has room
}

// workspaceReport is a result while it is being read.
type workspaceReport struct {
	*Result
	id          uuid.UUID
	backfilling bool
	purgedEdges []raggedEdge
	activity    activity
}

// query returns the sums that the request's filter picks in a workspace.
func (r *reader) query(w *workspaceReport, groupBy usage.Dimensions) sums.Query {
	match := r.request.Filter.match
	query := sums.Query{Match: match, GroupBy: groupBy, FromEvents: w.backfilling}
	if match.On.Has(usage.User) {
		query.Users = []string{match.Values[usage.User]}
	}
	return query
}

// cutSeries returns how many intervals the series span together, empty ones included.
// With top, an interval is summed once for each kept group and once for the rest.
func (r *reader) cutSeries() (intervals int, err error) {
	r.slots = map[SeriesRequest][]*slot{}
	for _, series := range r.request.Series {
		zone, err := loadZone(series.TimeZone)
		if err != nil {
			return 0, err
		}
		if r.slots[series], err = cutIntoSlots(r.request.Filter.within, series.Interval, zone); err != nil {
			return 0, err
		}
		intervals += len(r.slots[series]) * (1 + series.Top)
		if intervals > maxReportIntervals {
			break // The budget refuses it already.
		}
	}
	return intervals, nil
}

// read takes three round trips, however many workspaces there are. Each needs the answers of the one before.
func (r *reader) read(ctx context.Context, tx pgx.Tx) error {
	ids := make([]uuid.UUID, len(r.workspaces))
	for i, w := range r.workspaces {
		ids[i] = w.id
	}
	var state, totals pgx.Batch
	state.Queue("SELECT " + postgres.PlanIndexOrder)
	backfilling := sums.QueueBackfilling(&state, ids...)
	r.queueFindPurgedEdges(&state, ids)
	if err := tx.SendBatch(ctx, &state).Close(); err != nil {
		return err
	}

	for _, w := range r.workspaces {
		w.backfilling = backfilling[w.id]
		r.queueCheckPurgedEdges(&totals, w)
		r.queueFindActivity(&totals, w)
		r.queueReadTotals(&totals, w)
	}
	if err := tx.SendBatch(ctx, &totals).Close(); err != nil {
		return err
	}
	for _, w := range r.workspaces {
		w.Report.finishTotals()
	}
	return r.readSeries(ctx, tx)
}
