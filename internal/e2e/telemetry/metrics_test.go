package telemetry_test

import (
	"encoding/base64"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

type meteredProcess struct {
	*harness.Process
	t       *testing.T
	scraper *harness.Client
}

func newMeteredProcess(t *testing.T, env harness.Env) meteredProcess {
	t.Helper()
	return meteredOn(t, harness.NewDatabase(t), env)
}

func meteredOn(t *testing.T, db *harness.Database, env harness.Env) meteredProcess {
	t.Helper()
	settings := harness.Env{"METRICS_ADDR": harness.FreeAddr(t)}
	maps.Copy(settings, env)
	return meteredProcess{db.NewProcess(settings), t, harness.NewEndpoint(t, "http://"+settings["METRICS_ADDR"]).Nobody()}
}

func (p meteredProcess) scrape() *harness.Response {
	p.t.Helper()
	return p.scraper.Get("/metrics").RequireStatus(http.StatusOK)
}

// series returns the service's own metrics by name and labels, without their common prefix.
func (p meteredProcess) series() map[string]float64 {
	p.t.Helper()
	series := map[string]float64{}
	for _, match := range regexp.MustCompile(`(?m)^workspaced_(.+) (\S+)$`).FindAllStringSubmatch(p.scrape().Body, -1) {
		value, err := strconv.ParseFloat(match[2], 64)
		require.NoError(p.t, err)
		series[match[1]] = value
	}
	return series
}

// await polls, because a request is counted after it is answered.
func (p meteredProcess) await(want map[string]float64) {
	p.t.Helper()
	for name, value := range want {
		harness.Eventually(p.t, fmt.Sprint(name, " to be ", value), func() bool {
			got, present := p.series()[name]
			return present && got == value
		})
	}
}

func TestMetricsCountRequestsLatencyAndErrorCodes(t *testing.T) {
	t.Parallel()
	server := newMeteredProcess(t, nil)
	owner := server.User("owner@example.com")
	workspaceID := owner.CreateWorkspace("Acme")
	for range 3 {
		verify(owner, workspaceID).RequireStatus(http.StatusOK)
	}
	verify(server.Nobody(), workspaceID).RequireStatus(http.StatusUnauthorized)
	owner.Do(`{ a: workspace(id: "x") { id } b: workspace(id: "y") { id } }`, nil).RequireCode("BAD_USER_INPUT")
	owner.Do(`{`, nil).RequireCode("GRAPHQL_PARSE_FAILED")

	server.await(map[string]float64{
		`http_requests_total{route="/graphql",status="200"}`:        3,
		`http_requests_total{route="/auth/verify",status="200"}`:    3,
		`http_requests_total{route="/auth/verify",status="401"}`:    1,
		`http_request_duration_seconds_count{route="/auth/verify"}`: 4,
		`errors_total{code="UNAUTHENTICATED"}`:                      1,
		`errors_total{code="BAD_USER_INPUT"}`:                       1,
		`errors_total{code="GRAPHQL_PARSE_FAILED"}`:                 1,
		`errors_total{code="INTERNAL"}`:                             0,
	})
	assert.Positive(t, server.series()[`http_request_duration_seconds_sum{route="/graphql"}`])
	assert.NotContains(t, server.Nobody().Get("/metrics").Body, "workspaced_", "the public listener has no metrics")
}

func TestCallersCannotAddSeries(t *testing.T) {
	t.Parallel()
	server := newMeteredProcess(t, nil)
	caller := server.User("owner@example.com")
	seriesAfter := func(from, to int) []string {
		for i := from; i < to; i++ {
			caller.Get(fmt.Sprint("/path", i))
			caller.Get(fmt.Sprint("//unclean/../path", i))
			caller.Request(fmt.Sprint("METHOD", i), "/auth/verify", nil)
			caller.Do(fmt.Sprintf(`{ field%d }`, i), nil)
			caller.Must(fmt.Sprintf(`query Name%d { alias%d: viewer { id } }`, i, i), nil)
		}
		server.await(map[string]float64{`http_requests_total{route="/graphql",status="200"}`: float64(2 * to)})
		return slices.DeleteFunc(slices.Sorted(maps.Keys(server.series())), func(name string) bool { return strings.HasPrefix(name, "jobs") })
	}
	assert.Equal(t, seriesAfter(0, 1), seriesAfter(1, 30))
}

func TestMetricsShowTheJobBacklog(t *testing.T) {
	t.Parallel()
	var status atomic.Int64
	status.Store(http.StatusInternalServerError)
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(int(status.Load())) }))
	t.Cleanup(receiver.Close)
	server := newMeteredProcess(t, harness.Env{
		"WEBHOOK_URL": receiver.URL, "WEBHOOK_SECRET": "whsec_" + base64.StdEncoding.EncodeToString(make([]byte, 32)),
	})

	server.User("owner@example.com").CreateWorkspace("Acme") // two audit events
	server.await(map[string]float64{`jobs{queue="webhooks",state="retrying"}`: 2, `jobs{queue="default",state="waiting"}`: 0})
	status.Store(http.StatusOK)
	harness.Eventually(t, "the deliveries", func() bool { return server.DB.Int(`SELECT count(finalized_at) FROM river_job`) == 2 })
	server.await(map[string]float64{`jobs{queue="webhooks",state="retrying"}`: 0, `jobs_overdue_seconds{queue="webhooks"}`: 0})

	// Mail is left over from when a mail server was set, and one webhook has used up its attempts.
	server.DB.Exec(`INSERT INTO river_job (kind, args, max_attempts, queue, scheduled_at) VALUES ('mail', '{}', 9, 'mail', now() - interval '1 hour')`)
	server.DB.Exec(`UPDATE river_job SET state = 'discarded' WHERE id = (SELECT min(id) FROM river_job)`)
	server.await(map[string]float64{`jobs{queue="mail",state="waiting"}`: 1, `jobs{queue="webhooks",state="abandoned"}`: 1})
	assert.GreaterOrEqual(t, server.series()[`jobs_overdue_seconds{queue="mail"}`], 3600.0)
}

func TestMetricsShowEachTasksLastSuccessAndFailures(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	db.Exec(`ALTER TABLE used_id_tokens RENAME TO out_of_reach`)
	began := float64(time.Now().Unix())
	server := meteredOn(t, db, nil)

	server.await(map[string]float64{
		`task_failures_total{task="sweep_tokens"}`: 1, `task_last_success_timestamp_seconds{task="sweep_tokens"}`: 0,
		`task_interval_seconds{task="sweep_tokens"}`: 30,
	})
	for _, task := range []string{"repair_jobs", "store_token_uses", "summarize_usage", "purge_usage", "purge_reservation", "purge_audit"} {
		label := fmt.Sprintf("{task=%q}", task)
		harness.Eventually(t, task+" to succeed", func() bool { return server.series()["task_last_success_timestamp_seconds"+label] >= began })
		server.await(map[string]float64{"task_failures_total" + label: 0})
	}
}

func TestEveryMetricIsDocumented(t *testing.T) {
	t.Parallel()
	server := newMeteredProcess(t, nil)
	server.await(map[string]float64{`jobs_overdue_seconds{queue="default"}`: 0})
	page, err := os.ReadFile(filepath.Join(harness.Root(t), "docs", "operations.md"))
	require.NoError(t, err)

	names := func(pattern, text string) (names []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			names = append(names, match[1])
		}
		return names
	}
	assert.ElementsMatch(t, names(`(?m)^# TYPE (workspaced_\w+)`, server.scrape().Body), names("(?m)^\\| `(workspaced_\\w+)` \\|", string(page)))
}
