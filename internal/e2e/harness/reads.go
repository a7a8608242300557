package harness

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

var selectStatement = regexp.MustCompile(`^\s*(\(?SELECT\s|WITH groups\s)`)

// Reads counts the rows read from each index. A scan without an index counts under its table's name.
type Reads map[string]int64

// Reads runs the SELECTs that requests caused during an action again, under EXPLAIN,
// with the plan that a prepared statement settles on.
func (s *Server) Reads(action func()) Reads {
	t, reads := s.DB.t, Reads{}
	t.Helper()
	statements, ctx := s.statements.during(action), t.Context()
	conn, err := pgx.Connect(ctx, s.DB.URL)
	require.NoError(t, err)
	defer conn.Close(ctx)
	// One transaction, so that planner settings among the statements hold for those after them.
	_, err = conn.Exec(ctx, "BEGIN; SET LOCAL plan_cache_mode = force_generic_plan")
	require.NoError(t, err)

	for i, statement := range statements {
		if !selectStatement.MatchString(statement.sql) {
			continue
		}
		execute := fmt.Sprint("read", i)
		prepared, err := conn.Prepare(ctx, execute, statement.sql)
		require.NoError(t, err)
		args, parameters := []any{pgx.QueryExecModeSimpleProtocol}, []string{}
		for n := range prepared.ParamOIDs { // bun's statements have none, only pgx's options.
			args, parameters = append(args, statement.args[n]), append(parameters, fmt.Sprint("$", n+1))
		}
		if len(parameters) > 0 {
			execute += "(" + strings.Join(parameters, ",") + ")"
		}
		var plan string
		require.NoError(t, conn.QueryRow(ctx, "EXPLAIN (ANALYZE, FORMAT JSON) EXECUTE "+execute, args...).Scan(&plan))
		reads.add(gjson.Get(plan, "0.Plan"))
	}
	return reads
}

func (r Reads) add(node gjson.Result) {
	source := node.Get("Index Name")
	if node.Get("Node Type").String() == "Seq Scan" {
		source = node.Get("Relation Name")
	}
	if loops := node.Get("Actual Loops").Int(); source.Exists() && loops > 0 {
		// These are averages for one loop. PostgreSQL 18 gives the first with two decimals, where earlier versions round it.
		rows := node.Get("Actual Rows").Float() + node.Get("Rows Removed by Filter").Float()
		r[source.String()] += int64(math.Round(float64(loops) * rows))
	}
	for _, child := range node.Get("Plans").Array() {
		r.add(child)
	}
}

// AssertWithin fails unless something was read, from none but the given sources, and no more than each allows.
func (r Reads) AssertWithin(t testing.TB, most Reads, what string) {
	t.Helper()
	assert.NotEmpty(t, r, what)
	for source, rows := range r {
		if assert.Contains(t, most, source, "%s read %v", what, r) {
			assert.LessOrEqual(t, rows, most[source], "%s: rows from %s", what, source)
		}
	}
}
