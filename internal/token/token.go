// Package token owns access tokens: making, rotating, listing and ending them, and checking a presented secret.
package token

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

const day = 24 * time.Hour

var errNoToken = fault.NotFound("No such access token in this workspace. It may be deleted already.")

// AccessToken is a credential for one workspace. It holds neither the secret nor its hash.
type AccessToken struct {
	bun.BaseModel `bun:"table:access_tokens,alias:t"`

	WorkspaceID  uuid.UUID `bun:",pk"`
	ID           uuid.UUID `bun:",pk"`
	MembershipID uuid.UUID
	UserID       string
	Name         string
	Hint         string
	Role         access.Role
	Scopes       access.Scopes
	Trusted      Trust `bun:"embed:trust_"` // zero unless the token is keyless
	ReplacedByID *uuid.UUID
	ExpiresAt    *time.Time
	LastUsedAt   *time.Time
	CreatedAt    time.Time
}

// Cursor is the token's place in a list, newest first.
func (t *AccessToken) Cursor() postgres.Cursor { return postgres.Cursor{Time: t.CreatedAt, ID: t.ID} }

// ScopeNames is nil for a token that may do all that its role allows.
func (t *AccessToken) ScopeNames() []string { return t.Scopes.Names() }

func (t *AccessToken) outlives(moment time.Time) bool {
	return t.ExpiresAt == nil || t.ExpiresAt.After(moment)
}

func (t *AccessToken) grant() access.Grant {
	return access.Grant{TokenID: t.ID, WorkspaceID: t.WorkspaceID, UserID: t.UserID, Role: t.Role, Scopes: t.Scopes}
}

func (t *AccessToken) auditValues() audit.Values {
	values := audit.Values{"name": t.Name, "role": t.Role, "userId": t.UserID, "membershipId": t.MembershipID, "expiresAt": nil}
	if t.ExpiresAt != nil {
		values["expiresAt"] = t.ExpiresAt.UTC()
	}
	if t.Scopes != "" {
		values["scopes"] = t.ScopeNames()
	}
	if t.ReplacedByID != nil {
		values["replacedById"] = *t.ReplacedByID
	}
	if t.isKeyless() {
		values["trust"] = *t.Trust()
	}
	return values
}

// Current returns the access token that each caller presented, or nil where it presented none. This needs no scope.
func (s *Service) Current(ctx context.Context, callers []access.Caller) ([]*AccessToken, error) {
	workspaceIDs, ids := make([]uuid.UUID, len(callers)), make([]uuid.UUID, len(callers))
	for i, caller := range callers {
		workspaceIDs[i], _ = caller.OnlyWorkspace()
		ids[i] = caller.TokenID
	}
	return postgres.Select[*AccessToken](s.db).ForEach("t.workspace_id", workspaceIDs).ForEach("t.id", ids).One(ctx)
}

// Delete ends a token within the caller's powers: the caller's own, or that of a member whom the caller manages.
func (s *Service) Delete(ctx context.Context, caller access.Caller, workspaceID, id uuid.UUID) error {
	return s.workspaces.WithPermission(ctx, caller, workspaceID, access.DeleteTokens, func(l *workspace.Locked) error {
		token, err := find(ctx, l.Tx, workspaceID, id)
		if err != nil {
			return err
		}
		holder, err := l.FindMembership(ctx, token.MembershipID)
		if err != nil {
			return err
		}
		if err := l.Standing.RequireTokenDeletion(holder.Role, token.grant()); err != nil {
			return err
		}
		return deleteWhere(ctx, l, "id = ?", id)
	})
}

func find(ctx context.Context, db bun.IDB, workspaceID, id uuid.UUID) (*AccessToken, error) {
	token := &AccessToken{WorkspaceID: workspaceID, ID: id}
	if err := db.NewSelect().Model(token).WherePK().Scan(ctx); errors.Is(err, sql.ErrNoRows) {
		return nil, errNoToken
	} else if err != nil {
		return nil, fmt.Errorf("find the token: %w", err)
	}
	return token, nil
}
