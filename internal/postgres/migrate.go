package postgres

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/pressly/goose/v3"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivermigrate"

	"workspaced/migrations"
)

const (
	migrationLock        int64 = 0x776f726b73706364 // any number that is ours alone
	migrationLockRetry         = 100 * time.Millisecond
	oldestServerVersion        = 150000
	connectionsToMigrate       = 2 // one holds the lock while another migrates
)

// Migrate applies pending migrations, ours and the job queue's. Replicas may call it at once.
func (db *DB) Migrate(ctx context.Context, logger *slog.Logger) error {
	return db.MigrateWith(ctx, migrations.Files, logger)
}

// MigrateWith is Migrate with other files in place of ours, so that a test can stop at any version.
func (db *DB) MigrateWith(ctx context.Context, files fs.FS, logger *slog.Logger) error {
	if err := db.checkServer(ctx, logger); err != nil {
		return fmt.Errorf("DATABASE_URL: %w", err)
	}
	lock, err := db.awaitMigrationLock(ctx, logger)
	if err != nil {
		return fmt.Errorf("take the migration lock: %w", err)
	}
	defer func() { _ = lock.Rollback(ctx) }() // If that fails, the connection is closed, which frees the lock too.

	locks := &lockRetrier{logger: logger}
	migrator := locks.open(db.Pool)
	defer migrator.Close()
	if err := checkSchemaIsOurs(ctx, migrator); err != nil {
		return fmt.Errorf("DATABASE_URL: %w", err)
	}
	if err := db.refuseOlderReplicas(ctx, logger); err != nil {
		return fmt.Errorf("migrate: %w", err)
	}
	// Each attempt goes on from the migration that failed.
	if err := locks.retry(ctx, func() error { return migrateSchema(ctx, migrator, files, logger) }); err != nil {
		return fmt.Errorf("migrate: %w", explainTakenName(err))
	}
	if err := locks.retry(ctx, func() error { return migrateQueue(ctx, migrator) }); err != nil {
		return fmt.Errorf("migrate the job queue: %w", err)
	}
	return nil
}

func migrateSchema(ctx context.Context, db *sql.DB, files fs.FS, logger *slog.Logger) error {
	// Another program may have added its own, higher versions to our history. They must not hold ours back.
	provider, err := goose.NewProvider(goose.DialectPostgres, db, files, goose.WithAllowOutofOrder(true))
	if err != nil {
		return err
	}
	applied, err := provider.Up(ctx)
	if partial, ok := errors.AsType[*goose.PartialError](err); ok {
		applied = partial.Applied
	}
	for _, migration := range applied {
		logger.InfoContext(ctx, "applied migration", "file", migration.Source.Path)
	}
	return err
}

func migrateQueue(ctx context.Context, db *sql.DB) error {
	queue, err := rivermigrate.New(riverdatabasesql.New(db), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err == nil {
		_, err = queue.Migrate(ctx, rivermigrate.DirectionUp, nil)
	}
	return err
}

// awaitMigrationLock asks again and again rather than wait in the server. There, waiting
// replicas could occupy all of a pooler's connections, and leave none to migrate on.
func (db *DB) awaitMigrationLock(ctx context.Context, logger *slog.Logger) (pgx.Tx, error) {
	for attempt := 0; ; attempt++ {
		if lock, err := db.tryMigrationLock(ctx); lock != nil || err != nil {
			return lock, err
		}
		if attempt == 0 {
			logger.InfoContext(ctx, "waiting for another process to finish migrating")
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(migrationLockRetry):
		}
	}
}

// tryMigrationLock returns the transaction that holds the lock, or nil if another does.
// A transaction's lock, unlike a session's, holds through PgBouncer, and a crash releases it.
func (db *DB) tryMigrationLock(ctx context.Context) (pgx.Tx, error) {
	lock, err := db.Pool.BeginTx(ctx, pgx.TxOptions{
		BeginQuery: `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = 0`,
	})
	if err != nil {
		return nil, err
	}
	// The simple protocol leaves no snapshot open, for which CREATE INDEX CONCURRENTLY would wait.
	var won bool
	err = lock.QueryRow(ctx, fmt.Sprintf(`SELECT pg_try_advisory_xact_lock(%d)`, migrationLock), pgx.QueryExecModeSimpleProtocol).Scan(&won)
	if err != nil || !won {
		_ = lock.Rollback(ctx)
		return nil, err
	}
	return lock, nil
}

func (db *DB) checkServer(ctx context.Context, logger *slog.Logger) error {
	conn, err := db.Pool.Acquire(ctx)
	if err != nil {
		return fmt.Errorf("cannot use the database: %w", err)
	}
	defer conn.Release()

	var (
		version   int
		encoding  string
		processID uint32
	)
	err = conn.QueryRow(ctx, `SELECT current_setting('server_version_num')::int, current_setting('server_encoding'), pg_backend_pid()`,
		pgx.QueryExecModeExec).Scan(&version, &encoding, &processID)
	config := db.Pool.Config()
	switch {
	case err != nil:
		return fmt.Errorf("cannot use the database: %w", err)
	case version < oldestServerVersion:
		return fmt.Errorf("PostgreSQL 15 or later is needed, but the server is version %d", version/10000)
	case encoding != "UTF8":
		return fmt.Errorf("the database must have the encoding UTF8, not %s", encoding)
	case config.MaxConns < connectionsToMigrate:
		return fmt.Errorf("pool_max_conns must be at least %d", connectionsToMigrate)
	}
	// A pooler makes up the process ID that it announces.
	if processID != conn.Conn().PgConn().PID() && config.ConnConfig.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		logger.WarnContext(ctx, "DATABASE_URL leads to a pooler: unless it keeps prepared statements, add default_query_exec_mode=cache_describe")
	}
	return nil
}
