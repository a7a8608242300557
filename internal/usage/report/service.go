// Package report answers questions about past usage: totals, series over a local calendar, and lists of events.
//
// A report is read whole from one snapshot (read.go), so its parts agree, and each part is one sums.Query for each workspace.
// Its cost follows the number of buckets and groups, not of events, and a Budget bounds that for a request.
package report

import "workspaced/internal/postgres"

// Service reads reports and events.
type Service struct{ db *postgres.DB }

// New returns a Service.
func New(db *postgres.DB) *Service { return &Service{db: db} }
