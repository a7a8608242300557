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

type rollup struct {
	Addition
	grain int64
}

var addToRollups = usage.Insert[rollup]{
	Table: "usage_rollups AS s",
	Columns: append(sumColumns(RollupDimensions, func(r *rollup) *Addition { return &r.Addition }),
		usage.NewColumn("grain", "bigint", func(r *rollup) int64 { return r.grain })),
	OnConflict: AddsOnConflict("grain, " + Key(RollupDimensions)),
}

func queueRollups(batch *pgx.Batch, workspaceID uuid.UUID, pending []Addition) {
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
	addToRollups.Queue(batch, workspaceID, rollups)
}
