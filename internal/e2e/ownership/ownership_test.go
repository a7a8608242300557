package ownership_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

func TestEveryTableHasOneOwner(t *testing.T) {
	t.Parallel()
	tables := harness.NewDatabase(t).Strings(`SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema()`)
	assert.ElementsMatch(t, tables, slices.Concat(slices.Collect(maps.Values(owners))...), "list each table once, in owners_test.go")
}

func TestOnlyItsOwnerNamesATable(t *testing.T) {
	t.Parallel()
	ownerOf := map[string]string{}
	for owner, tables := range owners {
		for _, table := range tables {
			ownerOf[table] = "internal/" + owner
		}
	}
	var trespasses []string
	excepted := map[string]bool{}
	for _, pkg := range loadProduct(t) {
		for _, use := range pkg.tableUses(slices.Collect(maps.Keys(ownerOf))) {
			switch owner := ownerOf[use.table]; {
			case strings.HasPrefix(use.Filename, owner+"/"):
			case slices.Contains(exceptions[use.Filename], use.table):
				excepted[use.Filename+" "+use.table] = true
			default:
				trespasses = append(trespasses, fmt.Sprintf("%s: %s belongs to %s", use.Position, use.table, owner))
			}
		}
	}
	if len(trespasses) > 0 {
		t.Errorf("Call a function of the owner, or use a piece of SQL that it exports:\n%s", strings.Join(trespasses, "\n"))
	}
	assert.Len(t, excepted, len(slices.Concat(slices.Collect(maps.Values(exceptions))...)), "an exception is no longer needed")
}

func TestNoStatementGoesThroughDatabaseSQL(t *testing.T) {
	t.Parallel()
	for _, pkg := range loadProduct(t) {
		for _, call := range pkg.databaseSQLCalls() {
			assert.True(t, strings.HasPrefix(call.Filename, "internal/postgres/"), "%s: use bun, or postgres.Exec, QueryRow or Collect", call)
		}
	}
}

func TestEveryWayToNameATableIsFound(t *testing.T) {
	t.Parallel()
	for code, want := range map[string]bool{
		"_ = `SELECT 1 FROM users`":                            true,
		"_ = `SELECT 1 FROM other, \"users\" AS u`":            true,
		"_ = `select 1 from public.users`":                     true,
		"_ = `JOIN users u ON true`":                           true,
		"_ = `DELETE FROM ` + `users`":                         true,
		"tx.NewSelect().TableExpr(`users AS u`)":               true,
		"type _ struct{ bun.BaseModel `bun:\"table:users\"` }": true,
		"var u []*identity.User; tx.NewSelect().Model(&u)":     true,
		"type user struct{}; tx.NewSelect().Model(&user{})":    true,
		"postgres.Select[*identity.User](nil)":                 true,
		"_ = `Choose from the users, and update them.`":        false,
		"_ = `SELECT w.users, count(*) AS users FROM w`":       false,
	} {
		assert.Equal(t, want, len(loadSample(t, code).tableUses([]string{"users"})) > 0, code)
	}
	assert.Len(t, loadSample(t, "tx.Tx.ExecContext(nil, ``); tx.ExecContext(nil, ``)").databaseSQLCalls(), 1)
}
