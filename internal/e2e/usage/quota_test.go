package usage_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestConsumeAdmitsOnlyWhatFitsWhole(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	assert.JSONEq(t, `{"duplicate": false, "quota": {"eventType": "execution", "limit": 100, "used": 60, "remaining": 40,
		"periodStart": "2025-03-01T00:00:00Z", "periodEnd": "2025-04-01T00:00:00Z"}}`,
		s.consume(s.owner, execution(60)).Must().Get("consumeUsage").Raw)

	refusal := s.consume(s.owner, execution(41, "idempotencyKey", "a")).RequireCode("QUOTA_EXCEEDED")
	assert.Contains(t, refusal.Message, "40 of 100 left")
	assert.Contains(t, refusal.Message, "2025-04-01T00:00:00Z")

	last := execution(40, "idempotencyKey", "a")
	assert.False(t, s.consume(s.owner, last).Must().Get("consumeUsage.duplicate").Bool(), "a refused call uses no key up")
	s.consume(s.owner, execution(1)).RequireCode("QUOTA_EXCEEDED")
	retry := s.consume(s.owner, last).Must().Get("consumeUsage")
	assert.True(t, retry.Get("duplicate").Bool())
	assert.EqualValues(t, 100, retry.Get("quota.used").Int())
	s.assertBooksAgree()
}

func TestLimitOfZeroAdmitsNothingAndNoLimitAdmitsAll(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.consume(s.owner, vars{"eventType": "export"}).RequireCode("QUOTA_EXCEEDED")
	assert.JSONEq(t, `{"duplicate": false, "quota": null}`, s.consume(s.owner, execution(1e12, "eventType", "other")).Must().Get("consumeUsage").Raw)
	s.setPlan("open")
	assert.JSONEq(t, `[]`, s.read(`quotas { used }`).Get("quotas").Raw)
}

func TestConsumeAlwaysHappensNow(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.consume(s.service, execution(1, "timestamp", "2025-02-28T00:00:00Z")).RequireBadInput("event.timestamp")
	s.consume(s.service, execution(0)).RequireBadInput("event.quantity")
	assert.Zero(t, s.rows("usage_events"))
}

func TestRecordGoesPastAQuota(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(s.owner, execution(100), execution(50)).Must()
	assert.JSONEq(t, `[{"eventType": "execution", "used": 150, "remaining": 0}, {"eventType": "export", "used": 0, "remaining": 0}]`,
		s.read(`quotas { eventType used remaining }`).Get("quotas").Raw)
	s.consume(s.owner, execution(1)).RequireCode("QUOTA_EXCEEDED")
}

func TestEventCountsInThePeriodOfItsTimestamp(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.Clock.Set(at("2025-03-31T23:56:00Z"))
	s.record(s.service,
		execution(1, "timestamp", "2025-02-28T23:59:59.999999Z"),
		execution(2, "timestamp", "2025-03-01T00:00:00Z"),
		execution(4, "timestamp", "2025-03-31T23:59:59.999999Z"),
		execution(8, "timestamp", "2025-04-01T00:00:00Z")).Must()
	assert.EqualValues(t, 6, s.quota().Get("used").Int())

	s.Clock.Advance(time.Hour)
	assert.EqualValues(t, 8, s.quota().Get("used").Int())
	s.record(s.service, execution(16, "timestamp", "2025-03-20T00:00:00Z")).Must()
	assert.EqualValues(t, 100, s.consume(s.service, execution(92)).Must().Get("consumeUsage.quota.used").Int())
	s.assertBooksAgree()
}

func TestUsedStaysExactAcrossPlanChanges(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.consume(s.owner, execution(100)).Must()
	s.setPlan("open")
	s.consume(s.owner, execution(500)).Must()
	s.setPlan("team")
	assert.EqualValues(t, 400, s.quota().Get("remaining").Int())
	s.consume(s.owner, execution(401)).RequireCode("QUOTA_EXCEEDED")
	s.setPlan("free")
	s.consume(s.owner, execution(1)).RequireCode("QUOTA_EXCEEDED")
	s.assertBooksAgree()
}

func TestUsedStaysExactAcrossPeriodChanges(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	used := func() [2]int64 {
		return [2]int64{s.quota().Get("used").Int(), s.consume(s.service, execution(1)).Must().Get("consumeUsage.quota.used").Int()}
	}
	s.record(s.service, execution(10, "timestamp", "2025-03-10T07:08:08Z"), execution(20, "timestamp", "2025-03-10T07:08:09Z")).Must()

	s.setPeriod("2025-03-10T07:08:09Z", "2025-03-24T07:08:09Z")
	assert.Equal(t, [2]int64{20, 21}, used())
	s.record(s.service, execution(5, "timestamp", "2025-03-02T00:00:00Z")).Must()

	s.setPeriod("2025-03-10T07:08:09Z", "2025-04-10T07:08:09Z")
	assert.Equal(t, [2]int64{21, 22}, used(), "the period was extended")

	s.DB.Exec(`UPDATE workspaces SET period_start = NULL, period_end = NULL`)
	assert.Equal(t, [2]int64{37, 38}, used(), "back on the calendar month")
	s.assertBooksAgree()
}

