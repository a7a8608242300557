package main

import (
	"context"
	"fmt"
	"slices"
	"time"
)

// round is what one side did in one stretch of load.
type round struct {
	count     int
	elapsed   time.Duration
	latencies []time.Duration
	cpu       cpuTime
	// databaseCPU is the part of PostgreSQL's time that went to the server's own database.
	databaseCPU time.Duration
	peakRSS     int // of workspaced, in bytes; 0 for a peer and for the previous release
}

func (r round) rate() float64 { return float64(r.count) / r.elapsed.Seconds() }

// A runner keeps so many connections busy for a time. It fails if any answer was wrong.
type runner func(ctx context.Context, connections int, length time.Duration) (round, error)

// side is one half of a comparison. Sides with the same name are set up, warmed up and probed once for all rows.
type side struct {
	name  string
	setUp func(context.Context, *stage) (runner, error)
	// connections is 0 for the side's best number.
	connections int
	// settle is how long the server goes on working after a round, which must not slow the other side's.
	settle time.Duration
	// needsNode marks a peer that -no-node leaves out.
	needsNode bool
}

func (sd side) onNode() side {
	sd.needsNode = true
	return sd
}

func (sd side) onOneConnection() side {
	sd.connections = 1
	return sd
}

// readySide is a side that is warm, and knows its number of connections.
type readySide struct {
	side
	run runner
}

func (s *stage) ready(ctx context.Context, sd side) (readySide, error) {
	run, err := once(s, "warm "+sd.name, func() (runner, error) {
		run, err := sd.setUp(ctx, s)
		if err != nil {
			return nil, err
		}
		connections := sd.connections
		if connections == 0 {
			connections = s.connections[len(s.connections)/2]
		}
		_, err = run(ctx, connections, s.warmUp)
		return run, err
	})
	if err == nil && sd.connections == 0 {
		sd.connections, err = once(s, "probe "+sd.name, func() (int, error) { return s.bestConnections(ctx, sd, run) })
	}
	if err != nil {
		return readySide{}, fmt.Errorf("prepare %s: %w", sd.name, err)
	}
	return readySide{sd, run}, nil
}

// bestConnections tries each number briefly, and the best two again, so that one disturbed try does not decide.
func (s *stage) bestConnections(ctx context.Context, sd side, run runner) (int, error) {
	if len(s.connections) == 1 {
		return s.connections[0], nil
	}
	rates, ranked := map[int]int{}, slices.Clone(s.connections)
	for _, candidates := range []int{len(ranked), 2} {
		for _, connections := range ranked[:candidates] {
			measured, err := run(ctx, connections, s.probe)
			if err != nil {
				return 0, fmt.Errorf("with %d connections: %w", connections, err)
			}
			rates[connections] = max(rates[connections], int(measured.rate()))
		}
		slices.SortStableFunc(ranked, func(a, b int) int { return rates[b] - rates[a] })
	}
	note("%s: calls a second by connections: %v", sd.name, rates)
	return ranked[0], pause(ctx, sd.settle)
}

func (sd readySide) round(ctx context.Context, length time.Duration) (round, error) {
	measured, err := sd.run(ctx, sd.connections, length)
	if err != nil {
		return measured, fmt.Errorf("%s: %w", sd.name, err)
	}
	if len(measured.latencies) == 0 {
		return measured, fmt.Errorf("%s completed too few calls: try longer rounds", sd.name)
	}
	return measured, pause(ctx, sd.settle)
}

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-time.After(length):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
