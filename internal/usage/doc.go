// Package usage counts what workspaces use. It holds the few things that its parts share. Each part has one job:
//
//   - quota decides what pays for an event: the allowance, credits or overage. It is pure, and a good place to start reading.
//   - ledger writes and voids events, and keeps reservations and credits, under the workspace's lock, as quota decides.
//   - sums is the one path from an event to its sums, and reads them for any range of time.
//   - report answers the API's reports and lists of events, from sums.
//   - upkeep is the background work: summarizing, retention, purging a deleted workspace, and erasure.
//
// Some tables grow with usage: events, their sums, draws and reservations. A statement on one of them names one workspace
// as $1, joins no other kind of table, and relies on no trigger and no ctid, so that the tables can be sharded by workspace.
// To read many workspaces, send a statement for each in one pgx.Batch.
package usage

import (
	"time"

	"github.com/google/uuid"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
)

// AllTime contains every event.
var AllTime = period.Period{Start: time.Date(1, 1, 1, 0, 0, 0, 0, time.UTC), End: time.Date(9999, 12, 31, 0, 0, 0, 0, time.UTC)}

// VoidedAt is the date that a voided event is given. Its row stays, so that its idempotency key stays used,
// but lies so far past AllTime that no list or report of any release reaches it.
func VoidedAt(t time.Time) time.Time { return t.AddDate(20_000, 0, 0) }

// InWorkspace is the condition that names a statement's one workspace.
const InWorkspace = `workspace_id = $1`

// NewParams starts the parameters of a statement on one workspace.
func NewParams(workspaceID uuid.UUID) postgres.Params {
	return append(make(postgres.Params, 0, 12), postgres.RawID(workspaceID))
}
