package main

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"workspaced/internal/e2e/release"
	"workspaced/internal/postgres"
	"workspaced/internal/token"
)

// Every workspace has a quota on the event type that is consumed, too large to fill.
const plans = "default: metered\nplans:\n- {id: metered, name: Metered, limits: {execution: 1000000000000}}\n"

// storingTimesOfUse is how long a server works on after a load with access tokens.
const storingTimesOfUse = token.FlushInterval + 300*time.Millisecond

// target says which binary runs on how much data. Each has a database of its own.
type target struct {
	name   string
	scale  int    // 1 is 8,000 users
	commit string // empty for the binary that is being measured
}

var (
	base    = target{name: "base", scale: 1}
	tenfold = target{name: "tenfold", scale: 10}
)

// deployment is `workspaced serve` on a seeded database.
type deployment struct {
	*dataset
	*server
	name        string
	databaseURL string
	pool        *pgxpool.Pool
	usageHeld   string // the name under which holdUsage last filled the table
}

func (s *stage) deployment(ctx context.Context, t target) (*deployment, error) {
	return once(s, "deployment "+t.name, func() (_ *deployment, err error) {
		binary := s.binary
		if t.commit != "" {
			note("building commit %s, unless it is cached", t.commit)
			if binary, err = release.Binary(ctx, t.commit); err != nil {
				return nil, err
			}
		}
		d := &deployment{name: t.name, databaseURL: s.postgres.URL(t.name)}
		if d.dataset, err = once(s, fmt.Sprint("dataset ", t.scale), func() (*dataset, error) { return newDataset(t.scale), nil }); err != nil {
			return nil, err
		}
		if d.pool, err = s.createDatabase(ctx, t.name); err != nil {
			return nil, err
		}
		if d.server, err = s.serve(ctx, t.name, binary, t.name); err != nil {
			return nil, err
		}
		d.ours = t.commit == ""
		return d, d.store(ctx, d.pool)
	})
}

// serve starts a replica on a database.
func (s *stage) serve(ctx context.Context, name, binary, database string) (*server, error) {
	replica, err := s.start(ctx, name, []string{binary, "serve"}, "DATABASE_URL="+s.postgres.URL(database), "RATE_LIMIT=0",
		"AUTH0_DOMAIN="+s.issuer.URL(), "AUTH0_AUDIENCE="+s.issuer.Audience(), "PLANS_FILE="+filepath.Join(s.dir, "plans.yaml"))
	if err == nil {
		replica.database = database
	}
	return replica, err
}

// side makes a side of a load on this target.
func (t target) side(name string, setUp func(context.Context, *stage, *deployment) (runner, error)) side {
	return side{name: name + " on " + t.name, setUp: func(ctx context.Context, s *stage) (runner, error) {
		d, err := s.deployment(ctx, t)
		if err != nil {
			return nil, err
		}
		return setUp(ctx, s, d)
	}}
}

// tokenSide is side for a load that presents many access tokens.
func (t target) tokenSide(name string, setUp func(context.Context, *stage, *deployment) (runner, error)) side {
	sd := t.side(name, setUp)
	sd.settle = storingTimesOfUse
	return sd
}

// forgetUsage keeps the counters' rows, which a workspace makes only once in a period.
func (d *deployment) forgetUsage(ctx context.Context) error {
	d.usageHeld = ""
	return execAll(ctx, d.pool, "TRUNCATE usage_events, usage_rollups, usage_pending, usage_summaries, usage_type_summaries",
		"UPDATE usage_counters SET used = 0 WHERE used > 0")
}

// holdUsage replaces the usage events with those that fill stores, unless it did so last.
// Other rows empty the table, so a load that reads it calls this before each round.
func (d *deployment) holdUsage(ctx context.Context, name string, fill func() error) error {
	if d.usageHeld == name {
		return nil
	}
	if err := d.forgetUsage(ctx); err != nil {
		return err
	}
	if err := fill(); err != nil {
		return err
	}
	d.usageHeld = name
	return execAll(ctx, d.pool, "VACUUM ANALYZE usage_events")
}

// holdEventsOf gives one workspace so many events. An event's quantity is its position, counted from the oldest.
func (d *deployment) holdEventsOf(ctx context.Context, w *space, events int) error {
	return d.holdUsage(ctx, fmt.Sprint(events, " events of ", w.id), func() error {
		start, workspaceID := time.Now().AddDate(0, 0, -30), [16]byte(uuid.MustParse(w.id))
		return table{"usage_events", []string{"workspace_id", "occurred_at", "id", "quantity", "event_type", "sender_id"}, events, func(i int) []any {
			return []any{workspaceID, start.Add(time.Duration(i) * time.Second), [16]byte(postgres.NewID()), i + 1, "execution", ""}
		}}.copyInto(ctx, d.pool)
	})
}