func TestPeriodRepeatsUntilTheRenewalIsKnown(t *testing.T) {
	t.Parallel()
	server := newScene(t)
	for _, c := range []struct{ name, start, end, now, wantStart, wantEnd string }{
		{"month", "2025-01-10T07:08:09Z", "2025-02-10T07:08:09Z", "2025-02-10T07:08:09Z", "2025-02-10T07:08:09Z", "2025-03-10T07:08:09Z"},
		{"long silence", "2025-01-10T07:08:09Z", "2025-02-10T07:08:09Z", "2025-06-09T00:00:00Z", "2025-05-10T07:08:09Z", "2025-06-10T07:08:09Z"},
		{"month's end", "2025-01-31T01:00:00Z", "2025-02-28T01:00:00Z", "2025-03-30T00:00:00Z", "2025-02-28T01:00:00Z", "2025-03-31T01:00:00Z"},
		{"year", "2023-06-01T01:00:00Z", "2024-06-01T01:00:00Z", "2025-05-31T12:00:00Z", "2024-06-01T01:00:00Z", "2025-06-01T01:00:00Z"},
		{"fortnight", "2025-01-25T01:00:00Z", "2025-02-08T01:00:00Z", "2025-02-23T00:00:00Z", "2025-02-22T01:00:00Z", "2025-03-08T01:00:00Z"},
		{"our clock is behind", "2025-03-10T07:08:09Z", "2025-04-10T07:08:09Z", "2025-03-10T07:00:00Z", "2025-02-10T07:08:09Z", "2025-03-10T07:08:09Z"},
	} {
		s := server.anotherWorkspace()
		s.setPeriod(c.start, c.end)
		s.Clock.Set(at(c.now))
		s.consume(s.service, execution(100)).Must()
		s.consume(s.service, execution(1)).RequireCode("QUOTA_EXCEEDED")
		assert.Equal(t, []string{c.wantStart, c.wantEnd, "100"}, texts(s.quota().Get("[periodStart,periodEnd,used]")), c.name)

		s.setPeriod(c.wantStart, c.wantEnd)
		s.consume(s.service, execution(1)).RequireCode("QUOTA_EXCEEDED")
	}
}

func TestTotalsNeverWrap(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	const storage = `eventType: "storage", from: "2025-03-01T00:00:00Z", to: "2025-04-01T00:00:00Z"`
	s.setPlan("open")
	s.record(s.service, execution(1, "eventType", "storage")).Must()
	// This stands in for nine million events of the largest quantity.
	s.DB.Exec(`UPDATE usage_pending SET quantity = $1`, int64(math.MaxInt64-1))
	s.setPlan("team")

	s.consume(s.service, execution(2, "eventType", "storage")).RequireCode("QUOTA_EXCEEDED")
	s.consume(s.service, execution(1, "eventType", "storage")).Must()
	assert.Equal(t, "9223372036854775807", s.read(`usage(`+storage+`) { quantity }`).Get("usage.quantity").Raw)

	s.record(s.service, execution(1e12, "eventType", "storage")).Must()
	s.ask(`usage(` + storage + `) { quantity }`).RequireCode("QUERY_TOO_COMPLEX")
	s.ask(`usage(` + storage + `) { series { quantity } }`).RequireCode("QUERY_TOO_COMPLEX")
	assert.EqualValues(t, 3, s.read(`usage(`+storage+`) { events }`).Get("usage.events").Int())
	for range 2 {
		assert.Equal(t, `[9223372036854775807,0]`, s.read(`quotas { used remaining }`).Get("quotas.1.[used,remaining]").Raw)
		s.DB.Exec(`DELETE FROM usage_counters`) // The sums must give the same.
	}
}

func TestUsageUnderManyWorkspacesTakesNoMoreRoundTrips(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	roundTrips := func(workspaces int) int {
		return s.RoundTrips(func() {
			list := s.owner.Must(`{ viewer { memberships(first: 20) { nodes { workspace {
				quotas { used }
				all: usageEvents(first: 2) { nodes { quantity user { email } workspace { name } } }
				some: usageEvents(first: 2, eventType: "execution") { nodes { quantity } }
			} } } } }`, nil).Get("viewer.memberships.nodes.#.workspace").Array()
			assert.Len(t, list, workspaces)
			for i, workspace := range list {
				for _, path := range []string{"quotas.0.used", "all.nodes.0.quantity", "some.nodes.0.quantity"} {
					assert.EqualValues(t, i+1, workspace.Get(path).Int(), path)
				}
			}
		})
	}
	s.record(s.owner, execution(1)).Must()
	s.anotherWorkspace().record(s.owner, execution(2)).Must()
	few := roundTrips(2)
	for i := int64(3); i <= 20; i++ {
		s.anotherWorkspace().record(s.owner, execution(i)).Must()
	}
	assert.Equal(t, few, roundTrips(20))
}
