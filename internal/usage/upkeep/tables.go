package upkeep

import (
	"fmt"
	"time"

	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// rowSet is some of a workspace's rows in one table, which an index holds in order of time.
type rowSet struct {
	table     string
	condition string // may be "true"
	key       string // the index's other columns, with the time first
}

var (
	events       = rowSet{"usage_events", "true", "occurred_at, id"}
	reservations = rowSet{"usage_reservations", "true", "settle_before, id"}
	draws        = rowSet{"usage_draws", "true", "starts_at, event_type"}
	pending      = rowSet{"usage_pending", "true", sums.Key(usage.AllDimensions)}

	summaries     = byGrain("usage_summaries", sums.Grains, usage.AllDimensions)
	typeSummaries = byGrain("usage_type_summaries", sums.Grains, usage.Dimensions(0).With(usage.EventType))
)

func byGrain(table string, grains []time.Duration, dimensions usage.Dimensions) (sets []rowSet) {
	for _, grain := range grains {
		sets = append(sets, rowSet{table, fmt.Sprint("grain = ", sums.Seconds(grain)), sums.Key(dimensions)})
	}
	return sets
}
