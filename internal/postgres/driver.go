package postgres

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
)

// openSQL returns the pool as bun and the job queue use it.
func openSQL(pool *pgxpool.Pool) *sql.DB {
	db := sql.OpenDB(connector{stdlib.GetPoolConnector(pool)})
	db.SetMaxIdleConns(0) // Idle connections belong in the pool, where every user finds them.
	return db
}

type connector struct{ driver.Connector }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	opened, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return conn{opened.(*stdlib.Conn)}, nil
}

// stdlibConn renames the embedded field, which would otherwise hide its own method Conn.
type stdlibConn = stdlib.Conn

type conn struct{ *stdlibConn }

// BeginTx starts a transaction with the safeguards. Its isolation is READ COMMITTED unless asked otherwise, whatever the server's default.
func (c conn) BeginTx(ctx context.Context, options driver.TxOptions) (driver.Tx, error) {
	isolation := sql.IsolationLevel(options.Isolation)
	if isolation == sql.LevelDefault {
		isolation = sql.LevelReadCommitted
	}
	begin := fmt.Sprint("BEGIN ISOLATION LEVEL ", isolation)
	if options.ReadOnly {
		begin += " READ ONLY"
	}
	begun, err := c.Conn().BeginTx(ctx, pgx.TxOptions{BeginQuery: begin + ";" + safeguards})
	if err != nil {
		return nil, err
	}
	return tx{ctx, begun}, nil
}

// QueryContext sends a query without parameters unprepared. With bun's values in its text it never
// comes again, so preparing it would cost a round trip and push a hot statement out of the cache.
func (c conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if len(args) == 0 {
		args = []driver.NamedValue{{Value: pgx.QueryExecModeExec}}
	}
	return c.stdlibConn.QueryContext(ctx, query, args)
}

type tx struct {
	ctx context.Context // database/sql passes none to Commit and Rollback.
	pgx pgx.Tx
}

func (t tx) Commit() error   { return t.pgx.Commit(t.ctx) }
func (t tx) Rollback() error { return t.pgx.Rollback(t.ctx) }
