package usage_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

const plans = `
default: free
plans:
  - id: free
    name: Free
    limits:
      execution: 100
      export: 0
  - id: team
    name: Team
    features: [sso, audit_export]
    limits:
      execution: 1000
      storage: 9223372036854775807
  - id: open
    name: Open
    features: priority_support
  - id: yearly
    name: Yearly
    quota_period: month
    limits:
      execution: 100
`

// today is where each test's clock starts, far from the end of a period.
const today = "2025-03-14T12:00:00Z"

// scene is a server with plans, and one workspace on the free plan.
type scene struct {
	*harness.Server
	t       testing.TB
	owner   *harness.Client
	service *harness.Client
	id      string
}

func newScene(t testing.TB, options ...harness.Option) *scene {
	t.Helper()
	return newSceneOn(t, harness.NewDatabase(t), options...)
}

func newSceneOn(t testing.TB, db *harness.Database, options ...harness.Option) *scene {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(path, []byte(plans), 0o600))
	server := db.NewServer(append(options, func(c *app.Config) { c.Settings.PlansFile = path })...)
	server.Clock.Set(at(today))
	s := &scene{Server: server, t: t, owner: server.User("owner@example.com"), service: server.Service()}
	return s.anotherWorkspace()
}

// anotherWorkspace is the same scene, about a new workspace of the same owner.
func (s *scene) anotherWorkspace() *scene {
	other := *s
	other.id = s.owner.CreateWorkspace("Acme")
	return &other
}

func at(text string) time.Time {
	parsed, err := time.Parse(time.RFC3339Nano, text)
	if err != nil {
		panic(err)
	}
	return parsed
}

// execution is an event of the limited type. More holds further names and values, in pairs.
func execution(quantity int64, more ...any) vars {
	event := vars{"eventType": "execution", "quantity": quantity}
	for i := 0; i < len(more); i += 2 {
		event[more[i].(string)] = more[i+1]
	}
	return event
}

func keyed(n int) []vars {
	events := make([]vars, n)
	for i := range events {
		events[i] = execution(1, "idempotencyKey", fmt.Sprint("key-", i))
	}
	return events
}

func (s *scene) record(caller *harness.Client, events ...vars) *harness.Response {
	return caller.Do(`mutation($input: RecordUsageInput!) { recordUsage(input: $input) { recorded duplicates } }`,
		vars{"input": vars{"workspaceId": s.id, "events": append([]vars{}, events...)}})
}

// receipt is the numbers of recorded and of duplicate events.
func receipt(response *harness.Response) [2]int64 {
	data := response.Must().Get("recordUsage")
	return [2]int64{data.Get("recorded").Int(), data.Get("duplicates").Int()}
}

func (s *scene) consume(caller *harness.Client, event vars) *harness.Response {
	return caller.Do(`mutation($input: ConsumeUsageInput!) {
		consumeUsage(input: $input) { duplicate quota { eventType limit used remaining periodStart periodEnd } }
	}`, vars{"input": vars{"workspaceId": s.id, "event": event}})
}

// ask queries fields of the workspace as its owner.
func (s *scene) ask(fields string) *harness.Response {
	return s.owner.Do(`query($id: ID!) { workspace(id: $id) { `+fields+` } }`, vars{"id": s.id})
}

func (s *scene) read(fields string) gjson.Result {
	s.t.Helper()
	return s.ask(fields).Must().Get("workspace")
}

// quota is the one on executions.
func (s *scene) quota() gjson.Result {
	s.t.Helper()
	return s.read(`quotas { eventType limit used remaining periodStart periodEnd }`).Get(`quotas.#(eventType=="execution")`)
}

func (s *scene) setPlan(id string) {
	s.t.Helper()
	s.service.Must(`mutation($input: SetWorkspacePlanInput!) { setWorkspacePlan(input: $input) { workspace { id } } }`,
		vars{"input": vars{"workspaceId": s.id, "planId": id}})
}

// setPeriod does what a subscription's events do.
func (s *scene) setPeriod(start, end string) {
	s.DB.Exec(`UPDATE workspaces SET period_start = $2, period_end = $3 WHERE id = $1`, s.id, at(start), at(end))
}

func (s *scene) deleteWorkspace() *harness.Response {
	return s.owner.Do(`mutation($id: ID!) { deleteWorkspace(input: {workspaceId: $id}) { deletedId } }`, vars{"id": s.id})
}

func (s *scene) rows(table string) int {
	return s.DB.Int(`SELECT count(*) FROM `+table+` WHERE workspace_id = $1`, s.id)
}

const isNotVoided = `occurred_at < '10000-01-01Z'`

const rollUpEvents = `
	SELECT workspace_id, grain, date_bin(grain * interval '1s', occurred_at, '0001-01-01Z'), count(*), event_type, coalesce(user_id, ''), sum(quantity)
	FROM usage_events, unnest('{900, 3600, 86400}'::bigint[]) AS grain WHERE workspace_id = $1 AND ` + isNotVoided + ` GROUP BY 1, 2, 3, 5, 6`

// summarize does what each replica does once a minute.
func (s *scene) summarize() {
	s.t.Helper()
	require.NoError(s.t, s.App.UsageUpkeep.Summarize(s.t.Context()))
}

