//go:build long

package upgrade_test

import (
	"context"
	"io/fs"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
	"workspaced/internal/postgres"
	"workspaced/migrations"
)

// The migrations before this one bound their own waits.
const firstToRelyOnTheRunner = "00021_entitlements.sql"

func TestEveryMigrationGivesWayToALongRead(t *testing.T) {
	t.Parallel()
	names, err := fs.Glob(migrations.Files, "*.sql")
	require.NoError(t, err)
	for i := slices.Index(names, firstToRelyOnTheRunner); i < len(names); i++ {
		t.Run(names[i], func(t *testing.T) {
			t.Parallel()
			waitedFor := migrateBehindLongReads(t, names[:i], names[i])
			if names[i] == firstToRelyOnTheRunner {
				assert.Equal(t, []string{"workspaces", "usage_counters"}, waitedFor, "it holds the first while it waits for the second")
			}
		})
	}
}

// migrateBehindLongReads applies a migration while long reads are open. Each time that it waits for one, every table
// must still take writes. Only then does that read end, so the migration meets each of them in turn. It returns their names.
func migrateBehindLongReads(t *testing.T, earlier []string, name string) (waitedFor []string) {
	t.Helper()
	db := harness.NewEmptyDatabase(t)
	migrator, err := postgres.Open(t.Context(), db.URL, nil)
	require.NoError(t, err)
	t.Cleanup(migrator.Close)
	files := fstest.MapFS{}
	add := func(name string) {
		content, err := migrations.Files.ReadFile(name)
		require.NoError(t, err)
		files[name] = &fstest.MapFile{Data: content}
	}
	for _, name := range earlier {
		add(name)
	}
	quiet := slog.New(slog.DiscardHandler)
	require.NoError(t, migrator.MigrateWith(t.Context(), files, quiet))
	add(name)

	reads := startLongReads(t, db, string(files[name].Data))
	done := make(chan error, 1)
	go func() { done <- migrator.MigrateWith(t.Context(), files, quiet) }()
	harness.Eventually(t, "the migration", func() bool {
		for _, pid := range db.Strings(`SELECT unnest(pg_blocking_pids(pid))::text FROM pg_stat_activity WHERE datname = current_database()`) {
			if read, open := reads[pid]; open {
				requireTablesTakeWrites(t, db, read.name)
				require.NoError(t, read.conn.Close(t.Context()))
				delete(reads, pid)
				waitedFor = append(waitedFor, read.name)
			}
		}
		return len(done) > 0
	})
	require.NoError(t, <-done)
	return waitedFor
}

type longRead struct {
	name string
	conn *pgx.Conn
}

// startLongReads opens a read of each table that the SQL names, one of all the others, and one that only keeps a
// snapshot. Together they stand in for pg_dump. It returns them by their process IDs.
func startLongReads(t *testing.T, db *harness.Database, sql string) map[string]longRead {
	t.Helper()
	statements := map[string]string{"a snapshot": `BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT`}
	var others []string
	for _, table := range tablesOf(db) {
		if regexp.MustCompile(`\b` + table + `\b`).MatchString(sql) {
			statements[table] = `BEGIN; LOCK ` + table + ` IN ACCESS SHARE MODE`
		} else {
			others = append(others, table)
		}
	}
	statements["the other tables"] = `BEGIN; LOCK ` + strings.Join(others, ", ") + ` IN ACCESS SHARE MODE`

	reads := map[string]longRead{}
	for name, statement := range statements {
		conn, err := pgx.Connect(t.Context(), db.URL)
		require.NoError(t, err)
		t.Cleanup(func() { _ = conn.Close(context.Background()) })
		var pid string
		require.NoError(t, conn.QueryRow(t.Context(), `SELECT pg_backend_pid()::text`).Scan(&pid))
		_, err = conn.Exec(t.Context(), statement)
		require.NoError(t, err)
		reads[pid] = longRead{name, conn}
	}
	return reads
}

func tablesOf(db *harness.Database) []string {
	return db.Strings(`SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema()`)
}

// requireTablesTakeWrites asks for the lock of a write. Behind a migration that does not give way, it would never come.
func requireTablesTakeWrites(t *testing.T, db *harness.Database, read string) {
	t.Helper()
	for _, table := range tablesOf(db) {
		_, err := db.Pool.Exec(t.Context(), `SET LOCAL lock_timeout = '20s'; LOCK `+table+` IN ROW EXCLUSIVE MODE`)
		require.NoError(t, err, "a write to %s, while the migration waits for a read of %s", table, read)
	}
}
