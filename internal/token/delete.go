package token

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/workspace"
)

// deletedRow is what AccessToken.auditValues needs.
type deletedRow struct {
	ID           uuid.UUID     `json:"id"`
	MembershipID uuid.UUID     `json:"membership_id"`
	UserID       string        `json:"user_id"`
	Name         string        `json:"name"`
	Role         access.Role   `json:"role"`
	Scopes       access.Scopes `json:"scopes"`
	ExpiresAt    *time.Time    `json:"expires_at"`
	ReplacedByID *uuid.UUID    `json:"replaced_by_id"`
	Trust        Trust         `json:"trust"`
}

const deletedRowSQL = `id, membership_id, user_id, name, role, scopes, expires_at, replaced_by_id, user_id AS person,
	CASE WHEN trust_issuer <> '' THEN json_build_object(
		'issuer', trust_issuer, 'ownerId', trust_owner_id, 'repositoryId', trust_repository_id, 'ref', trust_ref, 'environment', trust_environment
	) END AS trust`

var deletedTokens = audit.NewRowKind("deleted_tokens", func(row deletedRow, workspaceID uuid.UUID, _ time.Time) audit.Change {
	token := AccessToken{
		WorkspaceID: workspaceID, ID: row.ID, MembershipID: row.MembershipID, UserID: row.UserID, Name: row.Name, Role: row.Role, Scopes: row.Scopes,
		ExpiresAt: row.ExpiresAt, ReplacedByID: row.ReplacedByID, Trusted: row.Trust,
	}
	return audit.Change{Action: audit.AccessTokenDeleted, SubjectID: row.ID, Before: token.auditValues()}
})

func deleteOfMemberships(ctx context.Context, l *workspace.Locked, membershipIDs []uuid.UUID) error {
	return deleteWhere(ctx, l, "membership_id IN (?)", bun.List(membershipIDs))
}

func deleteOfWorkspace(ctx context.Context, l *workspace.Locked) error {
	return deleteWhere(ctx, l, "true")
}

// deleteWhere deletes the rows however many there are, since every release accepts a token whose row it finds.
func deleteWhere(ctx context.Context, l *workspace.Locked, condition string, args ...any) error {
	return l.AuditRows(ctx, deletedTokens, l.Tx.NewDelete().Model((*AccessToken)(nil)).
		Where("workspace_id = ?", l.Workspace.ID).Where(condition, args...).Returning(deletedRowSQL))
}
