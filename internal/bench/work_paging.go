package main

import (
	"context"
	"fmt"
	"time"

	"workspaced/internal/postgres"
)

const (
	pagedEvents = 1_000_000
	pageSize    = 25
)

func init() {
	register(otherSection, comparison{name: "a million events, last page / first", ours: eventPage(base, "last").onOneConnection(), other: eventPage(base, "first").onOneConnection(), aim: 1})
}

// eventPage reads the first or the last page of one workspace's million events.
func eventPage(t target, which string) side {
	return t.side(which+" page", func(_ context.Context, _ *stage, d *deployment) (runner, error) {
		caller := d.tokens[0]
		return func(ctx context.Context, connections int, length time.Duration) (round, error) {
			if err := d.holdEventsOf(ctx, caller.member.space, pagedEvents); err != nil {
				return round{}, err
			}
			after, want := "null", fmt.Sprintf(`"nodes":[{"quantity":%d,`, pagedEvents)
			if which == "last" {
				var cursor postgres.Cursor
				err := d.pool.QueryRow(ctx, `SELECT occurred_at, id FROM usage_events WHERE workspace_id = $1 ORDER BY occurred_at OFFSET $2 LIMIT 1`,
					caller.member.space.id, pageSize).Scan(&cursor.Time, &cursor.ID)
				if err != nil {
					return round{}, err
				}
				after, want = quoted(cursor.String()), fmt.Sprintf(`"hasNextPage":false},"nodes":[{"quantity":%d,`, pageSize)
			}
			body := fmt.Appendf(nil, `{"query":%s,"variables":{"id":%q,"after":%s}}`, quoted(`query($id: ID!, $after: String) {
				workspace(id: $id) { usageEvents(after: $after) { pageInfo { hasNextPage } nodes { quantity id eventType timestamp } } } }`), caller.member.space.id, after)
			page := call{path: "/graphql", bearer: caller.secret, body: body, want: []byte(want)}
			return httpLoad{d.server, func(c *call) { *c = page }}.run(ctx, connections, length)
		}, nil
	})
}
