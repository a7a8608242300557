package harness

import (
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"sync"

	"workspaced/migrations"
)

// GrowingTables are those that grow with usage, and so may one day be sharded by workspace.
var GrowingTables = []string{
	"usage_events", "usage_pending", "usage_summaries", "usage_type_summaries", "usage_rollups", "usage_draws", "usage_reservations",
}

var (
	anyGrowingTable = `(?:` + strings.Join(GrowingTables, "|") + `)\b`
	growingTable    = regexp.MustCompile(`\b` + anyGrowingTable)
	// An insert's rows come from the parameter, or from a scan that is checked itself.
	growingInsert = regexp.MustCompile(`INSERT INTO ` + anyGrowingTable + `(?: AS \w+)? \(workspace_id,[^)]*\)\s+(?:VALUES \(\$1|SELECT (?:\$1|workspace_id,|\* FROM))`)
	growingScan   = regexp.MustCompile(`\b` + anyGrowingTable + `(?: AS \w+)?\s+(?s:SET\s.*?)?WHERE workspace_id = (?:\$1|@workspace_id)\b`)
	arrayInValues = regexp.MustCompile(`VALUES \([^\n]*unnest`)
	rowAddress    = regexp.MustCompile(`\bctid\b`)
	word          = regexp.MustCompile(`\w+`)
)

var otherTables = sync.OnceValue(func() []string {
	tables := []string{"river_job"}
	files, _ := fs.Glob(migrations.Files, "*.sql") // The pattern is well formed.
	for _, name := range files {
		sql, _ := fs.ReadFile(migrations.Files, name) // The file is embedded.
		for _, created := range regexp.MustCompile(`CREATE TABLE (?:IF NOT EXISTS )?(\w+)`).FindAllSubmatch(sql, -1) {
			tables = append(tables, string(created[1]))
		}
	}
	return slices.DeleteFunc(tables, func(table string) bool { return slices.Contains(GrowingTables, table) })
})

// CheckRoutable says why a database that is sharded by workspace could not send a statement to one shard.
// Every in-process server checks all its statements, those of jobs and tasks too, and fails its test for such a one.
func CheckRoutable(sql string) error {
	mentions := len(growingTable.FindAllString(sql, -1))
	if mentions == 0 {
		return nil
	}
	for _, name := range word.FindAllString(sql, -1) {
		if slices.Contains(otherTables(), name) {
			return fmt.Errorf("it joins %s, which does not grow with usage", name)
		}
	}
	switch {
	case rowAddress.MatchString(sql):
		return errors.New("it relies on ctid")
	case arrayInValues.MatchString(sql):
		return errors.New("it has unnest inside VALUES")
	case len(growingScan.FindAllString(sql, -1))+len(growingInsert.FindAllString(sql, -1)) != mentions:
		return errors.New("a table is not followed by WHERE workspace_id = $1")
	}
	return nil
}

// routableChecker checks each distinct statement once.
type routableChecker struct{ results sync.Map }

func (c *routableChecker) check(sql string) {
	if !strings.Contains(sql, "usage_") {
		return
	}
	if _, checked := c.results.Load(sql); !checked {
		c.results.Store(sql, CheckRoutable(sql))
	}
}

func (c *routableChecker) failures() (all error) {
	for sql, result := range c.results.Range {
		if err, failed := result.(error); failed {
			all = errors.Join(all, fmt.Errorf("%w: %s", err, sql))
		}
	}
	return all
}