// forgetSummaries leaves the workspace's events as the migrations find those of the first release.
func (s *scene) forgetSummaries() {
	s.DB.Exec(`
		WITH marked AS (UPDATE usage_events SET predates_summaries = true WHERE workspace_id = $1),
			pending AS (DELETE FROM usage_pending WHERE workspace_id = $1),
			summaries AS (DELETE FROM usage_summaries WHERE workspace_id = $1),
			types AS (DELETE FROM usage_type_summaries WHERE workspace_id = $1)
		INSERT INTO usage_backfills (workspace_id) VALUES ($1)`, s.id)
}

// countUnbalancedSummaries counts the summaries that, with the pending usage, differ from the events.
const countUnbalancedSummaries = `
	WITH unpended AS (
		SELECT occurred_at AS at, event_type, coalesce(user_id, '') AS user_id, coalesce(access_token_id, $2) AS token, 1 AS events, quantity
		FROM usage_events WHERE workspace_id = $1 AND ` + isNotVoided + `
		UNION ALL SELECT starts_at, event_type, user_id, access_token_id, -events, -quantity FROM usage_pending WHERE workspace_id = $1
	), want AS (
		SELECT grain, date_bin(grain * interval '1s', at, '0001-01-01Z') AS at, event_type, user_id, token, sum(events) AS events, sum(quantity) AS quantity
		FROM unpended, unnest('{900, 3600, 86400, 1382400}'::bigint[]) AS grain GROUP BY 1, 2, 3, 4, 5 HAVING sum(events) <> 0
	), got AS (
		SELECT grain, starts_at, event_type, user_id, access_token_id, events, quantity FROM usage_summaries WHERE workspace_id = $1 AND (events, quantity) <> (0, 0)
	), want_types AS (
		SELECT grain, at, event_type, sum(events), sum(quantity), sum(events * (token = $2)::int), sum(quantity * (token = $2)::int) FROM want GROUP BY 1, 2, 3
	), got_types AS (
		SELECT grain, starts_at, event_type, events, quantity, tokenless_events, tokenless_quantity FROM usage_type_summaries
		WHERE workspace_id = $1 AND (events, quantity, tokenless_events, tokenless_quantity) <> (0, 0, 0, 0)
	)
	SELECT (SELECT count(*) FROM ((TABLE want EXCEPT TABLE got) UNION ALL (TABLE got EXCEPT TABLE want)) AS differences)
		+ (SELECT count(*) FROM ((TABLE want_types EXCEPT TABLE got_types) UNION ALL (TABLE got_types EXCEPT TABLE want_types)) AS differences)`

// assertBooksAgree checks the rollups, summaries and counters against the events.
func (s *scene) assertBooksAgree() {
	s.t.Helper()
	assert.Zero(s.t, s.DB.Int(`
		WITH want AS (`+rollUpEvents+`), got AS (SELECT * FROM usage_rollups WHERE workspace_id = $1 AND (events, quantity) <> (0, 0))
		SELECT count(*) FROM ((TABLE want EXCEPT TABLE got) UNION ALL (TABLE got EXCEPT TABLE want)) AS differences`, s.id), "rollups that differ")
	assert.Zero(s.t, s.DB.Int(countUnbalancedSummaries, s.id, uuid.Nil.String()), "summaries that differ")
	assert.Zero(s.t, s.DB.Int(`
		SELECT count(*) FROM usage_counters c WHERE workspace_id = $1 AND used <> (
			SELECT coalesce(sum(quantity), 0) FROM usage_events
			WHERE workspace_id = $1 AND event_type = c.event_type AND occurred_at >= period_start AND occurred_at < period_end)`, s.id), "counters that differ")
}

// seed writes events straight to the tables, evenly over a time before today in which the workspace has no others. They go round the users
// user-0, user-1 and so on, and the types type-0 to type-2.
func (s *scene) seed(events, users int, over time.Duration) {
	s.DB.Exec(`
		INSERT INTO usage_events (workspace_id, occurred_at, id, quantity, event_type, user_id, sender_id, idempotency_key)
		SELECT $1, $2::timestamptz + i * $3::bigint * interval '1 microsecond', lpad(to_hex(i + 1), 32, '0')::uuid, 1 + i % 7,
			'type-' || i / $5 % 3, 'user-' || i % $5, '', lpad(i::text, 10, '0')
		FROM generate_series(0, $4::int - 1) AS i`, s.id, at(today).Add(-over), over.Microseconds()/int64(events), events, users)
	s.DB.Exec(`INSERT INTO usage_rollups `+rollUpEvents+` ORDER BY 3 ON CONFLICT DO NOTHING`, s.id)
	s.DB.Exec(`
		WITH listed AS (INSERT INTO usage_to_summarize VALUES ('2000-01-01Z', $1))
		INSERT INTO usage_pending (workspace_id, starts_at, event_type, user_id, access_token_id, events, quantity)
		SELECT workspace_id, starts_at, event_type, user_id, $2, events, quantity FROM usage_rollups WHERE workspace_id = $1 AND grain = 900 AND user_id LIKE 'user-%'`,
		s.id, uuid.Nil.String())
	s.summarize()
}

func texts(list gjson.Result) []string {
	values := []string{}
	for _, value := range list.Array() {
		values = append(values, value.String())
	}
	return values
}
