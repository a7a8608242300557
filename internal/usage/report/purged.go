package report

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/fault"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// raggedEdge is where a report cuts through a quarter of an hour, and so must read its single events.
type raggedEdge struct {
	quarter time.Time
	field   string // the argument that puts it there
}

func (r *reader) raggedEdges() (edges []raggedEdge) {
	add := func(field string, at time.Time) {
		if sums.SplitsQuarter(at) {
			edges = append(edges, raggedEdge{at.Truncate(sums.Quarter), field})
		}
	}
	within := r.request.Filter.within
	if within.IsEmpty() {
		return nil
	}
	add("from", within.Start)
	add("to", within.End)
	// Some zones once had offsets that are no whole number of quarters. Each part ends where another starts.
	for _, slots := range r.slots {
		for _, slot := range slots {
			for _, part := range slot.parts {
				if part.Start.After(within.Start) {
					add("timeZone", part.Start)
				}
			}
		}
	}
	return edges
}

const findPurgedEdges = `
	SELECT parent.n, edge.n
	FROM unnest($1::uuid[]) WITH ORDINALITY AS parent (key, n),
	LATERAL (SELECT purged FROM usage_retention WHERE workspace_id = parent.key LIMIT 1) AS r,
	LATERAL (SELECT n FROM unnest($2::timestamptz[]) WITH ORDINALITY AS edge (quarter, n) WHERE r.purged @> quarter OFFSET 0) AS edge`

// queueFindPurgedEdges has the batch note, for each workspace, the edges whose events the retention has deleted.
func (r *reader) queueFindPurgedEdges(batch *pgx.Batch, workspaceIDs []uuid.UUID) {
	edges := r.raggedEdges()
	if len(edges) == 0 {
		return
	}
	quarters := make([]time.Time, len(edges))
	for i, edge := range edges {
		quarters[i] = edge.quarter
	}
	var workspace, edge int
	batch.Queue(findPurgedEdges, postgres.RawIDs(workspaceIDs), quarters).Query(postgres.ForEachRow([]any{&workspace, &edge}, func() {
		w := r.workspaces[workspace-1]
		w.purgedEdges = append(w.purgedEdges, edges[edge-1])
	}))
}

// queueCheckPurgedEdges has the batch refuse a report if such a quarter had any of the usage asked for. Where it had none, no event is missed.
func (r *reader) queueCheckPurgedEdges(batch *pgx.Batch, w *workspaceReport) {
	if len(w.purgedEdges) == 0 {
		return
	}
	quarters := make([][]period.Period, len(w.purgedEdges))
	for i, edge := range w.purgedEdges {
		quarters[i] = []period.Period{{Start: edge.quarter, End: edge.quarter.Add(sums.Quarter)}}
	}
	params := usage.NewParams(w.id)
	statement := `SELECT n FROM (` + r.query(w, 0).SQL(&params, quarters...) + `) AS used LIMIT 1`
	var edge int
	batch.Queue(statement, params...).Query(postgres.ForEachRow([]any{&edge}, func() { w.Refusal = w.purgedEdges[edge-1].refusal() }))
}

func (e raggedEdge) refusal() error {
	start, end := e.quarter.UTC().Format(time.RFC3339), e.quarter.Add(sums.Quarter).UTC().Format(time.RFC3339)
	if e.field == "timeZone" {
		return fault.BadInput(e.field, "timeZone starts a bucket between %s and %s, where the events have been purged and only their sum is left. Use UTC.", start, end)
	}
	return fault.BadInput(e.field,
		"%s lies inside a quarter of an hour whose events have been purged, so only their sum is left. Move it to a whole quarter of an hour: %s or %s.",
		e.field, start, end)
}
