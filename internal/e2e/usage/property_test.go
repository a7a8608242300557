package usage_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var eventTypes = []string{"build", "deploy", "test"}

// event is the test's own record of what it sent.
type event struct {
	at                     time.Time
	eventType, userID, key string
	tokenID                string
	quantity               int64
}

func pickOne[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

// deletedTokens may be named with any user. Most events name none.
var deletedTokens = []string{"", "", "00000000-0000-4000-8000-000000000001", "f0000000-0000-4000-8000-000000000002"}

// recordRandom sends events in no order of time, in several batches. An empty user is nobody.
// The first batches are summarized, and the last is left pending.
func (s *scene) recordRandom(random *rand.Rand, n int, users []string, instant func() time.Time) []event {
	events, inputs := make([]event, n), make([]vars, n)
	for i := range events {
		e := event{instant(), pickOne(random, eventTypes...), pickOne(random, users...), fmt.Sprint(i), "", 1 + random.Int64N(1e12)}
		inputs[i] = execution(e.quantity, "eventType", e.eventType, "timestamp", e.at, "idempotencyKey", e.key)
		if e.userID != "" {
			inputs[i]["userId"], e.tokenID = e.userID, pickOne(random, deletedTokens...)
		}
		if e.tokenID != "" {
			inputs[i]["accessTokenId"] = e.tokenID
		}
		events[i] = e
	}
	for batch := range slices.Chunk(inputs, 100) {
		s.summarize()
		s.record(s.service, batch...).Must()
	}
	return events
}

type filter struct {
	from, to          time.Time
	eventType, userID string
}

func randomFilter(random *rand.Rand, users []string, instant func() time.Time) filter {
	f := filter{instant(), instant(), pickOne(random, "", "", pickOne(random, eventTypes...)), pickOne(random, "", pickOne(random, users...))}
	if f.to.Before(f.from) {
		f.from, f.to = f.to, f.from
	}
	return f
}

func (f filter) vars(workspaceID string) vars {
	args := vars{"id": workspaceID, "from": f.from, "to": f.to, "eventType": f.eventType, "userId": f.userID}
	maps.DeleteFunc(args, func(_ string, value any) bool { return value == "" })
	return args
}

func (f filter) pick(events []event) []event {
	return slices.DeleteFunc(slices.Clone(events), func(e event) bool {
		return e.at.Before(f.from) || !e.at.Before(f.to) || f.eventType != "" && e.eventType != f.eventType || f.userID != "" && e.userID != f.userID
	})
}

// wallClock finds buckets by brute force, from nothing but what a clock on the wall shows.
type wallClock struct {
	zone   *time.Location
	starts map[reading]time.Time
}

type reading struct {
	interval                 string
	year, unit, hour, offset int
}

func (w wallClock) read(interval string, t time.Time) reading {
	local := t.In(w.zone)
	r := reading{interval: interval, year: local.Year(), unit: local.YearDay()}
	switch interval {
	case "HOUR":
		r.hour = local.Hour()
		_, r.offset = local.Zone()
	case "WEEK":
		r.year, r.unit = local.ISOWeek()
	case "MONTH":
		r.unit = int(local.Month())
	}
	return r
}

// bucketStart is the first second at which the clock showed the same as at t.
func (w wallClock) bucketStart(interval string, t time.Time) time.Time {
	shown := w.read(interval, t)
	if _, known := w.starts[shown]; !known {
		hours := map[string]int{"HOUR": 2, "DAY": 50, "WEEK": 9 * 24, "MONTH": 33 * 24}[interval]
		start := t.Add(-time.Duration(hours) * time.Hour).Truncate(time.Minute)
		for start.Before(t) && w.read(interval, start) != shown {
			start = start.Add(time.Minute)
		}
		for w.read(interval, start.Add(-time.Second)) == shown {
			start = start.Add(-time.Second)
		}
		w.starts[shown] = start
	}
	return w.starts[shown]
}

func TestReportsEqualAPlainScan(t *testing.T) {
	t.Parallel()
	for seed, c := range []struct{ zone, around, what string }{
		{"UTC", "2024-02-29T00:00:00Z", "a leap day"},
		{"America/New_York", "2024-03-10T07:00:00Z", "a day of 23 hours"},
		{"Europe/Berlin", "2024-10-27T01:00:00Z", "a day of 25 hours"},
		{"Australia/Lord_Howe", "2024-04-06T15:00:00Z", "half an hour repeated"},
		{"Australia/Lord_Howe", "2024-10-05T15:30:00Z", "half an hour skipped"},
		{"Asia/Kathmandu", "1985-12-31T18:30:00Z", "from 30 to 45 minutes off"},
		{"Pacific/Chatham", "2024-04-06T14:00:00Z", "a change in mid-hour"},
		{"America/Sao_Paulo", "2018-11-04T03:00:00Z", "midnight skipped"},
		{"America/Asuncion", "2023-10-01T04:00:00Z", "a month's first midnight skipped"},
		{"America/Havana", "2024-11-03T05:00:00Z", "midnight repeated"},
		{"America/St_Johns", "2009-11-01T02:31:00Z", "set back into the month before"},
		{"Pacific/Apia", "2011-12-30T10:00:00Z", "a whole day skipped"},
		{"Africa/Monrovia", "1972-01-07T00:44:30Z", "an offset in seconds"},
		{"Europe/London", "2040-12-31T00:00:00Z", "extrapolated rules in a leap year"},
	} {
		t.Run(c.zone+" "+c.what, func(t *testing.T) {
			t.Parallel()
			s := newScene(t)
			s.Clock.Set(at("2050-01-01T00:00:00Z"))
			zone, err := time.LoadLocation(c.zone)
			require.NoError(t, err)
			clock, random := wallClock{zone, map[reading]time.Time{}}, rand.New(rand.NewPCG(uint64(seed), 2))
			users := []string{"", s.owner.UserID(), s.owner.AddMember(s.id, "member@example.com", "MEMBER").UserID()}
			instant := func() time.Time {
				reach := pickOne(random, 2*time.Minute, 2*time.Hour, 50*time.Hour, 40*24*time.Hour)
				t := at(c.around).Add(time.Duration(random.Int64N(int64(2*reach))) - reach)
				return t.Truncate(pickOne(random, time.Microsecond, time.Second, 15*time.Minute, time.Hour)).Add(pickOne(random, 0, 0, -time.Microsecond))
			}
			var events []event
			s.DB.RecordLongAgo(at(c.around), func(later func(time.Time) time.Time) {
				accepted := func() time.Time { return later(instant()) }
				s.anotherWorkspace().recordRandom(random, 20, users[:2], accepted)
				events = s.recordRandom(random, 300, users, accepted)
				for i := range events {
					events[i].at = events[i].at.Add(-later(at(today)).Sub(at(today)))
				}
			})
			s.assertBooksAgree()

			for i := range 24 {
				f := randomFilter(random, users, instant)
				interval := []string{"HOUR", "DAY", "WEEK", "MONTH"}[i%4]
				r := ranking{orderBy: pickOne(random, "EVENTS", "QUANTITY"), top: pickOne(random, 0, 0, 1, 2, 5)}
				r.groupBy = slices.DeleteFunc([]string{"ACCESS_TOKEN", "EVENT_TYPE", "USER"}, func(string) bool { return random.IntN(2) == 0 })
				switch i {
				case 14:
					s.forgetSummaries()
				case 20:
					s.summarize()
					s.assertBooksAgree()
				}
				if i < 4 {
					f = filter{from: at(c.around).AddDate(0, -2, 0), to: at(c.around).AddDate(0, 2, 0)}
				}
				requireReport(t, s, f, interval, r, clock, f.pick(events))
				requireTotals(t, s, f, r, f.pick(events))
			}
		})
	}
}

func requireReport(t *testing.T, s *scene, f filter, interval string, r ranking, clock wallClock, events []event) {
	t.Helper()
	kept := map[group]bool{}
	for place, total := range r.rank(events) {
		kept[total.group] = r.top == 0 || place < r.top
	}
	want, users, quantity := map[group][2]int64{}, map[string]bool{}, int64(0)
	for _, e := range events {
		g := r.groupOf(e)
		if !kept[g] {
			g = group{isRest: true}
		}
		g.start = clock.bucketStart(interval, e.at).Format(time.RFC3339)
		want[g] = [2]int64{want[g][0] + 1, want[g][1] + e.quantity}
		users[e.userID], quantity = true, quantity+e.quantity
	}
	delete(users, "")

	args := f.vars(s.id)
	args["interval"], args["zone"], args["groups"], args["orderBy"] = interval, clock.zone.String(), r.groupBy, r.orderBy
	if r.top > 0 {
		args["top"] = r.top
	}
	report := s.owner.Must(`query($id: ID!, $from: DateTime!, $to: DateTime!, $eventType: String, $userId: ID,
		$interval: UsageInterval!, $zone: String!, $groups: [UsageGroup!]!, $top: Int, $orderBy: UsageMeasure!) {
		workspace(id: $id) { usage(from: $from, to: $to, eventType: $eventType, userId: $userId) {
			events quantity uniqueUsers
			series(interval: $interval, timeZone: $zone, groupBy: $groups, top: $top, orderBy: $orderBy) {
				start user { id } eventType accessTokenId isRest events quantity
			}
		} }
	}`, args).Get("workspace.usage")

	got := map[group][2]int64{}
	for _, bucket := range report.Get("series").Array() {
		read := readTotal(bucket)
		got[read.group] = [2]int64{read.events, read.quantity}
	}
	require.Equal(t, want, got, "%v", args)
	require.Len(t, report.Get("series").Array(), len(want), "no bucket twice: %v", args)
	require.True(t, slices.IsSorted(texts(report.Get("series.#.start"))), "oldest first: %v", args)
	require.Equal(t, fmt.Sprintf("[%d,%d,%d]", len(events), quantity, len(users)), report.Get("[events,quantity,uniqueUsers]").Raw, "%v", args)
}

func TestLongSeriesSkipsOnlyItsEmptyIntervals(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	other := s.anotherWorkspace()
	other.record(s.service, execution(100, "timestamp", "2025-01-01T00:00:00Z")).Must()
	// In Kathmandu, an hour and a day each start at 18:15 UTC. The range cuts into its first and last hour.
	s.record(s.service, execution(1, "timestamp", "2024-06-01T18:20:00Z"), execution(2, "timestamp", "2024-12-01T18:14:59Z")).Must()
	s.summarize()
	s.record(s.service, execution(4, "timestamp", "2024-12-02T00:00:00Z"), execution(8, "timestamp", "2025-03-01T00:00:30Z")).Must()
	check := func(state string) {
		for interval, top := range map[string]int{"HOUR": 1, "DAY": 1, "WEEK": 9} {
			fields := fmt.Sprintf(`usage(from: "2024-06-01T18:19:00Z", to: "2025-03-01T00:01:00Z") {
				series(interval: %s, timeZone: "Asia/Kathmandu", groupBy: EVENT_TYPE, top: %d) { quantity } }`, interval, top)
			both := s.service.Must(`query($a: ID!, $b: ID!) { a: workspace(id: $a) { `+fields+` } b: workspace(id: $b) { `+fields+` } }`, vars{"a": other.id, "b": s.id})
			assert.Equal(t, "100", strings.Join(texts(both.Get("a.usage.series.#.quantity")), " "), "%s, %s", interval, state)
			assert.Equal(t, "1 2 4 8", strings.Join(texts(both.Get("b.usage.series.#.quantity")), " "), "%s, %s", interval, state)
		}
	}

	check("partly pending")
	s.forgetSummaries()
	check("during a backfill")
	s.summarize()
	check("summarized")

	sums := func(year int) int {
		return strings.Count(fmt.Sprint(s.Statements(func() {
			s.read(fmt.Sprintf(`usage(from: "%d-01-01T00:00:00Z", to: "%d-01-01T00:00:00Z") { series(interval: HOUR) { events } }`, year, year+1))
		})), "AS bucket")
	}
	assert.Equal(t, 1, sums(2024))
	assert.Zero(t, sums(2023), "a year without usage has no interval to sum")
}
