package postgres

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/uptrace/bun/schema"
)

// Query reads rows of the bun model that T points to. It takes its table, alias and columns from the model.
// Unlike bun's own queries it sends values as parameters, so PostgreSQL plans it once for a connection.
type Query[T any] struct {
	db       *DB
	table    *schema.Table
	joins    []*schema.Relation
	computed []computedField

	parents     []string // arrays of their keys
	parentCount int
	conditions  []string
	args        []any
}

type computedField struct {
	field *schema.Field
	sql   string
}

// Select starts a query for all the rows of a model. Without ForEach, it answers as if for one parent.
func Select[T any](db *DB) *Query[T] {
	return &Query[T]{db: db, table: db.Table(reflect.TypeFor[T]().Elem()), parentCount: 1, conditions: []string{"true"}}
}

// Join also reads one of the model's belongs-to relations, by its field's name. Where cannot refer to it.
func (q *Query[T]) Join(relation string) *Query[T] {
	q.joins = append(q.joins, q.table.Relations[relation])
	return q
}

// Compute fills one of the model's fields from an expression. Each ? in it stands for an argument.
func (q *Query[T]) Compute(column, expression string, args ...any) *Query[T] {
	q.computed = append(q.computed, computedField{q.table.FieldMap[column], q.bind(expression, args)})
	return q
}

// Where keeps the rows that meet a condition. Each ? in it stands for an argument.
func (q *Query[T]) Where(condition string, args ...any) *Query[T] {
	q.conditions = append(q.conditions, "("+q.bind(condition, args)+")")
	return q
}

// ForEach makes the query one for each parent: for the rows whose column holds that parent's key.
// Parents whose key has several columns take a call for each. Conditions can name the keys as parent.key1, parent.key2 and so on.
func (q *Query[T]) ForEach(column string, keys any) *Query[T] {
	q.parents, q.parentCount = append(q.parents, q.parameter(keys)), reflect.ValueOf(keys).Len()
	q.conditions = append(q.conditions, column+" = parent.key"+strconv.Itoa(len(q.parents)))
	return q
}

// One returns each parent's only row, in the order of the keys, or nil where it has none.
func (q *Query[T]) One(ctx context.Context) ([]T, error) {
	found := make([]T, q.parentCount)
	// The limit keeps this a look-up for each parent, whatever the statistics say.
	sql := "SELECT parent.n, 0, found.* FROM " + q.parentTable() + ", LATERAL (" + q.selectRows() + " LIMIT 1) AS found"
	return found, q.run(ctx, sql, func(parent, _ int, row T) { found[parent] = row })
}

func (q *Query[T]) bind(sql string, args []any) string {
	for _, arg := range args {
		sql = strings.Replace(sql, "?", q.parameter(arg), 1)
	}
	return sql
}

// parameter returns the SQL that stands for a value. The sub-select hides the value from the planner, so that it
// settles on one plan. Shown a limit, it might also sort a huge list, since it assumes an average workspace.
func (q *Query[T]) parameter(value any) string {
	var sqlType string
	switch typed := value.(type) {
	case uuid.UUID:
		value, sqlType = pgtype.UUID{Bytes: typed, Valid: true}, "uuid"
	case []uuid.UUID:
		value, sqlType = RawIDs(typed), "uuid[]"
	case []string:
		sqlType = "text[]"
	case time.Time:
		sqlType = "timestamptz"
	case int64:
		sqlType = "bigint"
	default:
		text := reflect.ValueOf(value)
		if text.Kind() != reflect.String {
			panic(fmt.Sprintf("postgres.Query has no SQL type for %T", value))
		}
		value, sqlType = text.String(), "text"
	}
	q.args = append(q.args, value)
	return "(SELECT $" + strconv.Itoa(len(q.args)) + "::" + sqlType + ")::" + sqlType // The outer cast lets it stand in ANY.
}

func (q *Query[T]) parentTable() string {
	if len(q.parents) == 0 {
		return "(VALUES (1)) AS parent (n)"
	}
	var columns strings.Builder
	for i := range q.parents {
		columns.WriteString("key" + strconv.Itoa(i+1) + ", ")
	}
	return "unnest(" + strings.Join(q.parents, ", ") + ") WITH ORDINALITY AS parent (" + columns.String() + "n)"
}

func (q *Query[T]) selectRows() string {
	var sql, joins strings.Builder
	sql.Grow(512)
	separator := "SELECT "
	addColumns := func(table *schema.Table) {
		for _, field := range table.Fields {
			for _, part := range [...]string{separator, table.Alias, ".", field.Name} {
				sql.WriteString(part)
			}
			separator = ", "
		}
	}
	addColumns(q.table)
	for _, join := range q.joins {
		other := join.JoinTable
		addColumns(other)
		fmt.Fprintf(&joins, " JOIN %s %s ON %[2]s.%s = %s.%s", other.Name, other.Alias, join.JoinPKs[0].Name, q.table.Alias, join.BasePKs[0].Name)
	}
	for _, computed := range q.computed {
		sql.WriteString(separator + computed.sql)
	}
	return sql.String() + q.from() + joins.String() + q.where()
}

func (q *Query[T]) from() string  { return " FROM " + q.table.Name + " " + q.table.Alias }
func (q *Query[T]) where() string { return " WHERE " + strings.Join(q.conditions, " AND ") }

// run sends a statement whose columns are the parent's position, a total, and then those of selectRows.
func (q *Query[T]) run(ctx context.Context, sql string, visit func(parent, total int, row T)) error {
	rows, _ := q.db.Pool.Query(ctx, sql, q.args...)
	defer rows.Close()
	var position, total int
	targets := []any{&position, &total}
	for rows.Next() {
		row := reflect.New(q.table.Type)
		targets = q.appendTargets(targets[:2], row.Elem())
		if rows.Scan(targets...) != nil {
			break // rows.Err returns the cause.
		}
		visit(position-1, total, row.Interface().(T))
	}
	if err := rows.Err(); err != nil {
		return fmt.Errorf("read %s: %w", q.table.Name, err)
	}
	return nil
}

func (q *Query[T]) appendTargets(targets []any, row reflect.Value) []any {
	for _, field := range q.table.Fields {
		targets = append(targets, scanTarget(field, row))
	}
	for _, join := range q.joins {
		joined := reflect.New(join.JoinTable.Type)
		join.Field.Value(row).Set(joined)
		for _, field := range join.JoinTable.Fields {
			targets = append(targets, scanTarget(field, joined.Elem()))
		}
	}
	for _, computed := range q.computed {
		targets = append(targets, scanTarget(computed.field, row))
	}
	return targets
}

func scanTarget(field *schema.Field, row reflect.Value) any {
	target := row.FieldByIndex(field.Index).Addr().Interface()
	switch target := target.(type) {
	case *uuid.UUID:
		return (*[16]byte)(target) // pgx would pass it through text.
	case *json.RawMessage:
		return (*[]byte)(target) // pgx would parse it.
	default:
		return target
	}
}
