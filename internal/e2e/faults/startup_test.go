//go:build long

package faults_test

import (
	"maps"
	"net"
	"net/http"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

// secret stands in any value that no message may repeat.
const secret = "hunter2"

func assertRefusesToStart(t *testing.T, command string, env harness.Env, says ...string) {
	t.Helper()
	code, output := run(t, env, command)
	assert.Positive(t, code)
	for _, text := range says {
		assert.Contains(t, output, text)
	}
	assert.NotContains(t, output, secret)
	assert.NotContains(t, output, "goroutine ")
}

func TestMalformedSettingIsNamedBeforeAnythingConnects(t *testing.T) {
	t.Parallel()
	nowhere := harness.FreeAddr(t)
	web, smtp := "http://"+nowhere, "smtp://"+nowhere
	for _, c := range []struct {
		named string
		env   harness.Env
	}{
		{"AUTH0_DOMAIN", harness.Env{"AUTH0_DOMAIN": "ftp://" + nowhere}},
		{"AUTH0_AUDIENCE", harness.Env{"AUTH0_AUDIENCE": " \n"}},
		{"LISTEN_ADDR", harness.Env{"LISTEN_ADDR": "8080"}},
		{"PORT", harness.Env{"LISTEN_ADDR": "", "PORT": "eighty"}},
		{"PUBLIC_URL", harness.Env{"PUBLIC_URL": "app.example.com"}},
		{"SERVICE_KEYS", harness.Env{"SERVICE_KEYS": harness.ServiceKey + "," + secret}},
		{"CORS_ORIGINS", harness.Env{"CORS_ORIGINS": "https://app.example.com/path"}},
		{"RATE_LIMIT", harness.Env{"RATE_LIMIT": "-1"}},
		{"MEMORY_MB", harness.Env{"MEMORY_MB": "100"}},
		{"LOG_LEVEL", harness.Env{"LOG_LEVEL": "loud"}},
		{"METRICS_ADDR", harness.Env{"METRICS_ADDR": "9090"}},
		{"PLANS_FILE", harness.Env{"PLANS_FILE": filepath.Join(t.TempDir(), "missing.yaml")}},
		{"SMTP_URL", harness.Env{"SMTP_URL": "smtp://user:" + secret + "%@" + nowhere, "MAIL_FROM": "team@example.com"}},
		{"MAIL_FROM", harness.Env{"SMTP_URL": smtp}},
		{"MAIL_FROM", harness.Env{"SMTP_URL": smtp, "MAIL_FROM": "nobody"}},
		{"WEBHOOK_URL", harness.Env{"WEBHOOK_SECRET": "whsec_" + secret}},
		{"WEBHOOK_URL", harness.Env{"WEBHOOK_URL": nowhere + "/" + secret, "WEBHOOK_SECRET": "whsec_" + secret}},
		{"WEBHOOK_SECRET", harness.Env{"WEBHOOK_URL": web}},
		{"WEBHOOK_SECRET", harness.Env{"WEBHOOK_URL": web, "WEBHOOK_SECRET": "whsec_" + secret}},
		{"STRIPE_SECRET_KEY", harness.Env{"STRIPE_SECRET_KEY": "pk_test_" + secret, "STRIPE_WEBHOOK_SECRET": "whsec_" + secret}},
		{"STRIPE_WEBHOOK_SECRET", harness.Env{"STRIPE_SECRET_KEY": "sk_test_" + secret}},
		{"OTEL_EXPORTER_OTLP_ENDPOINT", harness.Env{"OTEL_EXPORTER_OTLP_ENDPOINT": "user:" + secret + "@" + nowhere}},
		{"OTEL_EXPORTER_OTLP_ENDPOINT", harness.Env{"OTEL_TRACES_EXPORTER": "otlp"}},
		{"OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", harness.Env{"OTEL_EXPORTER_OTLP_ENDPOINT": web, "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT": nowhere}},
		{"OTEL_EXPORTER_OTLP_PROTOCOL", harness.Env{"OTEL_EXPORTER_OTLP_ENDPOINT": web, "OTEL_EXPORTER_OTLP_PROTOCOL": "grpc"}},
		{"OTEL_TRACES_EXPORTER", harness.Env{"OTEL_TRACES_EXPORTER": "zipkin"}},
	} {
		t.Run(c.named, func(t *testing.T) {
			env := harness.Env{
				"DATABASE_URL": "postgres://user:" + secret + "@" + nowhere + "/db",
				"LISTEN_ADDR":  "127.0.0.1:0", "AUTH0_DOMAIN": web, "AUTH0_AUDIENCE": harness.Audience,
			}
			maps.Copy(env, c.env)
			assertRefusesToStart(t, "serve", env, c.named+": ")
		})
	}
}

func TestEveryMissingSettingIsNamedAtOnce(t *testing.T) {
	t.Parallel()
	assertRefusesToStart(t, "serve", nil, "DATABASE_URL: required", "AUTH0_DOMAIN: required", "AUTH0_AUDIENCE: required")
	assertRefusesToStart(t, "migrate", nil, "DATABASE_URL: required")
}

func TestUnusableDatabaseIsExplainedWithoutItsPassword(t *testing.T) {
	t.Parallel()
	db := harness.NewEmptyDatabase(t)
	address := parseURL(t, db.URL)
	login := "postgres://" + address.User.Username() + ":" + secret + "@"
	latin := *address
	latin.Path += "_latin"
	db.Exec("CREATE DATABASE " + latin.Path[1:] + " TEMPLATE template0 ENCODING LATIN1 LOCALE 'C'")

	for _, c := range []struct{ url, says string }{
		{login + "127.0.0.1:port/db", "expected a PostgreSQL URL"},
		{login + address.Host + "/db?sslmode=maybe", "expected a PostgreSQL URL"},
		{login + harness.FreeAddr(t) + "/db", "connection refused"},
		{login + address.Host + address.Path, "password authentication failed"},
		{latin.String(), "UTF8"},
		{db.URL + "&pool_max_conns=1", "pool_max_conns must be at least 2"},
	} {
		env := db.ServeEnv()
		env["DATABASE_URL"] = c.url
		for _, command := range []string{"serve", "migrate"} {
			assertRefusesToStart(t, command, env, "DATABASE_URL: ", c.says)
		}
	}
}

func TestAddressInUseIsNamed(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer taken.Close()

	for _, setting := range []string{"LISTEN_ADDR", "METRICS_ADDR"} {
		env := db.ServeEnv()
		env[setting] = taken.Addr().String()
		assertRefusesToStart(t, "serve", env, setting+": ", "address already in use")
	}
}

// PORT means every interface. A port that is taken shows where it would listen, while the test stays on loopback.
func TestPORTAppliesUnlessLISTENADDRIsSet(t *testing.T) {
	t.Parallel()
	first := harness.NewProcess(t, nil)
	_, port, err := net.SplitHostPort(first.Env["LISTEN_ADDR"])
	require.NoError(t, err)

	env := first.DB.ServeEnv()
	env["LISTEN_ADDR"], env["PORT"] = `""`, `"`+port+`" `
	assertRefusesToStart(t, "serve", env, "PORT: listen tcp :"+port+": ")

	first.DB.NewProcess(harness.Env{"PORT": port}).Nobody().Get("/healthz").RequireStatus(http.StatusOK)
}

func TestVersionNeedsNoSetting(t *testing.T) {
	t.Parallel()
	code, output := run(t, nil, "--version")
	assert.Zero(t, code)
	assert.Regexp(t, `^workspaced \S+\n$`, output)
}

func TestSIGTERMDuringStartUpIsACleanExit(t *testing.T) {
	t.Parallel()
	db := harness.NewEmptyDatabase(t)
	blockMigration(t, db, "memberships")
	server := db.StartProcess(nil)
	awaitBlocked(t, db, 1)

	assert.Zero(t, server.Terminate())
	awaitBlocked(t, db, 0)
}
