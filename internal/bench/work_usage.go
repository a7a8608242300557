package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"
)

const batchSize = 100

var (
	eventTypes   = []string{"execution", "storage", "transfer"}
	recordQuery  = quoted(`mutation($in: RecordUsageInput!) { recordUsage(input: $in) { recorded duplicates } }`)
	consumeQuery = quoted(`mutation($in: ConsumeUsageInput!) { consumeUsage(input: $in) { duplicate quota { remaining } } }`)
)

var (
	batches       = usageWork{name: "batches of 100", mutation: "recordUsage", events: batchSize}
	recordSpread  = usageWork{name: "recordUsage, spread", mutation: "recordUsage", events: 1}
	recordInOne   = usageWork{name: "recordUsage, one workspace", mutation: "recordUsage", events: 1, oneWorkspace: true}
	consumeSpread = usageWork{name: "consumeUsage, spread", mutation: "consumeUsage", events: 1}
	consumeInOne  = usageWork{name: "consumeUsage, one workspace", mutation: "consumeUsage", events: 1, oneWorkspace: true}

	usageWorks = []usageWork{batches, recordSpread, recordInOne, consumeSpread, consumeInOne}
)

func init() {
	register(usageSection,
		comparison{name: batches.name + " / pgbench insert", ours: batches.side(base), other: base.side("pgbench insert", pgbenchInsert), aim: 0.8},
		comparison{name: recordInOne.name + " / spread", ours: recordInOne.side(base), other: recordSpread.side(base), must: 0.5, aim: 1},
		comparison{name: consumeInOne.name + " / spread", ours: consumeInOne.side(base), other: consumeSpread.side(base), must: 0.5, aim: 1})
	for _, work := range usageWorks {
		register(tenfoldSection, atScale(work.name, work.side))
	}
}

// usageWork is a load of one mutation, with the tokens of all workspaces or of one.
type usageWork struct {
	name, mutation string
	events         int // in a call
	oneWorkspace   bool
}

// usageLoad sends events with fresh keys, as a list to recordUsage or alone to consumeUsage.
func usageLoad(d *deployment, tokens []accessToken, mutation string, events int) httpLoad {
	head, middle, tail := `{"query":`+recordQuery, `","events":[`, "]}}}"
	want := fmt.Appendf(nil, `{"recordUsage":{"recorded":%d,"duplicates":0}}`, events)
	if mutation == "consumeUsage" {
		head, middle, tail = `{"query":`+consumeQuery, `","event":`, "}}}"
		want = []byte(`{"consumeUsage":{"duplicate":false,"quota":{"remaining":`)
	}
	return httpLoad{d.server, func(c *call) {
		t, batch := anyOf(tokens), strconv.FormatInt(rand.Int64(), 10)
		body := append(c.body[:0], head+`,"variables":{"in":{"workspaceId":"`+t.member.space.id+middle...)
		for i := range events {
			for _, part := range []string{`{"eventType":"`, eventTypes[i%len(eventTypes)], `","quantity":1,"idempotencyKey":"`, batch, "-", strconv.Itoa(i), `"},`} {
				body = append(body, part...)
			}
		}
		c.path, c.bearer, c.workspaceID, c.body, c.want = "/graphql", t.secret, t.member.space.id, append(body[:len(body)-1], tail...), want
	}}
}

// side starts each round on empty tables, and ends it by counting what was stored.
func (w usageWork) side(t target) side {
	return t.tokenSide(w.name, func(_ context.Context, _ *stage, d *deployment) (runner, error) {
		tokens := d.tokens
		if w.oneWorkspace {
			tokens = d.tokensOf(&d.spaces[0])
		}
		load := usageLoad(d, tokens, w.mutation, w.events)
		return func(ctx context.Context, connections int, length time.Duration) (round, error) {
			if err := d.forgetUsage(ctx); err != nil {
				return round{}, err
			}
			measured, err := load.run(ctx, connections, length)
			if err != nil {
				return measured, err
			}
			return measured, d.checkStored(ctx, measured.count*w.events)
		}, nil
	})
}

func (d *deployment) checkStored(ctx context.Context, acknowledged int) error {
	var events, rolledUp int
	err := d.pool.QueryRow(ctx, `SELECT (SELECT count(*) FROM usage_events),
		(SELECT coalesce(sum(events), 0) FROM usage_rollups WHERE grain = 86400)`).Scan(&events, &rolledUp)
	if err == nil && (events != acknowledged || rolledUp != acknowledged) {
		return fmt.Errorf("%d events were acknowledged, but %d are stored and %d rolled up", acknowledged, events, rolledUp)
	}
	return err
}

// pgbenchInsert makes the same rows inside PostgreSQL, so nothing is sent, parsed or checked.
// Its IDs count up from one random number for a batch, as ours do, which is cheaper than gen_random_uuid().
func pgbenchInsert(ctx context.Context, s *stage, d *deployment) (runner, error) {
	script := fmt.Sprintf(`\set n random(1, %d)
		\set batch random(1, 9000000000000000000)
		INSERT INTO copies.usage_events (workspace_id, occurred_at, id, quantity, access_token_id, event_type, user_id, sender_id, idempotency_key)
		SELECT c.workspace_id, now(), ((SELECT lpad(to_hex(:batch::bigint), 16, '0')) || e.id_suffix)::uuid, 1, c.id, e.event_type, c.user_id, c.user_id, (SELECT :batch::text) || e.key_suffix
		FROM copies.callers c, copies.batch e WHERE c.n = :n;`, len(d.tokens))
	run := func(ctx context.Context, connections int, length time.Duration) (round, error) {
		if err := execAll(ctx, d.pool, "TRUNCATE copies.usage_events"); err != nil {
			return round{}, err
		}
		measured, err := s.pgbench(ctx, d.databaseURL, script, connections, length)
		if err != nil {
			return measured, err
		}
		var stored int
		err = d.pool.QueryRow(ctx, "SELECT count(*) FROM copies.usage_events").Scan(&stored)
		if err == nil && stored < measured.count*batchSize {
			err = fmt.Errorf("pgbench reported %d batches, but stored %d rows", measured.count, stored)
		}
		return measured, err
	}
	return run, execAll(ctx, d.pool, `CREATE SCHEMA IF NOT EXISTS copies`,
		`CREATE TABLE copies.usage_events (LIKE usage_events INCLUDING ALL)`,
		`CREATE TABLE copies.callers AS SELECT row_number() OVER () AS n, workspace_id, id, user_id FROM access_tokens`,
		`ALTER TABLE copies.callers ADD PRIMARY KEY (n)`,
		fmt.Sprintf(`CREATE TABLE copies.batch AS SELECT lpad(to_hex(i), 16, '0') AS id_suffix, '-' || i AS key_suffix,
			(ARRAY['execution', 'storage', 'transfer'])[i %% 3 + 1] AS event_type FROM generate_series(0, %d) AS i`, batchSize-1),
		`VACUUM ANALYZE copies.callers, copies.batch`)
}
