package subscription

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/workspace"
)

// Change is the note that workspaced is changing a subscription at Stripe. It is stored before the
// first call, so that a background task finishes the change after a kill or a lost answer.
type Change struct {
	bun.BaseModel `bun:"table:subscription_changes"`

	WorkspaceID uuid.UUID `bun:",pk,type:uuid"`
	// AlignFor is a price. If the subscription ends up on it, its metered items are still to be made those of its plan.
	AlignFor string
}

// FindChange returns the change that is under way, or nil.
func FindChange(ctx context.Context, db bun.IDB, workspaceID uuid.UUID) (*Change, error) {
	found := &Change{WorkspaceID: workspaceID}
	switch err := db.NewSelect().Model(found).WherePK().Scan(ctx); {
	case errors.Is(err, sql.ErrNoRows):
		return nil, nil
	case err != nil:
		return nil, fmt.Errorf("find the change under way: %w", err)
	}
	return found, nil
}

// BeginChange notes a change. Until EndChange, the workspace can use no more than the next plan allows, unless that is nil.
func BeginChange(ctx context.Context, locked *workspace.Locked, alignFor string, nextPlanID *string) error {
	change := &Change{WorkspaceID: locked.Workspace.ID, AlignFor: alignFor}
	if _, err := locked.Tx.NewInsert().Model(change).On("CONFLICT (workspace_id) DO UPDATE").Exec(ctx); err != nil {
		return fmt.Errorf("note a change of the subscription: %w", err)
	}
	return locked.SetNextPlan(ctx, nextPlanID)
}

// EndChange is for when the stored subscription shows how a change has ended.
func EndChange(ctx context.Context, locked *workspace.Locked) error {
	if _, err := locked.Tx.NewDelete().Model(&Change{WorkspaceID: locked.Workspace.ID}).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("end a change of the subscription: %w", err)
	}
	return locked.SetNextPlan(ctx, nil)
}

// SelectUnfinished is a query for a lease.Task. It finds the workspaces with a change that is not waiting
// for its owner, a change whose payment has failed, or a pending plan whose time has come.
const SelectUnfinished = `
	SELECT workspace_id FROM subscription_changes LEFT JOIN subscriptions USING (workspace_id) WHERE confirmation_url IS NULL
	UNION
	SELECT workspace_id FROM subscriptions WHERE (unpaid_change ->> 'failed')::boolean OR pending_plan_id IS NOT NULL AND period_end <= @now`
