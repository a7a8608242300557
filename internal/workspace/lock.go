package workspace

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
)

// ErrNotFound answers alike for a workspace that does not exist and one that the caller is not in.
var ErrNotFound = fault.NotFound("No such workspace. Check the ID, and that you are a member.")

// ErrTokenEnded refuses a write whose token was deleted, or expired, after the request began.
var ErrTokenEnded = fault.Unauthenticated("The access token has expired or was deleted. Use another one.")

// Locked is a workspace whose row this transaction holds. Every write to a workspace happens
// under that lock, so what the transaction reads stays true until it commits.
type Locked struct {
	Tx         bun.Tx
	Workspace  *Workspace
	Caller     access.Caller
	Standing   access.Standing
	Membership *Membership // the caller's; nil for a caller without a user
	Now        time.Time

	log   *audit.Log
	plans *plan.Catalog
}

// Require refuses a caller who lacks the permission.
func (l *Locked) Require(permission access.Permission) error { return l.Standing.Require(permission) }

// View returns the workspace as the caller sees it under the lock.
func (l *Locked) View() *View {
	return &View{Workspace: l.Workspace, Standing: l.Standing, ViewerMembership: l.Membership}
}

// Audit records the caller's changes in the same transaction.
func (l *Locked) Audit(ctx context.Context, changes ...audit.Change) error {
	if len(changes) == 0 {
		return nil
	}
	return l.log.Record(ctx, l.Tx, l.Caller, l.Workspace.ID, l.Now, changes...)
}

// WithLock runs change in a transaction that holds the workspace's lock. It checks the caller's
// standing after taking the lock, so nothing that a removed member started outlives the removal.
func (s *Service) WithLock(ctx context.Context, caller access.Caller, id uuid.UUID, change func(*Locked) error) error {
	return s.withLockAsOutsider(ctx, caller, id, func(l *Locked) error {
		if err := s.checkCaller(ctx, l); err != nil {
			return err
		}
		return change(l)
	})
}

// WithPermission is WithLock for a change that needs one permission.
func (s *Service) WithPermission(ctx context.Context, caller access.Caller, id uuid.UUID, needed access.Permission, change func(*Locked) error) error {
	return s.WithLock(ctx, caller, id, func(l *Locked) error {
		if err := l.Require(needed); err != nil {
			return err
		}
		return change(l)
	})
}

// withLockAsOutsider takes the lock for a caller who has no standing yet: an invitee.
func (s *Service) withLockAsOutsider(ctx context.Context, caller access.Caller, id uuid.UUID, change func(*Locked) error) error {
	return s.inTx(ctx, caller, id, func(tx bun.Tx) error {
		workspace := new(Workspace)
		if err := tx.NewSelect().Model(workspace).Where("id = ?", id).For("NO KEY UPDATE").Scan(ctx); err != nil {
			return orIfMissing(err, ErrNotFound)
		}
		return change(s.locked(tx, workspace, caller))
	})
}

func (s *Service) locked(tx bun.Tx, workspace *Workspace, caller access.Caller) *Locked {
	return &Locked{Tx: tx, Workspace: workspace, Caller: caller, Now: s.now(), log: s.audit, plans: s.plans}
}

// inTx waits for the caller's turn to write to the workspace. It insists on READ COMMITTED,
// in which a statement after the lock sees what the lock's last holder wrote.
func (s *Service) inTx(ctx context.Context, caller access.Caller, id uuid.UUID, work func(bun.Tx) error) error {
	release, err := s.db.AwaitWriteTurn(ctx, caller.UserID, id)
	if err != nil {
		return err
	}
	defer release()
	options := &sql.TxOptions{Isolation: sql.LevelReadCommitted}
	return s.db.RunInTx(ctx, options, func(_ context.Context, tx bun.Tx) error { return work(tx) })
}

// checkCaller reads what Admit needs to know of the caller, and gives the lock their standing and membership.
func (s *Service) checkCaller(ctx context.Context, l *Locked) (err error) {
	state := callerState{workspaceID: l.Workspace.ID}
	if l.Caller.TokenID != uuid.Nil {
		var batch pgx.Batch
		s.queueReadTokens(&batch, &state, []uuid.UUID{l.Caller.TokenID})
		if err := postgres.SendBatch(ctx, l.Tx, &batch); err != nil {
			return fmt.Errorf("read the caller's token: %w", err)
		}
	}
	if l.Caller.UserID != "" {
		switch member, err := l.membershipWhere(ctx, "m.user_id = ?", l.Caller.UserID); {
		case err == nil:
			l.Membership = member
			state.members = map[string]memberRole{member.UserID: {string(member.Role), member.User.SuspendedAt != nil}}
		case !errors.Is(err, sql.ErrNoRows):
			return err
		}
	}
	l.Standing, err = state.Admit(l.Caller, l.Now)
	return err
}

// LockRow takes a workspace's lock, if it still exists, for background work that only needs earlier writes to have ended.
func LockRow(ctx context.Context, tx bun.Tx, id uuid.UUID) error {
	if _, err := postgres.Exec(ctx, tx, `SELECT FROM workspaces WHERE id = $1 FOR NO KEY UPDATE`, id); err != nil {
		return fmt.Errorf("lock the workspace: %w", err)
	}
	return nil
}

// lockUser makes one user's changes take turns, for the caps that span workspaces.
func lockUser(ctx context.Context, tx bun.Tx, userID string) error {
	if _, err := identity.Lock(ctx, tx, userID, identity.TakeTurns); orIfMissing(err, nil) != nil {
		return fmt.Errorf("lock the user: %w", err)
	}
	return nil
}

// orIfMissing replaces "no rows" with the given answer.
func orIfMissing(err, answer error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return answer
	}
	return err
}
