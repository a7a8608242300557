// Package ownership checks the product's source against two rules of docs/architecture.md: one package owns each
// table, and SQL is sent only in the ways that the page lists. A new table needs a line in owners_test.go.
package ownership
