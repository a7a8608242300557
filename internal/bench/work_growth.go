package main

import (
	"context"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"time"
)

func init() {
	register(otherSection, topOfBusyQuarter{}, duringDump{besidePrevious}, duringDump{previous})
}

// topOfBusyQuarter reads a series whose range ends among 200,000 events of the last minutes, in 120 groups.
type topOfBusyQuarter struct{}

func (topOfBusyQuarter) title() string { return "growth: a series that ends among 200,000 events" }

func (topOfBusyQuarter) columns() []string {
	return []string{"Work", "With top: 100, median ms", "Without top, median ms"}
}

func (topOfBusyQuarter) measure(ctx context.Context, s *stage) (result, error) {
	d, err := s.deployment(ctx, base)
	if err != nil {
		return result{}, err
	}
	const events = 200_000
	w, quarter := &d.spaces[0], time.Now().Add(-time.Hour).Truncate(15*time.Minute)
	err = d.holdUsage(ctx, "a busy quarter of an hour", func() error {
		_, err := d.pool.Exec(ctx, `
			INSERT INTO usage_events (workspace_id, occurred_at, id, quantity, event_type, user_id, access_token_id, sender_id)
			SELECT workspace_id, $2::timestamptz + n * interval '100 ms', gen_random_uuid(), 1, ($3::text[])[1 + n % 3], user_id, id, user_id
			FROM access_tokens, generate_series(1, $4::int) AS n WHERE workspace_id = $1 ORDER BY n`, w.id, quarter, eventTypes, events/len(d.tokensOf(w)))
		return err
	})
	if err != nil {
		return result{}, err
	}
	var measured result
	for _, top := range []string{"100", "null"} {
		body := fmt.Appendf(nil, `{"query":%s,"variables":{"id":%q,"from":%q,"to":%q}}`, quoted(`query($id: ID!, $from: DateTime!, $to: DateTime!) {
			workspace(id: $id) { usage(from: $from, to: $to) { events series(groupBy: [ACCESS_TOKEN, EVENT_TYPE], top: `+top+`) { quantity } } } }`),
			w.id, quarter.AddDate(0, 0, -30).Format(time.RFC3339), quarter.Add(14*time.Minute).Format(time.RFC3339))
		report := call{path: "/graphql", bearer: d.tokensOf(w)[0].secret, body: body, want: fmt.Appendf(nil, `"events":%d,`, events)}
		calls, err := d.runCalls(ctx, 9, func(c *call) { *c = report })
		if err != nil {
			return result{}, err
		}
		measured.cells = append(measured.cells, fmt.Sprintf("%.0f", milliseconds(quantile(calls.latencies, 0.5))))
	}
	return measured, nil
}

// runCalls makes so many calls, one after another.
func (s *server) runCalls(ctx context.Context, count int, next func(*call)) (round, error) {
	return s.runWhile(ctx, 1, func(c *call) bool {
		next(c)
		count--
		return count >= 0
	})
}

// duringDump consumes in one workspace, with a commit for each call, while a pg_dump holds its snapshot open.
// Every commit then leaves a version of the workspace's counter and sums that PostgreSQL may not clear away.
type duringDump struct{ target }

func (u duringDump) title() string {
	if u.commit == "" {
		return "growth: consumeUsage during a dump"
	}
	return "growth: consumeUsage during a dump, on " + u.commit
}

func (duringDump) columns() []string {
	return []string{"Work", "PostgreSQL's CPU µs a call: before", "In the first 4,000 calls", "In the second", "In the third", "After"}
}

func (u duringDump) measure(ctx context.Context, s *stage) (measured result, err error) {
	d, err := s.deployment(ctx, u.target)
	if err != nil {
		return result{}, err
	}
	if err := d.forgetUsage(ctx); err != nil {
		return result{}, err
	}
	load := usageLoad(d, d.tokensOf(&d.spaces[0])[:1], "consumeUsage", 1)
	consume := func(stretches int) {
		for i := 0; i < stretches && err == nil; i++ {
			var calls round
			if calls, err = d.runCalls(ctx, 4000, load.next); err == nil {
				measured.cells = append(measured.cells, fmt.Sprint(calls.databaseCPU.Microseconds()/int64(calls.count)))
			}
		}
	}
	consume(1)

	// Nothing reads the rest of its output meanwhile, so it lasts as a large dump would.
	dump := exec.CommandContext(ctx, filepath.Join(s.postgres.BinDir(), "pg_dump"), d.databaseURL)
	output, _ := dump.StdoutPipe() // It fails only for a command that has started, and then Start does too.
	if err := dump.Start(); err != nil {
		return result{}, err
	}
	if _, err := io.CopyN(io.Discard, output, 1); err != nil {
		return result{}, fmt.Errorf("pg_dump wrote nothing: %w", dump.Wait())
	}
	consume(3)
	if _, err := io.Copy(io.Discard, output); err != nil {
		return result{}, err
	}
	if err := dump.Wait(); err != nil {
		return result{}, fmt.Errorf("pg_dump: %w", err)
	}
	consume(1)
	return measured, err
}
