package usage_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

const march = `from: "2025-03-01T00:00:00Z", to: "2025-04-01T00:00:00Z"`

func TestBucketsFollowTheLocalClock(t *testing.T) {
	t.Parallel()
	server := newScene(t)
	for _, c := range []struct {
		name, zone, interval, from string
		quarters                   int // with one event each
		want                       string
	}{
		{"a day of 23 hours", "America/New_York", "DAY", "2024-03-10T05:00:00Z", 96, `[["2024-03-10T05:00:00Z",92],["2024-03-11T04:00:00Z",4]]`},
		{"a day of 25 hours", "America/New_York", "DAY", "2024-11-03T04:00:00Z", 101, `[["2024-11-03T04:00:00Z",100],["2024-11-04T05:00:00Z",1]]`},
		{"a repeated hour", "America/New_York", "HOUR", "2024-11-03T05:00:00Z", 8, `[["2024-11-03T05:00:00Z",4],["2024-11-03T06:00:00Z",4]]`},
		{"a repeated half hour", "Australia/Lord_Howe", "HOUR", "2024-04-06T14:00:00Z", 7, `[["2024-04-06T14:00:00Z",4],["2024-04-06T15:00:00Z",2],["2024-04-06T15:30:00Z",1]]`},
		{"a start in mid-bucket", "Asia/Kathmandu", "HOUR", "2024-06-01T00:00:00Z", 3, `[["2024-05-31T23:15:00Z",1],["2024-06-01T00:15:00Z",2]]`},
		{"no midnight", "America/Sao_Paulo", "DAY", "2018-11-04T02:45:00Z", 2, `[["2018-11-03T03:00:00Z",1],["2018-11-04T03:00:00Z",1]]`},
		{"weeks from Monday", "Asia/Kolkata", "WEEK", "2024-12-29T18:15:00Z", 2, `[["2024-12-22T18:30:00Z",1],["2024-12-29T18:30:00Z",1]]`},
		{"months", "Pacific/Kiritimati", "MONTH", "2024-02-29T09:45:00Z", 2, `[["2024-01-31T10:00:00Z",1],["2024-02-29T10:00:00Z",1]]`},
	} {
		s := server.anotherWorkspace()
		events := make([]vars, c.quarters)
		for i := range events {
			events[i] = execution(1, "timestamp", at(c.from).Add(time.Duration(i)*15*time.Minute))
		}
		s.record(s.service, events...).Must()
		report := s.read(fmt.Sprintf(`usage(from: %q, to: %q) { series(interval: %s, timeZone: %q) { start events } }`,
			c.from, at(c.from).AddDate(0, 0, 3).Format(time.RFC3339), c.interval, c.zone))
		assert.Equal(t, c.want, report.Get("usage.series.#.[start,events]").Raw, c.name)
	}
}

func TestReportAnswersThroughAliasesAndFragments(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(s.owner, execution(2)).Must()
	s.record(s.service, execution(3, "eventType", "other")).Must()

	report := s.owner.Must(`
		query($id: ID!, $group: [UsageGroup!]! = USER) { workspace(id: $id) { usage(`+march+`) {
			...totals
			byUser: series(groupBy: $group) { user { email } eventType quantity }
			... on UsageReport { byType: series(interval: MONTH, groupBy: [EVENT_TYPE, EVENT_TYPE]) { start eventType user { id } } }
			series(timeZone: "Nowhere") @skip(if: true) { events }
		} } }
		fragment totals on UsageReport { n: events quantity uniqueUsers }`, vars{"id": s.id})
	assert.JSONEq(t, `{"n": 2, "quantity": 5, "uniqueUsers": 1,
		"byUser": [{"user": null, "eventType": null, "quantity": 3}, {"user": {"email": "owner@example.com"}, "eventType": null, "quantity": 2}],
		"byType": [{"start": "2025-03-01T00:00:00Z", "eventType": "execution", "user": null}, {"start": "2025-03-01T00:00:00Z", "eventType": "other", "user": null}]
	}`, report.Get("workspace.usage").Raw)
}

