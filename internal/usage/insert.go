package usage

import (
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
)

// Insert is one statement that adds rows to a workspace. A column in which all rows agree is sent as one value, and any other as an array.
// That spares most single events the arrays, which cost PostgreSQL more than the row does, and more than halves what a batch sends.
type Insert[Row any] struct {
	rows            []Row
	columns, values []string
	params          postgres.Params
}

// NewInsert starts a statement. There must be a row, and no two may be alike in every column.
func NewInsert[Row any](workspaceID uuid.UUID, rows []Row) *Insert[Row] {
	const usualColumns = 10
	return &Insert[Row]{
		rows: rows, params: NewParams(workspaceID),
		columns: append(make([]string, 0, usualColumns), "workspace_id"), values: append(make([]string, 0, usualColumns), "$1::uuid"),
	}
}

// Values returns the SQL for a value of each row, to be given to Set.
func Values[Row any, T comparable](in *Insert[Row], sqlType string, valueOf func(*Row) T) string {
	first, alike := valueOf(&in.rows[0]), 1
	for alike < len(in.rows) && valueOf(&in.rows[alike]) == first {
		alike++
	}
	if alike == len(in.rows) {
		return in.params.Add(first, sqlType)
	}
	values := slices.Repeat([]T{first}, len(in.rows))
	for i := alike; i < len(in.rows); i++ {
		values[i] = valueOf(&in.rows[i])
	}
	return "unnest(" + in.params.Add(values, sqlType+"[]") + ")"
}

// Set adds a column.
func (in *Insert[Row]) Set(column, sql string) {
	in.columns, in.values = append(in.columns, column), append(in.values, sql)
}

// Queue adds the statement to a batch. The table may have an alias, and onConflict may be empty.
func (in *Insert[Row]) Queue(batch *pgx.Batch, table, onConflict string) {
	start, end := ") VALUES (", ") "
	if len(in.rows) > 1 {
		start, end = ") SELECT ", " "
	}
	batch.Queue("INSERT INTO "+table+" ("+strings.Join(in.columns, ", ")+start+strings.Join(in.values, ", ")+end+onConflict, in.params...)
}
