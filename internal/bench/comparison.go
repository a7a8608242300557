package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"
)

// comparison is a row of two sides. Its targets are for our rate divided by the other side's.
type comparison struct {
	name        string
	ours, other side
	must, aim   float64
	isShape     bool // whether it counts towards the range over all shapes of query
}

// atScale requires that ten times the data slows a load only a little.
func atScale(name string, work func(target) side) comparison {
	return comparison{name: "tenfold data: " + name, ours: work(tenfold), other: work(base), must: 0.8, aim: 0.95}
}

func (c comparison) title() string { return c.name }

func (comparison) columns() []string {
	return []string{
		"Work / beside", "Ratio (spread)", "Must, aim", "Connections: ours, beside", "Ours: calls/s, p50, p99 ms", "Beside: calls/s, p50, p99 ms",
		"CPU µs a call, server + PostgreSQL: ours, beside", "Peak MB",
	}
}

func (c comparison) needsNode() bool { return c.other.needsNode }

func (c comparison) measure(ctx context.Context, s *stage) (_ result, err error) {
	var sides [2]readySide
	for i, sd := range []side{c.ours, c.other} {
		if sides[i], err = s.ready(ctx, sd); err != nil {
			return result{}, err
		}
	}

	rounds, ratios, err := s.inTurns(ctx, c.name, sides)
	if err != nil {
		return result{}, err
	}
	peak := 0
	for _, measured := range slices.Concat(rounds[:]...) {
		peak = max(peak, measured.peakRSS)
	}

	ratio := quantile(ratios, 0.5)
	measured := result{short: ratio < c.must, cells: []string{
		withSpread(ratios),
		targetRatio(c.must) + ", " + targetRatio(c.aim),
		fmt.Sprintf("%d, %d", sides[0].connections, sides[1].connections),
		summary(rounds[0]), summary(rounds[1]),
		cpuPerCall(rounds[0]) + ", " + cpuPerCall(rounds[1]),
		fmt.Sprint(peak / megabyte),
	}}
	if c.isShape {
		measured.shapeRatio = ratio
	}
	return measured, nil
}

// inTurns alternates the sides, so that both see the same drift of the machine. It also returns the ratio of their rates in each pair of rounds.
func (s *stage) inTurns(ctx context.Context, name string, sides [2]readySide) (rounds [2][]round, ratios []float64, _ error) {
	for n := range s.rounds {
		for _, i := range []int{n % 2, 1 - n%2} {
			measured, err := sides[i].round(ctx, s.round)
			if err != nil {
				return rounds, nil, err
			}
			rounds[i] = append(rounds[i], measured)
		}
		ratios = append(ratios, rounds[0][n].rate()/rounds[1][n].rate())
		progress(name, n+1, s.rounds)
	}
	return rounds, ratios, nil
}

func withSpread(ratios []float64) string {
	return fmt.Sprintf("%.2f (%.2f–%.2f)", quantile(ratios, 0.5), slices.Min(ratios), slices.Max(ratios))
}

func targetRatio(ratio float64) string {
	if ratio == 0 {
		return "–"
	}
	return fmt.Sprint(ratio)
}

func summary(rounds []round) string {
	var latencies []time.Duration
	for _, r := range rounds {
		latencies = append(latencies, r.latencies...)
	}
	return fmt.Sprintf("%.0f, %.2f, %.1f", medianRate(rounds), milliseconds(quantile(latencies, 0.5)), milliseconds(quantile(latencies, 0.99)))
}

func medianRate(rounds []round) float64 {
	var rates []float64
	for _, r := range rounds {
		rates = append(rates, r.rate())
	}
	return quantile(rates, 0.5)
}

func cpuPerCall(rounds []round) string {
	var server, postgres time.Duration
	var calls float64
	for _, r := range rounds {
		server, postgres, calls = server+r.cpu.server, postgres+r.cpu.postgres, calls+float64(r.count)
	}
	if server+postgres == 0 {
		return "–"
	}
	return fmt.Sprintf("%.0f + %.0f", float64(server.Microseconds())/calls, float64(postgres.Microseconds())/calls)
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

// quantile sorts the values, and takes the lower of two that are equally near.
func quantile[T cmp.Ordered](values []T, q float64) T {
	slices.Sort(values)
	return values[int(q*float64(len(values)-1))]
}
