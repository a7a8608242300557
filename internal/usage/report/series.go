package report

import (
	"cmp"
	"slices"
	"time"

	"workspaced/internal/fault"
)

const maxTop = 100

// SeriesRequest says how to cut a report into buckets.
type SeriesRequest struct {
	Interval Interval
	TimeZone string
	Top      int // 0 keeps every group
	order
}

// NewSeriesRequest checks a series' arguments, as the API has them.
func NewSeriesRequest(interval Interval, timeZone string, groupBy []Group, top *int, orderBy Measure) (SeriesRequest, error) {
	request := SeriesRequest{Interval: interval, TimeZone: timeZone, order: order{groupBy: dimensionsOf(groupBy)}}
	if top != nil && (*top < 1 || *top > maxTop) {
		return request, fault.BadInput("top", "top must be from 1 to %d, not %d.", maxTop, *top)
	}
	if top != nil && len(groupBy) > 0 {
		request.Top, request.byEvents = *top, orderBy == Events
	}
	return request, nil
}

func (s SeriesRequest) keptGroups() TotalsRequest { return TotalsRequest{order: s.order, first: s.Top} }

// Bucket is the usage in one interval, of one group or of all that top left out.
type Bucket struct {
	GroupKey
	Sum
	Start  time.Time
	IsRest bool
}

// finishSeries takes the kept groups out of each interval's rest, and orders the buckets: by start, then by group, with the rest last.
func finishSeries(buckets []*Bucket) []*Bucket {
	place := func(b *Bucket) int {
		if b.IsRest {
			return 1
		}
		return 0
	}
	slices.SortFunc(buckets, func(a, b *Bucket) int {
		return cmp.Or(a.Start.Compare(b.Start), place(a)-place(b), a.key.Compare(b.key))
	})
	var rest *Bucket
	for _, bucket := range slices.Backward(buckets) {
		if bucket.IsRest {
			rest = bucket
		} else if rest != nil {
			rest.subtract(bucket.Sum)
		}
	}
	return slices.DeleteFunc(buckets, func(b *Bucket) bool { return b.Events == 0 })
}
