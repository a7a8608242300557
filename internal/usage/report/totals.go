package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
)

// TotalsRequest asks for a page of a report's groups, largest first.
type TotalsRequest struct {
	order
	first int
	after totalCursor // zero for the first page
}

// order is how groups are made and ranked.
type order struct {
	groupBy  usage.Dimensions
	byEvents bool
}

// The report's own fields are read as totals too.
var (
	sumRequest         = TotalsRequest{first: 1}
	uniqueUsersRequest = TotalsRequest{order: order{groupBy: usage.Dimensions(0).With(usage.User)}}
)

// NewTotalsRequest checks the arguments of totals, as the API has them.
func NewTotalsRequest(groupBy []Group, orderBy Measure, first *int, after *string) (TotalsRequest, error) {
	page, err := postgres.NewPageRequest(first, nil)
	request := TotalsRequest{order: order{dimensionsOf(groupBy), orderBy == Events}, first: page.First}
	if err == nil && after != nil {
		request.after, err = parseTotalCursor(*after, request.order)
	}
	return request, err
}

// TotalsPage is part of a report's groups.
type TotalsPage struct {
	Nodes                []*Total
	TotalCount           int
	HasNext, HasPrevious bool

	groupsWithUser int
}

// Total is the usage of one group in a report's whole range.
type Total struct {
	GroupKey
	Sum
	// Standing is that of the report's reader.
	Standing access.Standing

	order order
	// onlyUser is who used the group's token, or nil if several did, as where a service key names a deleted token.
	onlyUser *string
}

// Cursor is the group's place in its list.
func (t *Total) Cursor() string { return t.position().encode(t.order) }

func (t *Total) position() totalCursor {
	if t.order.byEvents {
		return totalCursor{strconv.FormatInt(t.Events, 10), t.key}
	}
	return totalCursor{t.quantity.String(), t.key}
}

// allTotals lists each page that the request needs, once.
func (r Request) allTotals() (requests []TotalsRequest) {
	need := func(needed bool, request TotalsRequest) {
		if needed && !slices.Contains(requests, request) {
			requests = append(requests, request)
		}
	}
	need(r.Sum, sumRequest)
	need(r.UniqueUsers, uniqueUsersRequest)
	for _, request := range r.Totals {
		need(true, request)
	}
	for _, series := range r.Series {
		need(series.Top > 0, series.keptGroups())
	}
	return requests
}

// queueReadTotals has the batch read each page that the request needs.
func (r *reader) queueReadTotals(batch *pgx.Batch, w *workspaceReport) {
	for _, request := range r.request.allTotals() {
		page := &TotalsPage{HasPrevious: request.after.size != ""}
		w.Report.totals[request] = page

		params := usage.NewParams(w.id)
		statement := request.rank(&params, r.query(w, request.groupBy).SQL(&params, []period.Period{r.request.Filter.within}))
		var row groupRow
		var onlyUser *string
		batch.Queue(statement, params...).Query(postgres.ForEachRow(row.targets(&page.TotalCount, &page.groupsWithUser, &onlyUser), func() {
			if row.events.Valid {
				total := &Total{Standing: w.Report.standing, order: request.order, onlyUser: onlyUser}
				total.GroupKey, total.Sum = row.read()
				page.Nodes = append(page.Nodes, total)
			}
		}))
	}
}

// rank selects a page of some groups, and one more. Groups of equal size go by their key. An empty page still has a row, with the counts.
func (t TotalsRequest) rank(params *postgres.Params, groups string) string {
	size := "quantity"
	if t.byEvents {
		size = "events"
	}
	place := strings.Join(append([]string{"-" + size}, t.groupBy.SQL(usage.Dimension.Column)...), ", ")
	isAfter := "true"
	if t.after.size != "" {
		cursor := append([]string{"-" + params.Add(t.after.size, "text") + "::numeric"}, t.groupBy.SQL(func(d usage.Dimension) string {
			return d.FromText(params.Add(t.after.key.Stored(d), "text"))
		})...)
		isAfter = "(" + place + ") > (" + strings.Join(cursor, ", ") + ")"
	}
	return `
		WITH groups AS MATERIALIZED (` + groups + `)
		SELECT counts.*, only_user, ` + groupColumns + `
		FROM (SELECT count(*) AS all_groups, count(nullif(user_id, '')) AS with_user FROM groups) AS counts
		LEFT JOIN (SELECT * FROM groups WHERE ` + isAfter + ` ORDER BY ` + place + ` LIMIT ` + params.Add(t.first+1, "int") + `) AS page ON true`
}

// finishTotals puts each page in order, drops the row that only tells of a next page, and fills in the report's own fields.
func (r *Report) finishTotals() {
	for request, page := range r.totals {
		slices.SortFunc(page.Nodes, func(a, b *Total) int { return a.position().compare(b.position()) })
		if page.HasNext = len(page.Nodes) > request.first; page.HasNext {
			page.Nodes = page.Nodes[:request.first]
		}
	}
	if page := r.totals[sumRequest]; page != nil && len(page.Nodes) > 0 {
		r.Sum = page.Nodes[0].Sum
	}
	if page := r.totals[uniqueUsersRequest]; page != nil {
		r.UniqueUsers = page.groupsWithUser
	}
}
