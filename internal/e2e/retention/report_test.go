package retention_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReportsOnWholeQuartersStayExact(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.recordEvery(97*time.Minute, at("2024-12-20T00:01:00Z"), 1000)
	s.summarize()
	// This one is still pending when it is purged.
	s.record(vars{"eventType": "storage", "timestamp": "2025-01-05T03:50:00Z", "userId": s.owner.UserID()})
	const report = `usage(from: "2024-12-21T10:15:00Z", to: "2025-02-20T07:07:07Z") {
		events quantity uniqueUsers
		series(interval: DAY, timeZone: "Asia/Kathmandu", groupBy: [USER, EVENT_TYPE]) { start eventType quantity }
		totals(groupBy: [ACCESS_TOKEN, EVENT_TYPE]) { nodes { eventType quantity } }
	}`
	before := s.read(report).Raw
	s.purge()
	require.Less(t, s.rows("usage_events"), 300)
	assert.JSONEq(t, before, s.read(report).Raw)
}

func TestAReportThatNeedsPurgedEventsSaysHowToAlignIt(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(execution("2025-01-10T10:02:00Z", 1), execution("2025-01-10T10:12:00Z", 2))
	require.EqualValues(t, 2, s.quantity("2025-01-10T10:07:00Z", today))
	s.purge()

	check := func() {
		refusal := s.report("2025-01-10T10:07:00Z", today).RequireBadInput("from")
		assert.Contains(t, refusal.Message, "purged")
		assert.Contains(t, refusal.Message, "2025-01-10T10:00:00Z or 2025-01-10T10:15:00Z")
		s.report("2025-01-10T09:59:00Z", "2025-01-10T10:07:00Z").RequireBadInput("to")
		assert.EqualValues(t, 3, s.quantity("2025-01-10T10:00:00Z", "2025-01-10T10:15:00Z"))

		assert.EqualValues(t, 3, s.quantity("2025-01-10T09:59:00Z", "2025-01-10T10:16:00Z"), "those quarters had no events")
		assert.Zero(t, s.quantity("2025-01-10T10:07:00Z", "2025-01-10T10:07:00Z"), "an empty range needs no events")
		s.read(`usage(from: "2025-01-10T10:07:00Z", to: "` + today + `", eventType: "storage") { quantity }`)
	}
	check()
	s.summarize()
	check()
}

func TestOneWorkspacesPurgeRefusesNoReportOfAnother(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(execution("2025-01-10T10:12:00Z", 1))
	s.purge()
	other := s.anotherWorkspace()
	other.record(execution("2025-01-10T10:12:00Z", 5))

	assert.EqualValues(t, 5, other.quantity("2025-01-10T10:07:00Z", today))
	both := s.owner.Do(`query($a: ID!, $b: ID!) { a: workspace(id: $a) { ...U } b: workspace(id: $b) { ...U } }
		fragment U on Workspace { usage(from: "2025-01-10T10:07:00Z", to: "`+today+`") { quantity } }`, vars{"a": other.id, "b": s.id})
	both.RequireBadInput("from")
	assert.Len(t, both.Errors(), 1)
	assert.Contains(t, both.Body, `"path":["b","usage"]`)
}

func TestASeriesDoesNotGuessWhereItsZoneSplitsAPurgedQuarter(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.recordLongAgo("1970-06-02T00:40:00Z") // Midnight in Monrovia was at 00:44:30.
	s.purge()
	s.ask(`usage(from: "1970-06-01T00:00:00Z", to: "1970-06-04T00:00:00Z") { series(interval: DAY, timeZone: "Africa/Monrovia") { quantity } }`).
		RequireBadInput("timeZone")
}

func TestListsReachPastPurgedTime(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.setPeriod("2024-06-10T10:07:00Z", "2025-06-10T10:07:00Z")
	s.recordEvery(5*time.Hour, at("2024-06-10T03:00:00Z"), 1000)
	userID := s.owner.UserID()
	for i, timestamp := range []string{"2024-06-10T10:01:00Z", "2024-06-10T10:08:00Z", "2025-03-01T00:00:00Z"} {
		event := execution(timestamp, i+2)
		event["userId"] = userID
		s.record(event)
	}
	s.purge()

	for _, filter := range []string{"", `eventType: "execution"`, `userId: "` + userID + `"`} {
		assert.Equal(t, []int64{4, 3, 2}, s.listed(filter), filter)
		assert.Equal(t, []int64{3}, s.listed(filter+` from: "2024-06-10T10:05:00Z", to: "2024-12-01T00:00:00Z"`), filter)
		assert.Empty(t, s.listed(filter+` from: "2024-07-01T00:00:00Z", to: "2024-12-01T00:00:00Z"`), filter)
	}
}
