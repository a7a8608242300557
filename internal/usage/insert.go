package usage

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

// Insert adds rows to a workspace in one statement. A column in which all rows agree is sent as one value, and any other as an array.
// That spares most single events the arrays, which cost PostgreSQL more than the row does, and more than halves what a batch sends.
type Insert[Row any] struct {
	Table      string // may have an alias
	Columns    []Column[Row]
	OnConflict string // may be empty

	statements sync.Map // by the set of columns that are arrays
}

// Column is one column of an Insert.
type Column[Row any] struct {
	name, sqlType string
	format        string // gives the column's SQL from that of its parameter
	parameter     func([]Row) (value any, isArray bool)
}

// NewColumn returns a column that stores a value of each row as it is.
func NewColumn[Row any, T comparable](name, sqlType string, valueOf func(*Row) T) Column[Row] {
	return Column[Row]{name, sqlType, "%s", func(rows []Row) (any, bool) {
		first, alike := valueOf(&rows[0]), 1
		for alike < len(rows) && valueOf(&rows[alike]) == first {
			alike++
		}
		if alike == len(rows) {
			return first, false
		}
		values := slices.Repeat([]T{first}, len(rows))
		for i := alike; i < len(rows); i++ {
			values[i] = valueOf(&rows[i])
		}
		return values, true
	}}
}

// As returns the column with some SQL around its value, for which %s stands.
func (c Column[Row]) As(format string) Column[Row] {
	c.format = format
	return c
}

// Queue adds the statement to a batch. There must be a row, and no two may be alike in every column.
func (in *Insert[Row]) Queue(batch *pgx.Batch, workspaceID uuid.UUID, rows []Row) {
	params, arrays := NewParams(workspaceID), 0
	for i, column := range in.Columns {
		value, isArray := column.parameter(rows)
		if params = append(params, value); isArray {
			arrays |= 1 << i
		}
	}
	statement, known := in.statements.Load(arrays)
	if !known {
		statement = in.sql(arrays)
		in.statements.Store(arrays, statement)
	}
	batch.Queue(statement.(string), params...)
}

func (in *Insert[Row]) sql(arrays int) string {
	names, values := []string{"workspace_id"}, []string{"$1::uuid"}
	for i, column := range in.Columns {
		value := fmt.Sprintf("$%d::%s", i+2, column.sqlType)
		if arrays&(1<<i) != 0 {
			value = "unnest(" + value + "[])"
		}
		names, values = append(names, column.name), append(values, fmt.Sprintf(column.format, value))
	}
	source := "SELECT " + strings.Join(values, ", ")
	if arrays == 0 {
		source = "VALUES (" + strings.Join(values, ", ") + ")"
	}
	return "INSERT INTO " + in.Table + " (" + strings.Join(names, ", ") + ") " + source + " " + in.OnConflict
}
