//go:build long

package usage_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
	"workspaced/internal/postgres"
)

func TestStatementsReadFewRowsThroughTheirIndexes(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	const events, keys, counters = "usage_events_pkey", "usage_events_by_key", "usage_counters_pkey"
	const summaries, types, pending, backfills = "usage_summaries_pkey", "usage_type_summaries_pkey", "usage_pending_pkey", "usage_backfills_pkey"
	const retention = "usage_retention_pkey"
	assertReads := func(what string, most harness.Reads, action func()) {
		t.Helper()
		most["usage_draws_pkey"], most["usage_reservations_open"], most[backfills] = 0, 0, 0
		reads := s.Reads(action)
		maps.DeleteFunc(reads, func(source string, _ int64) bool { return !strings.HasPrefix(source, "usage_") })
		reads.AssertWithin(t, most, what)
	}
	const resent = 1 + 50 // The first key gives a resent batch away, and then all are looked up.
	write := func() { s.record(s.service, keyed(50)...).Must() }

	// A plan outlives the statistics that it was made with.
	s.DB.Exec(`ALTER TABLE usage_events SET (autovacuum_enabled = false); ANALYZE`)
	assertReads("a write to empty tables", harness.Reads{keys: resent, counters: 5, types: 0, pending: 1}, write)

	s.DB.Exec(`
		INSERT INTO usage_events (workspace_id, occurred_at, id, quantity, event_type, sender_id, idempotency_key)
		SELECT gen_random_uuid(), now(), gen_random_uuid(), 1, 'execution', 'user-' || i, md5(i::text) FROM generate_series(1, 20000) AS i;
		ANALYZE`)
	assertReads("a write among workspaces of one event each", harness.Reads{keys: resent, counters: 5}, write)

	s = s.anotherWorkspace()
	s.seed(60_000, 2, 10*24*time.Hour) // 63 events in a quarter of an hour, in 6 groups
	s.record(s.service, execution(1, "eventType", "rare", "timestamp", "2025-03-05T00:00:00Z")).Must()
	s.summarize()
	s.DB.Exec(`ANALYZE`)

	assertReads("a quota without a counter", harness.Reads{types: 2 * 70, pending: 0, events: 0, counters: 0}, func() { s.quota() })
	assertReads("a write that opens a counter", harness.Reads{keys: resent, counters: 5, types: 2 * 70, pending: 1}, write)
	// Ten days lie in two summaries of 16 days. The write above is pending.
	for _, c := range []struct {
		fields string
		most   harness.Reads
	}{
		{`usage(` + march + `) { events series(groupBy: USER) { events } }`, harness.Reads{summaries: 11*6 + 2, types: 2 * (11*3 + 1), pending: 2}},
		{`usage(` + march + `) { totals(groupBy: EVENT_TYPE) { totalCount } }`, harness.Reads{types: 11*3 + 1, pending: 1}},
		{`usage(eventType: "type-1", ` + march + `) { totals(groupBy: ACCESS_TOKEN) { totalCount } }`, harness.Reads{summaries: 11 * 2, types: 11*3 + 1, pending: 1}},
		{`usage(eventType: "type-1", ` + march + `) { series(groupBy: USER, top: 1) { events } }`, harness.Reads{summaries: 11 * 3, types: 4 * (11*3 + 1), pending: 3}},
		{`usage(from: "2025-03-05T01:02:03Z", to: "2025-03-13T04:05:06Z") { series(timeZone: "Asia/Kathmandu") { events } }`, harness.Reads{types: 1000, events: 2 * 63, pending: 0}},
	} {
		c.most[retention] = 0
		assertReads(c.fields, c.most, func() { s.read(c.fields) })
	}

	deep := postgres.Cursor{Time: at("2025-03-04T13:00:00Z"), ID: uuid.Max}
	for _, arguments := range []string{`first: 25`, fmt.Sprintf(`after: %q`, deep), fmt.Sprintf(`after: %q, to: %q`, deep, today)} {
		assertReads("a page with "+arguments, harness.Reads{events: 26}, func() { s.read(`usageEvents(` + arguments + `) { nodes { id } }`) })
	}
	// The fixture has about 2,880 type summaries of a quarter of an hour, and 11 days of 3 types. A page needs a few quarters, at a step
	// for each type and one more for a user, and their events. What matches nothing stops at the days. The write above is pending.
	for arguments, most := range map[string]harness.Reads{
		`eventType: "type-1"`:                            {types: 28*2 + 5, events: 3 * 63},
		fmt.Sprintf(`userId: "user-1", after: %q`, deep): {types: 28, summaries: 28, events: 3 * 63},
		`eventType: "rare"`:                              {types: 12*3 + 96*3 + 2, events: 65},
		`eventType: "unknown"`:                           {types: 12 * 3},
		`userId: "unknown"`:                              {types: 12 * 3, summaries: 0},
		`eventType: "rare", userId: "user-1"`:            {types: 12 * 3, summaries: 0},
	} {
		most[pending], most["usage_backfills"] = 1, 0
		assertReads("a page with "+arguments, most, func() { s.read(`usageEvents(` + arguments + `) { nodes { id } }`) })
	}
}