func TestEmptyRangesReportZero(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(s.owner, execution(2, "timestamp", today)).Must()
	for _, arguments := range []string{
		fmt.Sprintf(`from: %[1]q, to: %[1]q`, today),
		`from: "2025-01-01T00:00:00Z", to: "` + today + `"`,
		march + `, userId: "auth0|nobody"`,
		`from: "9999-01-01T00:00:00Z", to: "9999-12-31T23:59:59Z"`,
		`from: "0001-01-01T00:00:00Z", to: "0002-01-01T00:00:00Z"`,
	} {
		assert.JSONEq(t, `{"events": 0, "quantity": 0, "uniqueUsers": 0, "series": []}`,
			s.read(`usage(`+arguments+`) { events quantity uniqueUsers series(timeZone: "Europe/Paris") { events } }`).Get("usage").Raw, arguments)
	}
	assert.EqualValues(t, 2, s.read(`usage(from: "0001-01-01T00:00:00Z", to: "9999-12-31T23:59:59Z") { quantity }`).Get("usage.quantity").Int())
}

func TestBadReportArgumentsGetAClearError(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	for _, zone := range []string{"Mars/Olympus", "", "Local", "localtime", "right/UTC", "America", "../etc/passwd", "+02:00", "Europe//Berlin", `UTC\u0000`} {
		s.ask(`usage(` + march + `) { series(timeZone: "` + zone + `") { events } }`).RequireBadInput("timeZone")
	}
	s.ask(`usage(from: "2025-01-02T00:00:00Z", to: "2025-01-01T00:00:00Z") { events }`).RequireBadInput("to")

	hourly := func(length time.Duration) string {
		return fmt.Sprintf(`usage(from: %q, to: %q) { series(interval: HOUR) { events } }`, today, at(today).Add(length).Format(time.RFC3339))
	}
	s.read(hourly(10_000 * time.Hour))
	assert.Contains(t, s.ask(hourly(10_000*time.Hour+time.Second)).RequireBadInput("interval").Message, "10000 buckets")
	s.ask(`usage(from: "0001-01-01T00:00:00Z", to: "9999-01-01T00:00:00Z") { series(interval: MONTH) { events } }`).RequireBadInput("interval")
}

func aliased(n int, field string) string {
	var fields strings.Builder
	for i := range n {
		fmt.Fprintf(&fields, "a%d: %s\n", i, field)
	}
	return fields.String()
}

func TestTooManyReportsAreRefusedBeforeAnyIsRead(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.read(aliased(12, `usage(`+march+`) { events series { start events } }`))

	statements := s.Statements(func() {
		s.ask(aliased(300, `usage(`+march+`) { events }`)).RequireCode("QUERY_TOO_COMPLEX")
		s.ask(`usage(` + march + `) { ` + aliased(300, `series { events }`) + ` }`).RequireCode("QUERY_TOO_COMPLEX")
	})
	assert.NotContains(t, fmt.Sprint(statements), "usage_pending")
}

func TestARequestsBucketsAreBounded(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.seed(3000, 10, 3000*time.Hour)
	report := func(series string) string {
		return `usage(from: "2024-11-01T00:00:00Z", to: "` + today + `") { ` + series + ` }`
	}
	hourly := func(fields string) string { return `series(interval: HOUR, groupBy: USER) { ` + fields + ` }` }
	wide := aliased(50, "events")

	assert.Len(t, s.read(report(hourly(wide))).Get("usage.series").Array(), 3000)
	s.ask(report(hourly(aliased(100, "events")))).RequireCode("QUERY_TOO_COMPLEX")
	s.ask(report(aliased(2, hourly(wide)))).RequireCode("QUERY_TOO_COMPLEX")
	s.ask(aliased(2, report(hourly(wide)))).RequireCode("QUERY_TOO_COMPLEX")
	s.ask(report(hourly(`user { memberships { nodes { id } } }`))).RequireCode("QUERY_TOO_COMPLEX")
}

func TestARequestsIntervalsAreBounded(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	const year = `from: "2024-01-01T00:00:00Z", to: "2025-01-01T00:00:00Z"` // 8,784 hours
	var sixZones string
	for i := 1; i <= 6; i++ {
		sixZones += fmt.Sprintf(`a%[1]d: series(interval: HOUR, timeZone: "Etc/GMT+%[1]d") { events } `, i)
	}
	statements := s.Statements(func() { s.ask(`usage(` + year + `) { ` + sixZones + ` }`).RequireCode("QUERY_TOO_COMPLEX") })
	assert.NotContains(t, fmt.Sprint(statements), "usage_pending")

	sixReports := s.ask(aliased(6, `usage(`+year+`) { series(interval: HOUR) { events } }`))
	sixReports.RequireCode("QUERY_TOO_COMPLEX")
	assert.Len(t, sixReports.Errors(), 1)
}
