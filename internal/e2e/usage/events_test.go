package usage_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

const eventPage = `query($id: ID!, $from: DateTime, $to: DateTime, $eventType: String, $userId: ID, $first: Int, $after: String) {
	workspace(id: $id) { usageEvents(from: $from, to: $to, eventType: $eventType, userId: $userId, first: $first, after: $after) {
		nodes { idempotencyKey } pageInfo { hasNextPage endCursor }
	} }
}`

func TestPagingListsEachMatchingEventOnceNewestFirst(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	random := rand.New(rand.NewPCG(1, 1))
	users := []string{"", s.owner.UserID(), s.owner.AddMember(s.id, "member@example.com", "MEMBER").UserID()}
	// Few instants make many ties, some of them on the edge of a rollup.
	instant := func() time.Time { return at(today).Add(-time.Duration(random.IntN(80)) * 5 * time.Minute) }
	events := s.recordRandom(random, 120, users, instant)
	s.anotherWorkspace().record(s.owner, execution(1, "eventType", eventTypes[0])).Must()
	slices.SortStableFunc(events, func(a, b event) int { return a.at.Compare(b.at) })
	slices.Reverse(events)

	for range 40 {
		f := randomFilter(random, users, instant)
		args := f.vars(s.id)
		if random.IntN(3) == 0 {
			f.from, f.to, args["from"], args["to"] = time.Time{}, at(today).Add(time.Hour), nil, nil
		}
		want, got := []string{}, []string{}
		for _, e := range f.pick(events) {
			want = append(want, e.key)
		}
		args["first"] = 1 + random.IntN(20)
		for more := true; more; {
			page := s.owner.Must(eventPage, args).Get("workspace.usageEvents")
			got = append(got, texts(page.Get("nodes.#.idempotencyKey"))...)
			more, args["after"] = page.Get("pageInfo.hasNextPage").Bool(), page.Get("pageInfo.endCursor").String()
			require.Equal(t, len(got) < len(want), more, "hasNextPage for %v", args)
		}
		require.Equal(t, want, got, "%v", args)
	}
}

func TestFilteredPagesCrossQuietStretches(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	for day := range 4 {
		s.record(s.service, execution(1, "idempotencyKey", fmt.Sprint(day), "timestamp", at(today).AddDate(0, 0, -day).Add(-time.Minute))).Must()
	}
	args := vars{"id": s.id, "eventType": "execution", "first": 1}
	for day := range 4 {
		page := s.owner.Must(eventPage, args).Get("workspace.usageEvents")
		assert.Equal(t, fmt.Sprint(day), page.Get("nodes.0.idempotencyKey").String())
		assert.Equal(t, day < 3, page.Get("pageInfo.hasNextPage").Bool())
		args["after"] = page.Get("pageInfo.endCursor").String()
	}
}

func TestBadListArgumentsNameTheirField(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	for arguments, field := range map[string]string{
		`first: -1`:           "first",
		`first: 101`:          "first",
		`after: "nonsense"`:   "after",
		`eventType: ""`:       "eventType",
		`eventType: "\u0000"`: "eventType",
		`userId: ""`:          "userId",
		`userId: "\u0000"`:    "userId",
		`from: "2025-01-02T00:00:00Z", to: "2025-01-01T00:00:00Z"`: "to",
	} {
		s.ask(`usageEvents(` + arguments + `) { nodes { id } }`).RequireBadInput(field)
	}
}

func TestDeletedWorkspaceIsGoneAtOnceAndPurgedLater(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.DB.RecordLongAgo(time.Time{}, func(later func(time.Time) time.Time) {
		s.record(s.service, execution(1, "timestamp", later(time.Time{}))).Must()
	})
	neighbour := s.anotherWorkspace()
	neighbour.record(s.owner, keyed(10)...).Must()
	s.seed(25_000, 2, 24*time.Hour)
	s.record(s.service, execution(1)).Must()

	statements := s.Statements(func() { s.deleteWorkspace().Must() })
	assert.NotContains(t, fmt.Sprint(statements), "usage_events", "the request leaves the events to a job")
	s.ask(`usageEvents { nodes { id } }`).RequireCode("NOT_FOUND")

	harness.Eventually(t, "the purge", func() bool { return s.rows("usage_events")+s.rows("usage_rollups")+s.rows("usage_counters") == 0 })
	assert.Equal(t, 10, neighbour.rows("usage_events"))
	neighbour.assertBooksAgree()
}