// Where the statistics say that a workspace has one event, the primary key looks as cheap as the index of keys.
func TestKeysAreFoundByTheirIndexWhateverTheStatisticsSay(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.DB.Exec(`ALTER TABLE usage_events SET (autovacuum_enabled = false)`)
	add := func(workspaceID string, events int) {
		s.DB.Exec(fmt.Sprintf(`
			INSERT INTO usage_events (workspace_id, occurred_at, id, quantity, event_type, sender_id, idempotency_key)
			SELECT %s, now(), gen_random_uuid(), 1, 'execution', 'auth0|' || md5(i::text), md5(i::text) FROM generate_series(1, %d) AS i`, workspaceID, events))
	}

	for _, others := range []int{100, 1000, 3000, 12_000} {
		for _, own := range []int{0, 100, 5000} {
			s.DB.Exec(`TRUNCATE usage_events`)
			add("gen_random_uuid()", others)
			s.DB.Exec(`ANALYZE usage_events`)
			add("'"+s.id+"'", own)

			// The second call repeats the first one's key, so all of its keys are looked up, by another statement.
			for _, size := range []int{1, 3} {
				reads := s.Reads(func() { s.record(s.service, keyed(size)...).Must() })

				assert.Contains(t, reads, "usage_events_by_key", "%d events of its own among %d", own, others)
				assert.NotContains(t, reads, "usage_events_pkey", "%d events of its own among %d", own, others)
			}
		}
	}
}

func TestSpentCreditsAndEndedHoldsAreNotRead(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.DB.Exec(`
		INSERT INTO credits (workspace_id, id, event_type, idempotency_key, quantity, remaining, expires_at, created_at)
		SELECT $1, gen_random_uuid(), 'execution', i, 1, i % 2, CASE WHEN i % 2 = 1 THEN '2025-03-01Z'::timestamptz END, now()
		FROM generate_series(1, 2000) AS i`, s.id)
	s.DB.Exec(`
		INSERT INTO usage_reservations (workspace_id, id, quantity, expires_at, settle_before, is_settled, event_type, user_id, sender_id, idempotency_key)
		SELECT $1, gen_random_uuid(), 1, '2025-03-14Z'::timestamptz + i % 2 * interval '1 day', '2025-03-22Z', i % 2 = 1, 'execution', '', '', i
		FROM generate_series(1, 2000) AS i`, s.id)
	s.grant(1000)
	s.consume(s.service, execution(1)).Must()

	for range 2 {
		reads := s.Reads(func() {
			s.settle(s.service, s.hold(s.service, 200), 200).Must()
			s.quota()
		})
		maps.DeleteFunc(reads, func(source string, _ int64) bool {
			return !strings.HasPrefix(source, "credits") && !strings.HasPrefix(source, "usage_reservations")
		})
		reads.AssertWithin(t, harness.Reads{
			"credits_to_draw": 5, "credits_pkey": 1, "usage_reservations_open": 5, "usage_reservations_to_list": 5, "usage_reservations_by_key": 2, "usage_reservations_pkey": 1,
		}, "a hold and its settlement")
		s.DB.Exec(`ANALYZE`)
	}
}

func TestTopReadsAnEdgesEventsNoMoreOftenForMoreGroups(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	const events = 3000
	s.seed(events, 100, 10*time.Minute)
	for _, groupBy := range []string{"USER", "[USER, EVENT_TYPE]", "[ACCESS_TOKEN, EVENT_TYPE]"} {
		reads := s.Reads(func() {
			s.read(`usage(from: "2025-03-01T00:00:00Z", to: "2025-03-14T11:59:59.999Z") { series(groupBy: ` + groupBy + `, top: 100) { events } }`)
		})
		assert.Positive(t, reads["usage_events_pkey"], groupBy)
		assert.LessOrEqual(t, reads["usage_events_pkey"], int64(3*events), "%s: once to rank, once for the kept groups, and once for the rest", groupBy)
	}
}
