package retention_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/settings"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

const (
	day = 24 * time.Hour
	// today is where each test's clock starts. 35 days before it is 7 February.
	today = "2025-03-14T12:00:00Z"

	plans = `
default: open
plans:
  - {id: open, name: Open}
  - {id: team, name: Team, limits: {execution: 1000}}
  - {id: monthly, name: Monthly, quota_period: month}
`
)

// scene is one workspace, on a server that has no retention. Purges run on its replicas.
type scene struct {
	*harness.Server
	t     *testing.T
	owner *harness.Client
	id    string
}

func newScene(t *testing.T) *scene {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(path, []byte(plans), 0o600))
	server := harness.NewServer(t, func(c *app.Config) { c.Settings.PlansFile = path })
	server.Clock.Set(at(today))
	s := &scene{Server: server, t: t, owner: server.User("owner@example.com")}
	return s.anotherWorkspace()
}

func (s *scene) anotherWorkspace() *scene {
	other := *s
	other.id = s.owner.CreateWorkspace("Acme")
	return &other
}

func keepUsage(days settings.UsageRetention) harness.Option {
	return func(c *app.Config) { c.Settings.UsageRetentionDays = days }
}

// purge has a replica with a retention of 35 days finish one pass.
func (s *scene) purge() {
	s.t.Helper()
	replica := s.Replica(keepUsage(35))
	defer replica.Stop()
	_, err := replica.App.UsageUpkeep.PurgeExpired(s.t.Context())
	require.NoError(s.t, err)
}

func (s *scene) summarize() {
	s.t.Helper()
	require.NoError(s.t, s.App.UsageUpkeep.Summarize(s.t.Context()))
}

func at(text string) time.Time {
	parsed, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		panic(err)
	}
	return parsed
}

// execution has its timestamp as its idempotency key.
func execution(timestamp string, quantity int) vars {
	return vars{"eventType": "execution", "timestamp": timestamp, "quantity": quantity, "idempotencyKey": timestamp}
}

func (s *scene) recordOn(server *harness.Server, events ...vars) *harness.Response {
	return server.Service().Do(`mutation($input: RecordUsageInput!) { recordUsage(input: $input) { recorded duplicates } }`,
		vars{"input": vars{"workspaceId": s.id, "events": events}})
}

func (s *scene) record(events ...vars) gjson.Result {
	s.t.Helper()
	return s.recordOn(s.Server, events...).Must().Get("recordUsage")
}

// recordLongAgo stores the first execution, at a time that only an earlier release accepted.
func (s *scene) recordLongAgo(timestamp string) {
	s.t.Helper()
	s.DB.RecordLongAgo(at(timestamp), func(later func(time.Time) time.Time) {
		s.record(execution(later(at(timestamp)).Format(time.RFC3339), 1))
	})
}

// recordEvery records up to 1,000 executions of quantity 1.
func (s *scene) recordEvery(step time.Duration, first time.Time, count int) {
	s.t.Helper()
	events := make([]vars, count)
	for i := range events {
		events[i] = execution(first.Add(time.Duration(i)*step).Format(time.RFC3339Nano), 1)
	}
	s.record(events...)
}

func (s *scene) ask(fields string) *harness.Response {
	return s.Service().Do(`query($id: ID!) { workspace(id: $id) { `+fields+` } }`, vars{"id": s.id})
}

func (s *scene) read(fields string) gjson.Result {
	s.t.Helper()
	return s.ask(fields).Must().Get("workspace")
}

func (s *scene) report(from, to string) *harness.Response {
	return s.ask(`usage(from: "` + from + `", to: "` + to + `") { quantity }`)
}

func (s *scene) quantity(from, to string) int64 {
	s.t.Helper()
	return s.report(from, to).Must().Get("workspace.usage.quantity").Int()
}

// listed pages through the events one by one, and returns their quantities. The filter is further arguments.
func (s *scene) listed(filter string) (quantities []int64) {
	s.t.Helper()
	for after := "null"; ; {
		page := s.read(`usageEvents(first: 1, after: ` + after + ` ` + filter + `) { nodes { quantity } pageInfo { hasNextPage endCursor } }`).Get("usageEvents")
		for _, node := range page.Get("nodes").Array() {
			quantities = append(quantities, node.Get("quantity").Int())
		}
		if !page.Get("pageInfo.hasNextPage").Bool() {
			return quantities
		}
		after = page.Get("pageInfo.endCursor").Raw
	}
}

// setPeriod does what a subscription's events do.
func (s *scene) setPeriod(start, end string) {
	s.DB.Exec(`UPDATE workspaces SET period_start = $2, period_end = $3 WHERE id = $1`, s.id, at(start), at(end))
}

func (s *scene) rows(table string) int {
	return s.DB.Int(`SELECT count(*) FROM `+table+` WHERE workspace_id = $1`, s.id)
}
