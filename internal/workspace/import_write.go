package workspace

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/identity"
	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
)

// apply decides only once it holds the workspaces and the known users, so that no removal,
// deletion or erasure can come between the decision and the write.
func (im *Importer) apply(ctx context.Context, tx bun.Tx, caller access.Caller, imports []Import) ([]ImportOutcome, error) {
	// A foreign key's check keeps its plan. One made while a table was tiny would go on scanning it as the import fills it.
	if _, err := tx.ExecContext(ctx, "SELECT "+postgres.PlanIndexScans); err != nil {
		return nil, fmt.Errorf("prefer indexes: %w", err)
	}
	created, err := lockOrCreateWorkspaces(ctx, tx, postgres.Timestamp(im.clock()), imports)
	if err != nil {
		return nil, fmt.Errorf("lock or create the workspaces: %w", err)
	}
	var userIDs []string
	for _, in := range imports {
		for _, member := range in.Members {
			userIDs = append(userIDs, member.UserID)
		}
	}
	if _, err := identity.HoldUsers(ctx, tx, userIDs); err != nil {
		return nil, err
	}
	outcomes, err := decideImports(ctx, tx, imports, created)
	if err != nil {
		return nil, err
	}
	for i, in := range imports {
		if err := outcomes[i].Refusal(in); err != nil {
			return nil, err
		}
	}

	now := postgres.Timestamp(im.clock())
	members, err := addImportedMembers(ctx, tx, now, imports, outcomes)
	if err != nil {
		return nil, err
	}
	return outcomes, im.audit.RecordMany(jobs.InBulk(ctx), tx, caller, now, im.changes(outcomes, members))
}

// An upsert that updates nothing still locks the row, and returns only the rows that it inserted.
// The order keeps two imports from deadlocking.
const upsertWorkspaces = `
	INSERT INTO workspaces (id, name, plan_id, created_at, updated_at)
	SELECT id, name, plan_id, $1, $1 FROM unnest($2::uuid[], $3::text[], $4::text[]) AS given (id, name, plan_id) ORDER BY id
	ON CONFLICT (id) DO UPDATE SET updated_at = excluded.updated_at WHERE false
	RETURNING id`

func lockOrCreateWorkspaces(ctx context.Context, tx bun.Tx, now time.Time, imports []Import) (created map[uuid.UUID]bool, err error) {
	ids, names, planIDs := make([]uuid.UUID, len(imports)), make([]string, len(imports)), make([]*string, len(imports))
	for i, in := range imports {
		ids[i], names[i], planIDs[i] = in.ID, in.Name, in.PlanID
	}
	inserted, err := postgres.Collect(ctx, tx, pgx.RowTo[uuid.UUID], upsertWorkspaces, now, postgres.RawIDs(ids), names, planIDs)
	created = make(map[uuid.UUID]bool, len(inserted))
	for _, id := range inserted {
		created[id] = true
	}
	return created, err
}

// Giving search_text spares each row the trigger that would look it up. The users are held, so it cannot be stale.
var insertMemberships = `
	INSERT INTO memberships (workspace_id, id, user_id, role, created_at, updated_at, search_text)
	SELECT workspace_id, id, user_id, role, $1, $1, ` + identity.SearchTextSQL("given.user_id") + `
	FROM unnest($2::uuid[], $3::uuid[], $4::text[], $5::text[]) AS given (workspace_id, id, user_id, role)`

// addImportedMembers returns the new memberships, each with as much of its User as the audit log needs.
func addImportedMembers(ctx context.Context, tx bun.Tx, now time.Time, imports []Import, outcomes []ImportOutcome) (members []*Membership, err error) {
	var users []identity.ImportedUser
	var workspaceIDs, ids []uuid.UUID
	var userIDs, roles []string
	for i, in := range imports {
		for j, given := range in.Members {
			if outcomes[i].Members[j].Verdict != Added {
				continue
			}
			member := &Membership{WorkspaceID: in.ID, ID: postgres.NewID(), UserID: given.UserID, Role: given.Role}
			members = append(members, member)
			users = append(users, identity.ImportedUser{ID: given.UserID, Email: given.Email, Name: given.Name})
			workspaceIDs, ids = append(workspaceIDs, in.ID), append(ids, member.ID)
			userIDs, roles = append(userIDs, given.UserID), append(roles, string(given.Role))
		}
	}
	if len(members) == 0 {
		return nil, nil
	}
	if err := identity.ImportUsers(ctx, tx, now, users); err != nil {
		return nil, err
	}
	emails, err := identity.HoldUsers(ctx, tx, userIDs) // One of them may have signed in for the first time meanwhile.
	if err != nil {
		return nil, err
	}
	for _, member := range members {
		member.User = &identity.User{ID: member.UserID, Email: emails[member.UserID]}
	}
	_, err = postgres.Exec(ctx, tx, insertMemberships, pgx.QueryExecModeCacheDescribe, now, postgres.RawIDs(workspaceIDs), postgres.RawIDs(ids), userIDs, roles)
	if err != nil {
		return nil, fmt.Errorf("insert the memberships: %w", err)
	}
	return members, nil
}

// changes lists the same events as creating a workspace, setting its plan and accepting invitations would.
func (im *Importer) changes(outcomes []ImportOutcome, members []*Membership) (changes []audit.WorkspaceChange) {
	add := func(workspaceID uuid.UUID, change audit.Change) {
		changes = append(changes, audit.WorkspaceChange{WorkspaceID: workspaceID, Change: change})
	}
	defaultPlan := im.plans.Default().ID
	for _, outcome := range outcomes {
		if !outcome.New {
			continue
		}
		w := outcome.Workspace
		add(w.ID, audit.Change{Action: audit.WorkspaceCreated, SubjectID: w.ID, After: w.auditValues()})
		if w.PlanID != nil && *w.PlanID != defaultPlan {
			add(w.ID, audit.Change{Action: audit.PlanChanged, SubjectID: w.ID, Before: audit.Values{"planId": defaultPlan}, After: audit.Values{"planId": *w.PlanID}})
		}
	}
	for _, member := range members {
		add(member.WorkspaceID, audit.Change{Action: audit.MemberAdded, SubjectID: member.ID, After: member.auditValues()})
	}
	return changes
}
