package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
)

const (
	diskEvents     = 120_000
	diskDays       = 30
	summaryTimeout = 5 * time.Minute
)

// The sums of an event cost less, the more events share them.
func init() { register(diskSection, diskUse{workspaces: 1}, diskUse{workspaces: 40}) }

// diskUse records a month of events through the API, and weighs the tables of usage once they are summarized.
// Each event has one of three types, a UUID for an idempotency key, and any of its workspace's 40 tokens.
type diskUse struct{ workspaces int }

func (u diskUse) title() string {
	return fmt.Sprintf("disk: %d events a day in a workspace", diskEvents/diskDays/u.workspaces)
}

func (diskUse) columns() []string {
	return []string{"Work", "Bytes for an event", "Its row", "Its indexes", "Its sums, with their indexes", "Of those, the rollups"}
}

func (u diskUse) measure(ctx context.Context, s *stage) (result, error) {
	d, err := s.deployment(ctx, target{name: fmt.Sprint("disk_", u.workspaces), scale: 1})
	if err != nil {
		return result{}, err
	}
	if err := u.record(ctx, d); err != nil {
		return result{}, err
	}
	if err := d.checkStored(ctx, diskEvents); err != nil {
		return result{}, err
	}
	if err := s.awaitSummaries(ctx, d); err != nil {
		return result{}, err
	}
	// Pending sums last for about a minute, so their table would not have grown with a real month's events.
	if err := execAll(ctx, d.pool, "TRUNCATE usage_pending", "VACUUM"); err != nil {
		return result{}, err
	}
	var total, rows, indexes, rollups int
	err = d.pool.QueryRow(ctx, `
		SELECT sum(pg_total_relation_size(tablename::regclass))::bigint,
			pg_table_size('usage_events'), pg_indexes_size('usage_events'), pg_total_relation_size('usage_rollups')
		FROM (SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' AND starts_with(tablename, 'usage_')) AS usage`).Scan(&total, &rows, &indexes, &rollups)
	var measured result
	for _, bytes := range []int{total, rows, indexes, total - rows - indexes, rollups} {
		measured.cells = append(measured.cells, fmt.Sprint(bytes/diskEvents))
	}
	return measured, err
}

// record sends the events day by day. Each batch comes from one token, and is spread over its day.
func (u diskUse) record(ctx context.Context, d *deployment) error {
	const batchEvents, day = 10, 24 * time.Hour
	const calls = diskEvents / batchEvents
	var tokens []accessToken
	for i := range u.workspaces {
		tokens = slices.Concat(tokens, d.tokensOf(&d.spaces[i]))
	}
	start, want := time.Now().Add(-diskDays*day), fmt.Appendf(nil, `"recorded":%d,`, batchEvents)
	var sent atomic.Int64
	_, err := d.runWhile(ctx, 4, func(c *call) bool {
		n := int(sent.Add(1))
		if n > calls {
			return false
		}
		progress(u.title(), n, calls)
		t, today := anyOf(tokens), start.Add(time.Duration((n-1)*diskDays/calls)*day)
		body := fmt.Appendf(c.body[:0], `{"query":%s,"variables":{"in":{"workspaceId":%q,"events":[`, recordQuery, t.member.space.id)
		for range batchEvents {
			body = fmt.Appendf(body, `{"eventType":%q,"idempotencyKey":%q,"timestamp":%q},`,
				*anyOf(eventTypes), uuid.NewString(), today.Add(rand.N(day)).Format(time.RFC3339))
		}
		*c = call{path: "/graphql", bearer: t.secret, body: append(body[:len(body)-1], "]}}}"...), want: want}
		return true
	})
	return err
}

// awaitSummaries starts another replica, which summarizes at once, and waits until no sum is pending.
func (s *stage) awaitSummaries(ctx context.Context, d *deployment) error {
	if _, err := s.serve(ctx, d.name+"-summarizer", s.binary, d.name); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, summaryTimeout)
	defer cancel()
	for {
		var pending bool
		if err := d.pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM usage_pending)`).Scan(&pending); err != nil {
			return fmt.Errorf("wait for the summaries: %w", err)
		}
		if !pending {
			return nil
		}
		time.Sleep(200 * time.Millisecond)
	}
}
