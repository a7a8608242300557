package workspace

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
)

const maxNamedConflicts = 20 // in one error

// ImportOutcome is what an import does with one workspace.
type ImportOutcome struct {
	Workspace *Workspace // as stored; nil where Check finds none
	New       bool       // the import creates it
	Deleted   bool       // its ID is a deleted workspace's, which refuses the import
	Ownerless bool       // it is new and would have no owner, which refuses the import
	Members   []MemberOutcome
}

// MemberOutcome is what an import does with one member.
type MemberOutcome struct {
	Verdict Verdict
	Role    access.Role // the role that they already have, if any
}

// Verdict says whether an import adds a member, and if not, why.
type Verdict int

// The verdicts. Only HasAnotherRole refuses the import.
const (
	Added Verdict = iota
	AlreadyMember
	HasAnotherRole
	WasRemoved
	WasErased
)

// Refusal returns why the import cannot be made, or nil.
func (o ImportOutcome) Refusal(in Import) error {
	if o.Deleted {
		return fault.BadInput("id", "The workspace %s was deleted, and cannot be brought back. Use a new ID.", in.ID)
	}
	if o.Ownerless {
		if slices.ContainsFunc(in.Members, func(m ImportedMember) bool { return m.Role == access.RoleOwner }) {
			return fault.BadInput("members", "The new workspace %s would have no owner, since every OWNER listed has been erased. List another.", in.ID)
		}
		return fault.BadInput("members", "The new workspace %s needs a member with the role OWNER.", in.ID)
	}
	var conflicts []string
	for i, member := range o.Members {
		if member.Verdict == HasAnotherRole {
			conflicts = append(conflicts, fmt.Sprintf("%q is %s, not %s", in.Members[i].UserID, member.Role, in.Members[i].Role))
		}
	}
	if more := len(conflicts) - maxNamedConflicts; more > 0 {
		conflicts = append(conflicts[:maxNamedConflicts], fmt.Sprintf("and %d more", more))
	}
	if len(conflicts) > 0 {
		return fault.New(fault.CodeAlreadyMember, "An import cannot change a role, and in the workspace %s: %s. List them with the role that they have, or leave them out.",
			in.ID, strings.Join(conflicts, "; "))
	}
	return nil
}

// decideImports compares the imports with what is stored. created names the workspaces that this transaction has inserted.
func decideImports(ctx context.Context, tx bun.Tx, imports []Import, created map[uuid.UUID]bool) ([]ImportOutcome, error) {
	outcomes, err := findImportedWorkspaces(ctx, tx, imports)
	if err != nil {
		return nil, fmt.Errorf("look for the workspaces: %w", err)
	}
	histories, err := findMemberHistories(ctx, tx, imports)
	if err != nil {
		return nil, fmt.Errorf("look for the members: %w", err)
	}
	for i, in := range imports {
		outcome := &outcomes[i]
		outcome.New = outcome.Workspace == nil || created[in.ID]
		outcome.Ownerless = outcome.New
		for j, member := range in.Members {
			verdict := histories[j].verdict(member.Role)
			outcome.Members = append(outcome.Members, MemberOutcome{Verdict: verdict, Role: histories[j].role})
			if verdict == Added && member.Role == access.RoleOwner {
				outcome.Ownerless = false
			}
		}
		histories = histories[len(in.Members):]
	}
	return outcomes, nil
}

func findImportedWorkspaces(ctx context.Context, tx bun.Tx, imports []Import) ([]ImportOutcome, error) {
	ids := make([]uuid.UUID, len(imports))
	for i, in := range imports {
		ids[i] = in.ID
	}
	var workspaces []*Workspace
	if err := tx.NewSelect().Model(&workspaces).Where("id IN (?)", bun.List(ids)).Scan(ctx); err != nil {
		return nil, err
	}
	var deleted []uuid.UUID
	if err := tx.NewRaw("SELECT workspace_id FROM deleted_workspaces WHERE workspace_id IN (?)", bun.List(ids)).Scan(ctx, &deleted); err != nil {
		return nil, err
	}
	stored := make(map[uuid.UUID]*Workspace, len(workspaces))
	for _, workspace := range workspaces {
		stored[workspace.ID] = workspace
	}
	outcomes := make([]ImportOutcome, len(imports))
	for i, id := range ids {
		outcomes[i] = ImportOutcome{Workspace: stored[id], Deleted: slices.Contains(deleted, id)}
	}
	return outcomes, nil
}

// memberHistory is what the database knows of a user in a workspace.
type memberHistory struct {
	role            access.Role // empty unless they are a member
	removed, erased bool
}

func (h memberHistory) verdict(wanted access.Role) Verdict {
	switch {
	case h.role == wanted:
		return AlreadyMember
	case h.role != "":
		return HasAnotherRole
	case h.removed:
		return WasRemoved
	case h.erased:
		return WasErased
	default:
		return Added
	}
}

// Erasing a user also erases the record of where they were a member. So one who has signed up
// again may be imported only into a workspace that they cannot have been in before.
var selectMemberHistories = `
	SELECT
		coalesce((SELECT role FROM memberships WHERE workspace_id = given.workspace_id AND user_id = given.user_id), ''),
		coalesce((SELECT true FROM former_members WHERE workspace_id = given.workspace_id AND user_id = given.user_id), false),
		coalesce((
			SELECT NOT ` + identity.ExistsSQL("given.user_id") + `
				OR (SELECT created_at FROM workspaces WHERE id = given.workspace_id) <= erased_at
			FROM (SELECT ` + identity.ErasedAtSQL("given.user_id") + ` OFFSET 0) AS erased (erased_at) WHERE erased_at IS NOT NULL), false)
	FROM unnest($1::uuid[], $2::text[]) WITH ORDINALITY AS given (workspace_id, user_id, n) ORDER BY n`

// findMemberHistories returns one for each member of each import, in order.
func findMemberHistories(ctx context.Context, tx bun.Tx, imports []Import) (histories []memberHistory, err error) {
	var workspaceIDs []uuid.UUID
	var userIDs []string
	for _, in := range imports {
		for _, member := range in.Members {
			workspaceIDs, userIDs = append(workspaceIDs, in.ID), append(userIDs, member.UserID)
		}
	}
	scan := func(row pgx.CollectableRow) (history memberHistory, err error) {
		err = row.Scan(&history.role, &history.removed, &history.erased)
		return history, err
	}
	// The statement is planned anew each time, as the tables grow quickly during an import.
	return postgres.Collect(ctx, tx, scan, selectMemberHistories, pgx.QueryExecModeCacheDescribe, postgres.RawIDs(workspaceIDs), userIDs)
}
