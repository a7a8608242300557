// Package trial gives a free trial once to a workspace, and once to an owner across their workspaces.
//
// A checkout that offers a trial claims it for both, so an owner cannot open several and pay them all. The claim
// becomes final when the trial starts. Until then, another checkout can take it over by closing the first.
package trial

import (
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// Claim is a trial that has started, or that a checkout offers.
type Claim struct {
	bun.BaseModel `bun:"table:trials"`

	WorkspaceID uuid.UUID `bun:",pk,type:uuid"`
	// Owner is a hash of the user's ID, which an erasure can leave. It is nil for a trial that the operator granted at Stripe.
	Owner      []byte `bun:"owner_sha256"`
	CheckoutID string
	Started    bool
}

// OwnerKey returns what stands for a user in a Claim.
func OwnerKey(userID string) []byte {
	hash := sha256.Sum256([]byte(userID))
	return hash[:]
}

// Claims returns those of a workspace and of an owner.
func Claims(ctx context.Context, db bun.IDB, workspaceID uuid.UUID, userID string) (claims []Claim, err error) {
	if err := db.NewSelect().Model(&claims).Where("workspace_id = ? OR owner_sha256 = ?", workspaceID, OwnerKey(userID)).Scan(ctx); err != nil {
		return nil, fmt.Errorf("find earlier trials: %w", err)
	}
	return claims, nil
}

// Take stores the claim, and reports false if its workspace or its owner has one already.
func (c Claim) Take(ctx context.Context, tx bun.Tx) (bool, error) {
	result, err := tx.NewInsert().Model(&c).On("CONFLICT DO NOTHING").Exec(ctx)
	if err != nil {
		return false, fmt.Errorf("claim a trial: %w", err)
	}
	taken, err := result.RowsAffected()
	return taken == 1, err
}

// Release deletes a claim whose checkout can no longer be paid.
func (c Claim) Release(ctx context.Context, db bun.IDB) error {
	if _, err := db.NewDelete().Model(&c).WherePK().Where("checkout_id = ? AND NOT started", c.CheckoutID).Exec(ctx); err != nil {
		return fmt.Errorf("release a trial: %w", err)
	}
	return nil
}

// MarkStarted notes that a workspace has had its trial, and so has the owner who claimed it.
func MarkStarted(ctx context.Context, db bun.IDB, workspaceID uuid.UUID) error {
	_, err := db.NewRaw(`
		INSERT INTO trials AS t (workspace_id, started) VALUES (?, true)
		ON CONFLICT (workspace_id) DO UPDATE SET started = true WHERE NOT t.started`, workspaceID).Exec(ctx)
	if err != nil {
		return fmt.Errorf("note the start of a trial: %w", err)
	}
	return nil
}

// Available reports, for each workspace, whether a checkout by the owner who asks could start with a trial.
func Available(ctx context.Context, db *postgres.DB, views []*workspace.View) ([]bool, error) {
	ids, err := access.WorkspaceIDs(views, access.ReadSubscription)
	if err != nil {
		return nil, err
	}
	owners := make([][]byte, len(views))
	for i, view := range views {
		if member := view.ViewerMembership; member != nil {
			owners[i] = OwnerKey(member.UserID)
		}
	}
	rows, _ := db.Pool.Query(ctx, `
		SELECT NOT EXISTS (SELECT FROM trials WHERE workspace_id = asked.id AND started)
			AND NOT EXISTS (SELECT FROM trials WHERE owner_sha256 = asked.owner AND started)
		FROM unnest($1::uuid[], $2::bytea[]) WITH ORDINALITY AS asked (id, owner, n) ORDER BY n`, postgres.RawIDs(ids), owners)
	available, err := pgx.CollectRows(rows, pgx.RowTo[bool])
	if err != nil {
		return nil, fmt.Errorf("find earlier trials: %w", err)
	}
	return available, nil
}
