package token

import (
	"context"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/input"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// Page is part of a list of tokens, newest first.
type Page = postgres.Page[*AccessToken]

var newestFirst = postgres.NewestFirst("created_at")

// Filter narrows a workspace's tokens. The zero value matches all.
type Filter struct{ search, userID string }

// NewFilter checks the arguments `search` and `userId`.
func NewFilter(search, userID *string) (filter Filter, err error) {
	if filter.search, err = input.Search("search", search); err != nil || userID == nil {
		return filter, err
	}
	filter.userID = *userID
	return filter, input.UserID("userId", filter.userID)
}

// OfWorkspaces returns a page of each workspace's tokens.
func (s *Service) OfWorkspaces(ctx context.Context, standings []access.Standing, filter Filter, request postgres.PageRequest) ([]Page, error) {
	ids, err := access.WorkspaceIDs(standings, access.ListAllTokens)
	if err != nil {
		return nil, err
	}
	workspaceColumn := "t.workspace_id"
	if filter.search != "" {
		// The search's index holds the workspace too. The sub-select keeps the planner from also reading all its tokens from another.
		workspaceColumn = "(SELECT t.workspace_id)"
	}
	query := postgres.Select[*AccessToken](s.db).ForEach(workspaceColumn, ids)
	if filter.userID != "" {
		query.Where("t.membership_id = "+workspace.MembershipIDSQL("parent.key1", "?"), filter.userID)
	}
	if filter.search != "" {
		// The index finds the names that have all the search's trigrams, and strpos those that have them in a row.
		query.Where("search_terms(t.workspace_id, t.name) @> (SELECT search_terms(parent.key1, ?))", filter.search).
			Where("strpos(fold_for_search(t.name), (SELECT fold_for_search(?))) > 0", filter.search)
	}
	return postgres.Pages(ctx, query, newestFirst, request)
}

// Holder is a membership whose tokens the caller may list. Only HolderOf makes one.
type Holder struct{ membership workspace.Key }

// HolderOf checks one membership, so that its refusal leaves the others in a list alone.
func HolderOf(standing access.Standing, member *workspace.Membership) (Holder, error) {
	if err := standing.RequireTokensOf(member.UserID); err != nil {
		return Holder{}, err
	}
	return Holder{workspace.Key{Standing: standing, ID: member.ID}}, nil
}

// WorkspaceID names the holder's workspace.
func (h Holder) WorkspaceID() uuid.UUID { return h.membership.WorkspaceID() }

// OfHolders returns a page of each membership's tokens.
func (s *Service) OfHolders(ctx context.Context, holders []Holder, request postgres.PageRequest) ([]Page, error) {
	memberships := make([]workspace.Key, len(holders))
	for i, holder := range holders {
		memberships[i] = holder.membership
	}
	workspaceIDs, ids, err := workspace.SplitKeys(memberships, access.ViewResources)
	if err != nil {
		return nil, err
	}
	query := postgres.Select[*AccessToken](s.db).ForEach("t.workspace_id", workspaceIDs).ForEach("t.membership_id", ids)
	return postgres.Pages(ctx, query, newestFirst, request)
}

// Tokens returns the token for each key, or nil where it has been deleted or the caller may not list it.
func (s *Service) Tokens(ctx context.Context, keys []workspace.Key) ([]*AccessToken, error) {
	workspaceIDs, ids, err := workspace.SplitKeys(keys, access.ViewResources)
	if err != nil {
		return nil, err
	}
	tokens, err := postgres.Select[*AccessToken](s.db).ForEach("t.workspace_id", workspaceIDs).ForEach("t.id", ids).One(ctx)
	for i, token := range tokens {
		if token != nil && keys[i].RequireTokensOf(token.UserID) != nil {
			tokens[i] = nil
		}
	}
	return tokens, err
}
