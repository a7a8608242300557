package postgres

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
)

// While a migration waits for a table, requests queue behind it, both for that table and for those that it already holds.
// So it waits only briefly, rolls back, and tries again for as long as it takes.
const (
	shortLockWait = 250 * time.Millisecond
	// PostgreSQL cancels an autovacuum only for a statement that has waited for it for deadlock_timeout, by default a second.
	longLockWait      = 1500 * time.Millisecond
	longLockWaitEvery = 10 // attempts
	longestLockPause  = 3 * time.Second

	slowStatement = 10 * time.Second // after which the log says what a migration is doing
)

// SQLSTATE codes.
const (
	lockNotAvailable    = "55P03"
	deadlockDetected    = "40P01"
	refusedInsideTx     = "25001"
	commitRefusedInside = "2D000"
)

// lockRetrier bounds the lock waits of one process's migrations, which run one after another.
type lockRetrier struct {
	logger   *slog.Logger
	failures int // of the migration or statement that is being tried
}

// open returns the pool as goose and River's migrator use it.
func (r *lockRetrier) open(pool *pgxpool.Pool) *sql.DB {
	db := sql.OpenDB(migrationConnector{stdlib.GetPoolConnector(pool), r})
	db.SetMaxIdleConns(0)
	return db
}

// setTimeout lasts for one transaction, since a session's setting would not hold through PgBouncer.
func (r *lockRetrier) setTimeout() string {
	wait := shortLockWait
	if (r.failures+1)%longLockWaitEvery == 0 {
		wait = longLockWait
	}
	return fmt.Sprintf("SET LOCAL lock_timeout = %d;", wait.Milliseconds())
}

// retry repeats an attempt until it ends for another reason than a lock.
func (r *lockRetrier) retry(ctx context.Context, attempt func() error) error {
	for {
		err := attempt()
		if !hasCode(err, lockNotAvailable, deadlockDetected) {
			r.failures = 0
			return err
		}
		if r.failures%longLockWaitEvery == 0 {
			r.logger.WarnContext(ctx, "a migration gave way to another transaction, and keeps trying", "error", err)
		}
		r.failures++
		select {
		case <-ctx.Done():
			return fmt.Errorf("%w, after: %w", ctx.Err(), err)
		case <-time.After(min(time.Duration(r.failures)*shortLockWait, longestLockPause)):
		}
	}
}

func hasCode(err error, codes ...string) bool {
	refusal, ok := errors.AsType[*pgconn.PgError](err)
	return ok && slices.Contains(codes, refusal.Code)
}

type migrationConnector struct {
	driver.Connector
	locks *lockRetrier
}

func (c migrationConnector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return migrationConn{opened.(*stdlib.Conn), c.locks}, nil
}

type migrationConn struct {
	*stdlibConn
	locks *lockRetrier
}

// BeginTx starts the transaction of one migration.
func (c migrationConn) BeginTx(ctx context.Context, _ driver.TxOptions) (driver.Tx, error) {
	begun, err := c.Conn().BeginTx(ctx, pgx.TxOptions{BeginQuery: "BEGIN ISOLATION LEVEL READ COMMITTED; " + c.locks.setTimeout()})
	if err != nil {
		return nil, err
	}
	return tx{ctx, begun}, nil
}

// ExecContext gives each statement of a NO TRANSACTION migration a transaction of its own, with the time-out, and retries it alone.
//
// PostgreSQL refuses that for CREATE INDEX CONCURRENTLY, VACUUM and a DO block that commits, which then run without a time-out.
// The first two wait for older transactions while blocking no read or write, and a time-out would only throw their work away.
// A block that commits must take no lock on a table that blocks them.
func (c migrationConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (result driver.Result, err error) {
	if idle := c.Conn().PgConn().TxStatus() == 'I'; !idle || len(args) > 0 {
		return c.stdlibConn.ExecContext(ctx, query, args)
	}
	err = c.locks.retry(ctx, func() error {
		// Statements that are sent together share a transaction.
		result, err = c.stdlibConn.ExecContext(ctx, c.locks.setTimeout()+"\n"+query, nil)
		return err
	})
	if !hasCode(err, refusedInsideTx, commitRefusedInside) {
		return result, err
	}
	notice := time.AfterFunc(slowStatement, func() {
		c.locks.logger.InfoContext(ctx, "a migration is still working, or waiting for older transactions to end; it blocks no request", "statement", query)
	})
	defer notice.Stop()
	return c.stdlibConn.ExecContext(ctx, query, nil)
}
