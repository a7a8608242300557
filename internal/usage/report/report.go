package report

import (
	"maps"
	"slices"

	"workspaced/internal/access"
	"workspaced/internal/usage"
)

// Request lists all that is wanted of a report, so that one snapshot can answer it.
type Request struct {
	Filter           Filter
	Sum, UniqueUsers bool
	Totals           []TotalsRequest
	Series           []SeriesRequest
	// FieldsInBucket is the most that the answer writes for one bucket, which counts against the Budget.
	FieldsInBucket int
}

// rankings counts the parts that rank the groups of the whole range.
func (r Request) rankings() int {
	count := len(r.Totals)
	for _, series := range r.Series {
		if series.Top > 0 {
			count++
		}
	}
	return count
}

// Report is exact, and includes every event that was acknowledged before it was asked for.
type Report struct {
	Sum
	UniqueUsers int

	standing access.Standing
	series   map[SeriesRequest][]*Bucket
	totals   map[TotalsRequest]*TotalsPage
}

// Series returns one of the series that the report was asked for, oldest first.
func (r *Report) Series(interval Interval, timeZone string, groupBy []Group, top *int, orderBy Measure) ([]*Bucket, error) {
	request, err := NewSeriesRequest(interval, timeZone, groupBy, top, orderBy)
	return r.series[request], err
}

// Page returns one of the pages of totals that the report was asked for.
func (r *Report) Page(request TotalsRequest) *TotalsPage { return r.totals[request] }

// UserIDs lists the users that the buckets name.
func (r *Report) UserIDs() []string {
	named := map[string]bool{}
	for _, series := range r.series {
		for _, bucket := range series {
			named[bucket.key[usage.User]] = true
		}
	}
	delete(named, "")
	return slices.Collect(maps.Keys(named))
}
