package report

import (
	"time"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// maxBlindLookUps is the most that a series spends on intervals without first finding out which of them have usage.
const maxBlindLookUps = 200

// activity holds, for a grain, the starts in Unix time of the hours or days of UTC in which a workspace has usage.
// One range scan finds them, so that a long series need not look up its empty intervals one by one.
type activity map[time.Duration]map[int64]bool

func (s SeriesRequest) activityGrain() time.Duration {
	if s.Interval == Hour {
		return time.Hour
	}
	return sums.Day
}

// queueFindActivity has the batch fill the workspace's activity, for the grains of the long series.
func (r *reader) queueFindActivity(batch *pgx.Batch, w *workspaceReport) {
	w.activity = activity{}
	for series, slots := range r.slots {
		grain := series.activityGrain()
		if len(slots)*(1+series.Top) <= maxBlindLookUps || w.activity[grain] != nil || w.backfilling {
			continue
		}
		w.activity[grain] = map[int64]bool{}
		params := usage.NewParams(w.id)
		statement := sums.ActiveStarts(&params, grain, r.request.Filter.within, r.request.Filter.match)
		var start time.Time
		batch.Queue(statement, params...).Query(postgres.ForEachRow([]any{&start}, func() { w.activity[grain][start.Unix()] = true }))
	}
}

// mayHaveUsage is false only for an interval that is certain to be empty.
func (a activity) mayHaveUsage(series SeriesRequest, interval *slot) bool {
	grain := series.activityGrain()
	active, known := a[grain]
	if !known {
		return true
	}
	for _, part := range interval.parts {
		for start := part.Start.Truncate(grain); start.Before(part.End); start = start.Add(grain) {
			if active[start.Unix()] {
				return true
			}
		}
	}
	return false
}
