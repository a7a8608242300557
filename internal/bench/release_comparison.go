package main

import (
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"
)

// releaseRatio is how fast a load must be beside an earlier release.
const releaseRatio = 0.95

// releaseComparison is a row of the same load on this binary and on an earlier release.
//
// A shared machine's speed drifts by more than the 5% that matter here, and CPU time drifts with it. So besides
// taking turns, which gives their rates, both sides run at once, which gives their CPU for a call under the same conditions.
type releaseComparison struct {
	name        string
	ours, other side
}

func (c releaseComparison) title() string { return c.name }

func (releaseComparison) columns() []string {
	return []string{
		"Work / release", fmt.Sprint("Ratio, must be ", releaseRatio), "By rate (spread)", "By CPU (spread)", "Connections",
		"Calls/s: ours, the release's", "CPU µs a call, server + PostgreSQL: ours, the release's",
	}
}

func (c releaseComparison) measure(ctx context.Context, s *stage) (_ result, err error) {
	// Both sides store times of use after a round, so each disturbs the other alike, and neither waits.
	c.ours.settle, c.other.settle = 0, 0
	var sides [2]readySide
	if sides[0], err = s.ready(ctx, c.ours); err != nil {
		return result{}, err
	}
	c.other.connections = sides[0].connections // Calls share statements, so a call's CPU depends on their number.
	if sides[1], err = s.ready(ctx, c.other); err != nil {
		return result{}, err
	}

	inTurns, byRate, err := s.inTurns(ctx, c.name, sides)
	if err != nil {
		return result{}, err
	}
	atOnce, byCPU, err := s.atOnce(ctx, sides)
	if err != nil {
		return result{}, err
	}

	ratio, judge, cpuSpread := quantile(byRate, 0.5), "rate", "–"
	if len(byCPU) > 0 {
		cpuSpread = withSpread(byCPU)
		if !settles(byRate, releaseRatio) {
			ratio, judge = quantile(byCPU, 0.5), "CPU"
		}
	}
	return result{short: ratio < releaseRatio, cells: []string{
		fmt.Sprintf("%.2f by %s", ratio, judge), withSpread(byRate), cpuSpread, fmt.Sprint(sides[0].connections),
		fmt.Sprintf("%.0f, %.0f", medianRate(inTurns[0]), medianRate(inTurns[1])), cpuPerCall(atOnce[0]) + ", " + cpuPerCall(atOnce[1]),
	}}, nil
}

// settles reports whether at least three ratios all lie on one side of a limit, and farther from it than from each other.
func settles(ratios []float64, limit float64) bool {
	lowest, highest := slices.Min(ratios), slices.Max(ratios)
	spread := highest - lowest
	return len(ratios) >= 3 && (lowest-spread >= limit || highest+spread < limit)
}

// atOnce loads both sides together. It also returns the other side's CPU for a call divided by ours, for each round in which CPU could be read.
func (s *stage) atOnce(ctx context.Context, sides [2]readySide) (rounds [2][]round, ratios []float64, _ error) {
	for range s.rounds {
		var pair [2]round
		group, ctx := errgroup.WithContext(ctx)
		for i, sd := range sides {
			group.Go(func() (err error) {
				pair[i], err = sd.round(ctx, s.round)
				return err
			})
		}
		if err := group.Wait(); err != nil {
			return rounds, nil, err
		}
		var perCall [2]float64
		for i, measured := range pair {
			measured.cpu.postgres = measured.databaseCPU // The whole of PostgreSQL's includes the other side's.
			rounds[i], perCall[i] = append(rounds[i], measured), float64(measured.cpu.server+measured.cpu.postgres)/float64(measured.count)
		}
		if perCall[0] > 0 {
			ratios = append(ratios, perCall[1]/perCall[0])
		}
	}
	return rounds, ratios, nil
}
