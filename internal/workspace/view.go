package workspace

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
)

// View is a workspace as one caller sees it. The API shows workspaces only as views, so each comes with the caller's standing.
type View struct {
	*Workspace
	access.Standing
	ViewerMembership *Membership // nil for a caller without a user
}

// ViewThrough returns the view that a membership, read with its workspace, gives the caller.
// It is nil unless the membership is the caller's own, in a workspace that its credential reaches.
func ViewThrough(caller access.Caller, member *Membership) *View {
	if member == nil || member.UserID != caller.UserID {
		return nil
	}
	standing := caller.StandingIn(member.WorkspaceID, member.Role)
	if !standing.Role.Valid() {
		return nil
	}
	return &View{Workspace: member.Workspace, Standing: standing, ViewerMembership: member}
}

// Views returns, for each ID, the caller's view of that workspace, or nil if it has none.
func (s *Service) Views(ctx context.Context, caller access.Caller, ids []uuid.UUID) ([]*View, error) {
	if err := caller.Require(access.ReadGraph); err != nil {
		return nil, err
	}
	views := make([]*View, len(ids))
	if caller.May(access.SeeAllWorkspaces) {
		workspaces, err := postgres.Select[*Workspace](s.db).ForEach("w.id", ids).One(ctx)
		for i, workspace := range workspaces {
			if workspace != nil {
				views[i] = &View{Workspace: workspace, Standing: caller.StandingIn(workspace.ID, "")}
			}
		}
		return views, err
	}
	own, err := postgres.Select[*Membership](s.db).Join("User").Join("Workspace").
		ForEach("m.workspace_id", ids).Where("m.user_id = ?", caller.UserID).One(ctx)
	for i, member := range own {
		views[i] = ViewThrough(caller, member)
	}
	return views, err
}

var (
	roleOfMember = `role, ` + identity.SuspendedSQL("$2") + ` AS suspended
		FROM memberships WHERE workspace_id = $1 AND user_id = $2`
	selectRole = `SELECT ` + roleOfMember
)

// RoleOf returns the role that the caller acts with in a workspace, or "" if it has none. It refuses a suspended member.
// It reads the database only where the credential does not tell, so it does not show that the workspace exists.
func (s *Service) RoleOf(ctx context.Context, caller access.Caller, workspaceID uuid.UUID) (access.Role, error) {
	if role := caller.StandingIn(workspaceID, "").Role; role.Valid() {
		return role, nil
	}
	var member memberRole
	err := s.db.AuthPool.QueryRow(ctx, selectRole, workspaceID, caller.UserID).Scan(&member.role, &member.suspended)
	return member.actingRole(caller, workspaceID, err)
}

// memberRole is a row of roleOfMember. The zero value stands for a non-member.
type memberRole struct {
	role      string
	suspended bool
}

func (m memberRole) actingRole(caller access.Caller, workspaceID uuid.UUID, scanErr error) (access.Role, error) {
	if scanErr != nil && !errors.Is(scanErr, sql.ErrNoRows) {
		return "", fmt.Errorf("read the role: %w", scanErr)
	}
	if m.suspended {
		return "", identity.ErrSuspended
	}
	return caller.StandingIn(workspaceID, access.Role(m.role)).Role, nil
}

// Key names a row of a workspace, with the standing of the caller who asks for it.
type Key struct {
	access.Standing
	ID uuid.UUID
}

// SplitKeys returns the two columns of the keys, provided that the caller has the permission in every workspace.
func SplitKeys(keys []Key, permission access.Permission) (workspaceIDs, ids []uuid.UUID, err error) {
	ids = make([]uuid.UUID, len(keys))
	for i, key := range keys {
		ids[i] = key.ID
	}
	workspaceIDs, err = access.WorkspaceIDs(keys, permission)
	return workspaceIDs, ids, err
}
