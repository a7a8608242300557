package workspace

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"workspaced/internal/audit"
	"workspaced/internal/postgres"
)

// longestChange is far more than the largest change needs. It only ends one whose database has stopped answering.
const longestChange = 2 * time.Minute

// AuditRows runs a statement that changes any number of the workspace's rows, and records the caller's change of each.
// Use it in place of Audit wherever the number grows with a customer's data.
func (l *Locked) AuditRows(ctx context.Context, kind *audit.RowKind, statement schema.QueryAppender) error {
	return l.log.RecordRows(ctx, l.Tx, audit.CauseOf(l.Caller, l.Now), l.Workspace.ID, kind, statement)
}

// keepWorkspace is an audit.KeepWorkspace. Its lock holds up a deletion, and no other write.
func keepWorkspace(ctx context.Context, tx bun.Tx, id uuid.UUID) (bool, error) {
	var found []uuid.UUID
	if err := tx.NewSelect().Model((*Workspace)(nil)).Column("id").Where("id = ?", id).For("KEY SHARE").Scan(ctx, &found); err != nil {
		return false, fmt.Errorf("keep the workspace: %w", err)
	}
	return len(found) > 0, nil
}

// runToCompletion runs a change that ends access. It waits for its locks only as long as the request does. Once it has
// them and has called begin, it goes on if the request ends, or else one that is too large for the deadline would fail on every try.
func runToCompletion(request context.Context, change func(ctx context.Context, begin func(bun.Tx) error) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(request), longestChange)
	defer cancel()
	detach := context.AfterFunc(request, cancel)
	defer detach()

	err := change(ctx, func(tx bun.Tx) error {
		detach()
		_, err := postgres.Exec(ctx, tx, "SELECT "+postgres.PlanBulkChange)
		return err
	})
	if err != nil && errors.Is(ctx.Err(), context.Canceled) {
		return request.Err()
	}
	return err
}
