package settings_test

import (
	"log/slog"
	"os"
	"reflect"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/settings"
)

// commandLine has a setting of a type that Settings lacks, to show that a new one needs no code.
type commandLine struct {
	settings.Settings
	LogLevel settings.LogLevel `env:"LOG_LEVEL"`
	Switch   bool              `env:"SWITCH"`
}

var secrets = map[string]bool{
	"SERVICE_KEYS": true, "OPERATOR_KEYS": true, "STRIPE_SECRET_KEY": true, "STRIPE_WEBHOOK_SECRET": true, "WEBHOOK_SECRET": true,
}

// parse returns the settings, and the names of the quoted secrets.
func parse(t *testing.T, env map[string]string, args ...string) (commandLine, []string) {
	t.Helper()
	for _, field := range reflect.VisibleFields(reflect.TypeFor[commandLine]()) {
		if name := field.Tag.Get("env"); name != "" {
			t.Setenv(name, env[name])
		}
	}
	var cli commandLine
	parsed, err := kong.Must(&cli, settings.ParserOption()).Parse(args)
	require.NoError(t, err)
	return cli, settings.QuotedSecrets(parsed)
}

func TestEverySettingLosesItsQuotesUnlessItIsASecret(t *testing.T) {
	// 900 parses as a text, a list, a rate, a number of days and a size.
	for field := range reflect.TypeFor[settings.Settings]().Fields() {
		name := field.Tag.Get("env")
		plain, warned := parse(t, map[string]string{name: "900"})
		require.Empty(t, warned, name)
		spaced, _ := parse(t, map[string]string{name: " 900\r\n"})
		assert.Equal(t, plain, spaced, name)

		for _, quoted := range []string{`"900"`, `'900'`, " \" 900 \"\r\n", `"'900'"`, "“900”"} {
			fromEnv, warned := parse(t, map[string]string{name: quoted})
			fromFlag, _ := parse(t, nil, "--"+field.Tag.Get("name"), quoted)
			assert.Equal(t, fromEnv, fromFlag, name)
			if secrets[name] {
				assert.NotEqual(t, plain, fromEnv, name)
				assert.Equal(t, []string{name}, warned)
			} else {
				assert.Equal(t, plain, fromEnv, "%s=%s", name, quoted)
				assert.Empty(t, warned, name)
			}
		}
	}
}

func TestEmptySettingIsUnset(t *testing.T) {
	want := commandLine{Settings: settings.Settings{RateLimit: 100}}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[commandLine]()) {
		for _, empty := range []string{"", " \n", `""`, `''`} {
			got, warned := parse(t, map[string]string{field.Tag.Get("env"): empty})
			assert.Equal(t, want, got, "%s=%s", field.Name, empty)
			assert.Empty(t, warned)
		}
	}
}

func TestListMayBeQuotedWholeOrItemByItem(t *testing.T) {
	for _, list := range []string{`"a,b"`, `"a","b"`, ` 'a' , b `, `"'a', 'b'"`} {
		cli, warned := parse(t, map[string]string{"CORS_ORIGINS": list, "SERVICE_KEYS": list, "WEBHOOK_SECRET": list})
		assert.Equal(t, []string{"a", "b"}, cli.CORSOrigins, list)
		assert.Equal(t, []string{"SERVICE_KEYS", "WEBHOOK_SECRET"}, warned, list)
	}
}

func TestQuotesWithinAValueStay(t *testing.T) {
	const database, from = `host=db password='a b'`, `"Acme, Inc." <team@example.com>`
	for _, quote := range []string{"", `"`, `'`} {
		cli, _ := parse(t, map[string]string{"DATABASE_URL": quote + database + quote, "MAIL_FROM": quote + from + quote})
		assert.Equal(t, database, cli.DatabaseURL)
		assert.Equal(t, from, cli.MailFrom)
	}
}

func TestSwitchTakesAQuotedValueOrNone(t *testing.T) {
	cli, _ := parse(t, map[string]string{"SWITCH": `"true"`})
	assert.True(t, cli.Switch)
	cli, _ = parse(t, nil, "--switch", "--rate-limit", "5")
	assert.True(t, cli.Switch)
	assert.InDelta(t, 5, float64(cli.RateLimit), 0)
}

func TestLogLevelTakesOtherLoggersNames(t *testing.T) {
	for name, want := range map[string]slog.Level{
		"WARNING": slog.LevelWarn, `"Warn"`: slog.LevelWarn, "trace": slog.LevelDebug, "CRITICAL": slog.LevelError, "fatal": slog.LevelError,
	} {
		cli, _ := parse(t, map[string]string{"LOG_LEVEL": name})
		assert.Equal(t, want, slog.Level(cli.LogLevel), name)
	}
}

func TestOTelVariablesFollowTheSameRules(t *testing.T) {
	t.Setenv("OTEL_SERVICE_NAME", ` "teams" `)
	t.Setenv("OTEL_EXPORTER_OTLP_HEADERS", `"key=secret"`)
	t.Setenv("UNRELATED", `"kept"`)

	warned, err := settings.CleanOTelVariables()
	require.NoError(t, err)
	assert.Equal(t, []string{"OTEL_EXPORTER_OTLP_HEADERS"}, warned)
	assert.Equal(t, "teams", os.Getenv("OTEL_SERVICE_NAME"))
	assert.Equal(t, `"key=secret"`, os.Getenv("OTEL_EXPORTER_OTLP_HEADERS"))
	assert.Equal(t, `"kept"`, os.Getenv("UNRELATED"))
}
