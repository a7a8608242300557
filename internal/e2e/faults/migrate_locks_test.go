//go:build long

package faults_test

import (
	"log/slog"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
	"workspaced/internal/postgres"
)

func TestEveryKindOfMigrationGivesWay(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	assertMigrationsGiveWay(t, db, db.URL)
}

func assertMigrationsGiveWay(t *testing.T, db *harness.Database, url string) {
	t.Helper()
	migrator, err := postgres.Open(t.Context(), url, nil)
	require.NoError(t, err)
	t.Cleanup(migrator.Close)
	files, logs := fstest.MapFS{}, new(harness.Logs)
	migrateBehind := func(blocker string, waits func() bool, writtenTable string) {
		t.Helper()
		release := hold(t, db, blocker)
		done := make(chan error, 1)
		go func() { done <- migrator.MigrateWith(t.Context(), files, slog.New(slog.NewTextHandler(logs, nil))) }()
		harness.Eventually(t, "the migration to wait behind "+blocker, waits)
		db.Exec(`SET LOCAL lock_timeout = '20s'; LOCK ` + writtenTable + ` IN ROW EXCLUSIVE MODE`)
		release()
		require.NoError(t, <-done)
	}
	gaveWay := func(times int) func() bool {
		return func() bool { return strings.Count(logs.String(), givesWay) >= times }
	}
	const readUsers = `LOCK users IN ACCESS SHARE MODE`

	files["90001_transaction.sql"] = &fstest.MapFile{Data: []byte(`-- +goose Up
ALTER TABLE workspaces ADD COLUMN first text;
ALTER TABLE users ADD COLUMN first text;`)}
	migrateBehind(readUsers, gaveWay(1), "workspaces, users")

	// The first statement would fail if the whole file were tried again.
	files["90002_no_transaction.sql"] = &fstest.MapFile{Data: []byte(`-- +goose NO TRANSACTION
-- +goose Up
ALTER TABLE workspaces ADD COLUMN second text;
ALTER TABLE users ADD COLUMN second text;`)}
	migrateBehind(readUsers, gaveWay(2), "workspaces, users")

	files["90003_concurrently.sql"] = &fstest.MapFile{Data: []byte(`-- +goose NO TRANSACTION
-- +goose Up
CREATE INDEX CONCURRENTLY users_by_second ON users (second);
VACUUM users;
-- +goose StatementBegin
DO $$ BEGIN COMMIT; END $$;
-- +goose StatementEnd`)}
	migrateBehind(`LOCK users IN ROW EXCLUSIVE MODE`, func() bool {
		return db.Int(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'virtualxid'`) > 0
	}, "users")
	assert.Equal(t, 1, db.Int(`SELECT count(*) FROM pg_index WHERE indexrelid = 'users_by_second'::regclass AND indisvalid`))

	undoLaterQueueMigrations(t, migrator)
	migrateBehind(`LOCK river_job IN ACCESS SHARE MODE`, gaveWay(3), "river_job")

	var timeout string
	require.NoError(t, migrator.Pool.QueryRow(t.Context(), `SHOW lock_timeout`).Scan(&timeout))
	assert.Equal(t, "0", timeout, "no setting stays on a connection")
}

func undoLaterQueueMigrations(t *testing.T, db *postgres.DB) {
	t.Helper()
	queue, err := rivermigrate.New(riverdatabasesql.New(db.DB.DB), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	require.NoError(t, err)
	_, err = queue.Migrate(t.Context(), rivermigrate.DirectionDown, &rivermigrate.MigrateOpts{TargetVersion: 5})
	require.NoError(t, err)
}
