package postgres

import (
	"context"
	"strconv"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/uptrace/bun"
)

// BatchSender is a pool, a connection or a transaction of pgx.
type BatchSender interface {
	SendBatch(context.Context, *pgx.Batch) pgx.BatchResults
}

// SendBatch sends a batch in a bun transaction.
func SendBatch(ctx context.Context, tx bun.Tx, batch *pgx.Batch) error {
	return WithPgx(ctx, tx, func(conn *pgx.Conn) error { return conn.SendBatch(ctx, batch).Close() })
}

// ForEachRow reads a batched query: it scans each row into the targets, then calls visit.
func ForEachRow(targets []any, visit func()) func(pgx.Rows) error {
	return func(rows pgx.Rows) error {
		_, err := pgx.ForEachRow(rows, targets, func() error { visit(); return nil })
		return err
	}
}

// ScanInto reads the row of a batched query that returns at most one. Without a row, the targets stay as they are.
func ScanInto(targets ...any) func(pgx.Rows) error { return ForEachRow(targets, func() {}) }

// RawID returns an ID in the form that pgx sends as it is. It would format a uuid.UUID as text first.
func RawID(id uuid.UUID) pgtype.UUID { return pgtype.UUID{Bytes: id, Valid: true} }

// Params collects the parameters of a statement whose text is put together from parts.
type Params []any

// Add returns the SQL that stands for the value.
func (p *Params) Add(value any, sqlType string) string {
	*p = append(*p, value)
	return "$" + strconv.Itoa(len(*p)) + "::" + sqlType
}
