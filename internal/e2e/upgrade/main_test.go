//go:build long

package upgrade_test

import (
	"encoding/base64"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/citest"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/e2e/release"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

const plans = `default: free
plans:
  - {id: free, name: Free, seats: 5, limits: {execution: 10}}
  - {id: team, name: Team, seats: 50, stripe_price: price_team, limits: {execution: 1000, storage: 500}}
  - {id: partner, name: Partner}
`

// laterPlans adds what the first release would refuse.
const laterPlans = plans + `  - id: metered
    name: Metered
    stripe_price: price_metered
    features: [sso]
    limits: {execution: 100}
    overage: {execution: price_execution}
  - {id: preview, name: Preview, features: [beta]}
meters: {execution: Executions}
`

// upgrade is one database with an earlier release on it and, after startNew, this version too.
// Restart on either process runs this version.
type upgrade struct {
	t        *testing.T
	db       *harness.Database
	old, new *harness.Process
	// webhooks holds each body that either binary has posted, by its ID.
	webhooks sync.Map

	commit   string // of old
	github   *citest.Issuer
	env      harness.Env
	fixtures int
}

// The parallel tests would otherwise each build it.
var buildingOld sync.Mutex

func oldBinary(t *testing.T, commit string) string {
	t.Helper()
	buildingOld.Lock()
	defer buildingOld.Unlock()
	binary, err := release.Binary(t.Context(), commit)
	require.NoError(t, err)
	return binary
}

// startOld runs the previous release on an empty database, with plans and webhooks.
// The settings, which may be nil, are for both binaries.
func startOld(t *testing.T, env harness.Env) *upgrade {
	t.Helper()
	return startRelease(t, release.Previous, laterPlans, env)
}

// startFirst is startOld for the first release. Go on with upgradeFromFirst.
func startFirst(t *testing.T, env harness.Env) *upgrade {
	t.Helper()
	return startRelease(t, release.First, plans, env)
}

func startRelease(t *testing.T, commit, plans string, env harness.Env) *upgrade {
	t.Helper()
	u := &upgrade{t: t, db: harness.NewEmptyDatabase(t), commit: commit, github: citest.New(t, "github")}
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if body, err := io.ReadAll(r.Body); err == nil {
			u.webhooks.Store(r.Header.Get("Webhook-Id"), string(body))
		}
	}))
	t.Cleanup(receiver.Close)
	plansFile := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(plansFile, []byte(plans), 0o600))
	u.env = harness.Env{
		"CI_ISSUERS":     u.github.Setting(),
		"PLANS_FILE":     plansFile,
		"PUBLIC_URL":     "https://workspaces.example.com", // Links must not differ by the replica that gives them.
		"WEBHOOK_URL":    receiver.URL,
		"WEBHOOK_SECRET": "whsec_" + base64.StdEncoding.EncodeToString(make([]byte, 32)),
	}
	maps.Copy(u.env, env)
	u.restartOld()
	return u
}

// restartOld runs the earlier release in place of any that runs, and at the same address, so that its clients stay valid.
func (u *upgrade) restartOld() {
	u.t.Helper()
	env := u.db.ServeEnv()
	if u.old != nil {
		u.old.Kill()
		env["LISTEN_ADDR"] = u.old.Env["LISTEN_ADDR"]
	}
	maps.Copy(env, u.env)
	cmd := harness.Command(u.t, env, "serve")
	cmd.Path = oldBinary(u.t, u.commit)
	u.old = &harness.Process{
		Endpoint: harness.NewEndpoint(u.t, "http://"+env["LISTEN_ADDR"]), Program: harness.Start(u.t, cmd), DB: u.db, Env: env,
	}
	u.old.AwaitReady()
}

// startNew runs this version, which migrates the database. The settings, which may be nil, are for it alone.
func (u *upgrade) startNew(env harness.Env) {
	u.t.Helper()
	settings := maps.Clone(u.env)
	maps.Copy(settings, env)
	u.new = u.db.NewProcess(settings)
}

// upgradeFromFirst stops the first release, which may not serve beside this version, and lets this version migrate its data.
// It then starts the previous release as old, so that the test can go on to what that one makes of the same data.
func (u *upgrade) upgradeFromFirst(env harness.Env) {
	u.t.Helper()
	u.old.Terminate()
	u.startNew(env)
	u.commit = release.Previous
	u.restartOld()
}

// eachRelease runs a test once with the first release as old, and once with the previous one.
func eachRelease(t *testing.T, test func(*testing.T, *upgrade)) {
	t.Helper()
	for commit, start := range map[string]func(*testing.T, harness.Env) *upgrade{release.First: startFirst, release.Previous: startOld} {
		t.Run(commit, func(t *testing.T) {
			t.Parallel()
			test(t, start(t, nil))
		})
	}
}

// eachWay runs a test with the old binary first and the new one second, and then the other way round.
func (u *upgrade) eachWay(test func(t *testing.T, first, second *harness.Process)) {
	u.t.Run("old then new", func(t *testing.T) { test(t, u.old, u.new) })
	u.t.Run("new then old", func(t *testing.T) { test(t, u.new, u.old) })
}

// holdJobs keeps the jobs that are queued from here on from running, until they are let go.
func (u *upgrade) holdJobs() (letGo func()) {
	u.t.Helper()
	u.db.Exec(`CREATE FUNCTION hold_job() RETURNS trigger LANGUAGE plpgsql AS $$
		BEGIN NEW.state = 'scheduled'; NEW.scheduled_at = '2200-01-01Z'; RETURN NEW; END $$`)
	u.db.Exec(`CREATE TRIGGER hold_job BEFORE INSERT ON river_job FOR EACH ROW WHEN (NEW.state = 'available') EXECUTE FUNCTION hold_job()`)
	return func() {
		u.t.Helper()
		u.db.Exec(`DROP FUNCTION hold_job CASCADE`)
		u.db.Exec(`UPDATE river_job SET state = 'available', scheduled_at = now() WHERE scheduled_at = '2200-01-01Z'`)
	}
}

// mutate sends one mutation, whose payload is answered under the name result.
func mutate(caller *harness.Client, field, inputType string, input vars, selection string) *harness.Response {
	return caller.Do(`mutation($input: `+inputType+`!) { result: `+field+`(input: $input) { `+selection+` } }`, vars{"input": input})
}

func recordUsage(caller *harness.Client, workspaceID string, events ...vars) *harness.Response {
	return mutate(caller, "recordUsage", "RecordUsageInput", vars{"workspaceId": workspaceID, "events": events}, "recorded duplicates")
}

func consumeUsage(caller *harness.Client, workspaceID string, event vars) *harness.Response {
	return mutate(caller, "consumeUsage", "ConsumeUsageInput", vars{"workspaceId": workspaceID, "event": event}, "duplicate quota { used }")
}

func verify(caller *harness.Client, workspaceID, query string) *harness.Response {
	return caller.WithHeader("X-Workspace-Id", workspaceID).Get("/auth/verify" + query)
}
