package postgres

import (
	"context"
	"database/sql/driver"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/uptrace/bun"
)

// WithPgx lends the pgx connection of a bun transaction to work, which must not keep it or use tx meanwhile.
//
// bun puts values into the SQL text. That is slow for long arrays, and turns the text \u0000 within JSON into a NUL.
// pgx sends them as parameters.
func WithPgx(ctx context.Context, tx bun.Tx, work func(*pgx.Conn) error) error {
	// As a call to the driver, the work cannot overlap with the rollback that database/sql starts when a context ends.
	_, err := tx.Tx.ExecContext(ctx, "", pgxWork(work))
	return err
}

// pgxWork is the argument by which WithPgx reaches the driver.
type pgxWork func(*pgx.Conn) error

// ExecContext runs a statement, or the work of WithPgx.
func (c conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 1 {
		if work, ok := args[0].Value.(pgxWork); ok {
			return driver.ResultNoRows, work(c.Conn())
		}
	}
	return c.stdlibConn.ExecContext(ctx, query, args)
}

// Exec is pgx's Exec in a bun transaction.
func Exec(ctx context.Context, tx bun.Tx, sql string, args ...any) (result pgconn.CommandTag, err error) {
	err = WithPgx(ctx, tx, func(conn *pgx.Conn) error {
		result, err = conn.Exec(ctx, sql, args...)
		return err
	})
	return result, err
}

// QueryRow is pgx's QueryRow in a bun transaction. Scan sends the statement.
func QueryRow(ctx context.Context, tx bun.Tx, sql string, args ...any) pgx.Row {
	return scanFunc(func(targets ...any) error {
		return WithPgx(ctx, tx, func(conn *pgx.Conn) error { return conn.QueryRow(ctx, sql, args...).Scan(targets...) })
	})
}

type scanFunc func(targets ...any) error

func (scan scanFunc) Scan(targets ...any) error { return scan(targets...) }

// Collect is pgx's Query and CollectRows in a bun transaction.
func Collect[T any](ctx context.Context, tx bun.Tx, rowTo pgx.RowToFunc[T], sql string, args ...any) (found []T, err error) {
	err = WithPgx(ctx, tx, func(conn *pgx.Conn) error {
		rows, _ := conn.Query(ctx, sql, args...)
		found, err = pgx.CollectRows(rows, rowTo)
		return err
	})
	return found, err
}
