//go:build long

package faults_test

import (
	"io/fs"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
	"workspaced/migrations"
)

const (
	waitsToMigrate = "waiting for another process to finish migrating"
	givesWay       = "a migration gave way"
)

// Newer versions of pg_dump put a random key into each dump.
var dumpKey = regexp.MustCompile(`(?m)^\\(un)?restrict .*$`)

func schemaOf(t *testing.T, db *harness.Database) string {
	t.Helper()
	return dumpKey.ReplaceAllString(runPostgresTool(t, "pg_dump", "--schema-only", db.URL), "")
}

// blockMigration stops a migration at the statement that creates a table, until release.
func blockMigration(t *testing.T, db *harness.Database, table string) (release func()) {
	t.Helper()
	return hold(t, db, "CREATE TABLE "+table+" ()")
}

func TestReplicasThatStartTogetherMigrateOnce(t *testing.T) {
	t.Parallel()
	assertMigratedOnce(t, harness.NewEmptyDatabase(t), nil)
}

func assertMigratedOnce(t *testing.T, db *harness.Database, env harness.Env) {
	t.Helper()
	release := blockMigration(t, db, "memberships")
	replicas := []*harness.Process{db.StartProcess(env), db.StartProcess(env), db.StartProcess(env), db.StartProcess(env)}
	logged := func(text string) (times int) {
		for _, replica := range replicas {
			times += strings.Count(replica.Logs.String(), text)
		}
		return times
	}
	harness.Eventually(t, "all but one replica to wait", func() bool { return logged(waitsToMigrate) == len(replicas)-1 })
	release()

	for _, replica := range replicas {
		replica.AwaitReady()
		replica.User("owner@example.com").CreateWorkspace("Acme")
	}
	files, err := fs.Glob(migrations.Files, "*.sql")
	require.NoError(t, err)
	for _, file := range files {
		assert.Equal(t, 1, logged(file), file)
	}
	assert.Equal(t, schemaOf(t, harness.NewDatabase(t)), schemaOf(t, db))
}

func TestMigrationKilledHalfWayRecovers(t *testing.T) {
	t.Parallel()
	want := schemaOf(t, harness.NewDatabase(t))
	// The first table comes late in one of our files, the second late in one of the job queue's.
	for _, table := range []string{"access_tokens", "river_leader"} {
		t.Run(table, func(t *testing.T) {
			db := harness.NewEmptyDatabase(t)
			release := blockMigration(t, db, table)
			killed := db.StartProcess(nil)
			awaitBlocked(t, db, 1)
			killed.Kill()

			successor := db.StartProcess(nil)
			harness.Eventually(t, "the successor to meet the lock", func() bool { return successor.Logs.Contains(givesWay) })
			release()

			successor.AwaitReady()
			successor.User("owner@example.com").CreateWorkspace("Acme")
			assert.Equal(t, want, schemaOf(t, db))
		})
	}
}

func TestMigrateAppliesWhatIsPendingAndExits(t *testing.T) {
	t.Parallel()
	db := harness.NewEmptyDatabase(t)
	code, output := run(t, harness.Env{"DATABASE_URL": db.URL}, "migrate")
	assert.Zero(t, code)
	assert.Contains(t, output, "applied migration")
	assert.Equal(t, schemaOf(t, harness.NewDatabase(t)), schemaOf(t, db))

	code, output = run(t, nil, "migrate", "--database-url", db.URL)
	assert.Zero(t, code)
	assert.Empty(t, output)
}

func TestOwningTheDatabaseIsAllThatTheRoleNeeds(t *testing.T) {
	t.Parallel()
	db := harness.NewEmptyDatabase(t)
	address := parseURL(t, db.URL)
	name := address.Path[1:]
	db.Exec("CREATE ROLE " + name + " LOGIN PASSWORD '" + secret + "'")
	db.Exec("ALTER DATABASE " + name + " OWNER TO " + name)
	address.User = url.UserPassword(name, secret)

	owner := db.NewProcess(harness.Env{"DATABASE_URL": address.String()}).User("owner@example.com")
	workspaceID := owner.CreateWorkspace("Acme")
	recordOne(owner, workspaceID).Must()
	assert.EqualValues(t, 1, owner.Must(overview, vars{"id": workspaceID}).Get("workspace.usage.events").Int())
}

func TestReplicaServesOnASchemaThatALaterVersionHasExtended(t *testing.T) {
	t.Parallel()
	server := harness.NewProcess(t, nil)
	owner := server.User("owner@example.com")
	work := func(colleague string) {
		workspaceID := owner.CreateWorkspace("Acme")
		token := owner.AddMember(workspaceID, colleague, "MEMBER").CreateToken(workspaceID, "")
		recordOne(token.Client, workspaceID).Must()
		owner.Must(overview, vars{"id": workspaceID})
	}
	work("before@example.com")

	for _, table := range server.DB.Strings(`SELECT tablename::text FROM pg_tables WHERE schemaname = 'public' AND tablename !~ '^(river|goose)_'`) {
		server.DB.Exec("ALTER TABLE " + table + " ADD COLUMN added_later text DEFAULT 'x'")
	}
	server.DB.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES (99999, true)`)
	server.DB.Exec(`INSERT INTO river_migration (line, version) VALUES ('main', 999)`)

	work("during@example.com")
	server.Restart()
	work("after@example.com")
}
