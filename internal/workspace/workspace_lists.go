package workspace

import (
	"context"
	"fmt"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/postgres"
)

// Cursor is the workspace's place in the list of all, oldest first.
func (w *Workspace) Cursor() postgres.Cursor { return postgres.Cursor{Time: w.CreatedAt, ID: w.ID} }

// Filter narrows the list of workspaces. The zero value matches all.
type Filter struct{ search, planID string }

// NewFilter checks the arguments `search` and `planId`.
func NewFilter(search, planID *string) (filter Filter, err error) {
	if filter.search, err = input.Search("search", search); err != nil || planID == nil {
		return filter, err
	}
	filter.planID = *planID
	return filter, input.Label("planId", filter.planID)
}

// All returns a page of every workspace, for the operator.
func (s *Service) All(ctx context.Context, caller access.Caller, filter Filter, request postgres.PageRequest) (views postgres.Page[*View], err error) {
	if err := caller.Require(access.Operate); err != nil {
		return views, err
	}
	query := postgres.Select[*Workspace](s.db)
	if err := s.narrowToPlan(query, filter.planID); err != nil {
		return views, err
	}
	if err := s.narrowToSearch(ctx, query, filter.search); err != nil {
		return views, err
	}
	page, err := postgres.OnlyPage(ctx, query, oldestFirst, request)
	views.HasNext, views.Total = page.HasNext, page.Total
	for _, workspace := range page.Nodes {
		views.Nodes = append(views.Nodes, &View{Workspace: workspace, Standing: caller.StandingIn(workspace.ID, "")})
	}
	return views, err
}

func (s *Service) narrowToPlan(query *postgres.Query[*Workspace], planID string) error {
	switch {
	case planID == "":
	case s.plans.Find(planID) == nil:
		return fault.BadInput("planId", "planId %q is not a plan. The query plans lists them.", planID)
	case planID != s.plans.Default().ID:
		query.Where("w.plan_id = ?", planID)
	default: // It also holds those whose plan has left the file.
		query.Where("w.plan_id IS NULL OR w.plan_id <> ALL (?)", s.plans.OtherIDs())
	}
	return nil
}

const (
	trigramLength = 3
	// A search with more matches than this fills its page sooner by walking the list in order.
	maxIndexedMatches = 2000

	findByTrigrams = `
		SELECT id FROM workspaces
		WHERE search_terms('00000000-0000-0000-0000-000000000000', name) @> (SELECT search_terms('00000000-0000-0000-0000-000000000000', $1))
		LIMIT $2`
)

func (s *Service) narrowToSearch(ctx context.Context, query *postgres.Query[*Workspace], search string) error {
	if search == "" {
		return nil
	}
	const inName = "strpos(w.search_text, (SELECT fold_for_search(?))) > 0"
	if id, err := input.ID("search", search); err == nil {
		query.Where("w.id = ? OR "+inName, id, search)
		return s.narrowToCandidates(ctx, query, search, id)
	}
	query.Where(inName, search)
	return s.narrowToCandidates(ctx, query, search)
}

// narrowToCandidates spares a search for a rare text its walk over every workspace.
func (s *Service) narrowToCandidates(ctx context.Context, query *postgres.Query[*Workspace], search string, also ...uuid.UUID) error {
	if utf8.RuneCountInString(search) < trigramLength {
		return nil
	}
	rows, _ := s.db.Pool.Query(ctx, findByTrigrams, search, maxIndexedMatches+1)
	candidates, err := pgx.CollectRows(rows, pgx.RowTo[uuid.UUID])
	if err != nil {
		return fmt.Errorf("search workspaces: %w", err)
	}
	if len(candidates) <= maxIndexedMatches {
		query.Where("w.id = ANY (?)", append(candidates, also...))
	}
	return nil
}
