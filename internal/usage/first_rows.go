package usage

import "strings"

// FirstRows and UpToLastRow change a bounded number of rows in one statement, without their ctid:
//
//	WITH FirstRows(...) DELETE FROM table WHERE condition AND UpToLastRow(key)
//
// That is two scans of one range of an index, whatever the statistics say. The key lists the index's columns
// after those that the condition fixes, and must tell all rows apart.

// FirstRows defines the tables first_rows and last_row for a WITH.
func FirstRows(table, condition, key, limit string) string {
	return `
		first_rows AS MATERIALIZED (SELECT ` + key + ` FROM ` + table + ` WHERE ` + condition + ` ORDER BY ` + key + ` LIMIT ` + limit + `),
		last_row AS (SELECT * FROM first_rows ORDER BY ` + strings.ReplaceAll(key, ",", " DESC,") + ` DESC LIMIT 1)`
}

// UpToLastRow is the condition for a row to be among FirstRows. With no such rows, it holds for none.
func UpToLastRow(key string) string {
	last := strings.Split(key, ", ")
	for i, column := range last {
		last[i] = `(SELECT ` + column + ` FROM last_row)`
	}
	return `(` + key + `) <= (` + strings.Join(last, ", ") + `)`
}
