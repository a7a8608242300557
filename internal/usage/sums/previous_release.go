package sums

// Release bd264b0 reads usage_rollups, so they are written for as long as it may serve beside this one, which never reads them.
// The next release can delete this file, and drop the table.

import (
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/usage"
)

// RollupGrains are the lengths of rollups, longest first.
var RollupGrains = []time.Duration{Day, time.Hour, Quarter}

// RollupDimensions are those that rollups are split by.
var RollupDimensions = usage.Dimensions(0).With(usage.User).With(usage.EventType)

var addsToRollups = AddsOnConflict("grain, starts_at, " + RollupDimensions.Columns())

func queueRollups(batch *pgx.Batch, workspaceID uuid.UUID, pending []Addition) {
	type rollup struct {
		Addition
		grain int64
	}
	sums := slices.Clone(pending)
	for i, sum := range sums {
		sums[i].Key = usage.Key{usage.User: sum.Key[usage.User], usage.EventType: sum.Key[usage.EventType]}
	}
	rollups := make([]rollup, 0, len(RollupGrains))
	for _, grain := range slices.Backward(RollupGrains) {
		sums = merged(slices.Values(sums), grain)
		for _, sum := range sums {
			rollups = append(rollups, rollup{sum, Seconds(grain)})
		}
	}
	insert := usage.NewInsert(workspaceID, rollups)
	insert.Set("grain", usage.Values(insert, "bigint", func(r *rollup) int64 { return r.grain }))
	setSums(insert, RollupDimensions, func(r *rollup) *Addition { return &r.Addition })
	insert.Queue(batch, "usage_rollups AS s", addsToRollups)
}
