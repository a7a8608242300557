package usage_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func (s *scene) summaryRows() int {
	return s.rows("usage_pending") + s.rows("usage_summaries") + s.rows("usage_type_summaries") + s.rows("usage_backfills")
}

func TestGroupsAddUpWhileReplicasSummarizeBackfillAndWrite(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	const seeded, writes = 11_000, 20 // more than two batches of the backfill
	s.seed(seeded, 2, 48*time.Hour)
	s.forgetSummaries()
	token, replicas := s.owner.CreateToken(s.id, ""), []*harness.Server{s.Server, s.Replica()}

	harness.Concurrently(4, func(worker int) bool {
		for i := range writes {
			switch worker {
			case 0, 1:
				if err := replicas[worker].App.UsageUpkeep.Summarize(t.Context()); err != nil {
					t.Errorf("summarize: %v", err)
				}
			case 2:
				backdated := at(today).Add(-time.Duration(1+i%4*12) * time.Hour)
				assert.Empty(t, s.record(token.Client, execution(1, "eventType", "type-0", "timestamp", backdated)).Code())
			default:
				response := s.ask(`usage(` + march + `) { events totals(groupBy: ACCESS_TOKEN) { nodes { events } } }`)
				report := response.Get("workspace.usage")
				assert.EqualValues(t, seeded, report.Get("totals.nodes.0.events").Int(), response.Code())
				assert.Equal(t, report.Get("events").Int(), seeded+report.Get("totals.nodes.1.events").Int())
			}
		}
		return true
	})
	s.summarize()
	assert.Zero(t, s.rows("usage_backfills")+s.rows("usage_pending"))
	assert.Equal(t, seeded+writes, s.rows("usage_events"))
	s.assertBooksAgree()
}

func TestReportsOfWholeQuartersNeedNoEvents(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	token := s.owner.CreateToken(s.id, "")
	s.record(token.Client, execution(5, "timestamp", "2025-03-02T18:20:00Z"), execution(2)).Must()
	s.summarize()
	require.Equal(t, 1, s.rows("usage_pending"), "the running quarter of an hour stays pending")
	s.DB.Exec(`DELETE FROM usage_events`)

	report := s.read(`usage(from: "2025-03-02T18:15:00Z", to: "2025-04-01T00:00:00Z") {
		totals(groupBy: ACCESS_TOKEN) { nodes { accessTokenId quantity } }
		series(timeZone: "Asia/Kathmandu", groupBy: ACCESS_TOKEN, top: 1) { quantity }
	}`).Get("usage")
	assert.Equal(t, `["`+token.ID+`",7,[5,2]]`, report.Get("[totals.nodes.0.accessTokenId,totals.nodes.0.quantity,series.#.quantity]").Raw)
}

func TestDeletingAWorkspacePurgesItsSummariesAlone(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	neighbour := s.anotherWorkspace()
	for _, each := range []*scene{s, neighbour} {
		each.seed(100, 2, 48*time.Hour)
		each.record(s.owner, execution(1)).Must()
	}
	s.deleteWorkspace().Must()
	harness.Eventually(t, "the purge", func() bool { return s.summaryRows() == 0 })
	assert.Positive(t, neighbour.summaryRows())
	neighbour.assertBooksAgree()
}
