package workspace

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/input"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
)

// MaxOwnedWorkspaces is the number of workspaces that a user may own and still create another.
const MaxOwnedWorkspaces = 1000

// Workspace is a tenant.
type Workspace struct {
	bun.BaseModel `bun:"table:workspaces,alias:w"`

	ID           uuid.UUID `bun:",pk"`
	Name         string
	PlanID       *string    // nil is the default plan
	NextPlanID   *string    // see SetNextPlan
	PeriodStart  *time.Time // the subscription's period; nil is the calendar month
	PeriodEnd    *time.Time
	MaxTokenDays *int           // the longest that an access token may last; nil is no limit
	Override     *plan.Override `bun:"plan_override,type:jsonb,nullzero"`
	Overage      *Overage       `bun:",type:jsonb,nullzero"`
	CreatedAt    time.Time
	UpdatedAt    time.Time

	// CarryFrom and CarryUntil are a period.Carry.
	CarryFrom, CarryUntil *time.Time
	// The period that the subscription's latest one ended. Both are nil until a subscription starts or renews.
	PreviousPeriodStart, PreviousPeriodEnd *time.Time

	// HadCreditOrReservation is set by the first of either. Until then, nothing looks for them.
	HadCreditOrReservation bool `bun:"has_credits_or_holds"`
}

func (w *Workspace) auditValues() audit.Values { return audit.Values{"name": w.Name} }

// Create makes a workspace whose owner is the caller.
func (s *Service) Create(ctx context.Context, caller access.Caller, name string) (created *View, err error) {
	if err := caller.Require(access.CreateWorkspace); err != nil {
		return nil, err
	}
	name, err = input.Name("name", name)
	if err != nil {
		return nil, err
	}
	workspace := &Workspace{ID: postgres.NewID(), Name: name}
	err = s.inTx(ctx, caller, workspace.ID, func(tx bun.Tx) (err error) {
		if err := checkRoomForWorkspace(ctx, tx, caller.UserID); err != nil {
			return err
		}
		l := s.locked(tx, workspace, caller) // Nobody else can see the new row yet.
		if err := s.checkCreationCap(ctx, l); err != nil {
			return err
		}
		workspace.CreatedAt, workspace.UpdatedAt = l.Now, l.Now
		if _, err := tx.NewInsert().Model(workspace).Exec(ctx); err != nil {
			return fmt.Errorf("insert the workspace: %w", err)
		}
		if err := l.Audit(ctx, audit.Change{Action: audit.WorkspaceCreated, SubjectID: workspace.ID, After: workspace.auditValues()}); err != nil {
			return err
		}
		l.Standing = caller.StandingIn(workspace.ID, access.RoleOwner)
		l.Membership, err = l.addMember(ctx, postgres.NewID(), caller.UserID, access.RoleOwner)
		created = l.View()
		return err
	})
	return created, err
}

func checkRoomForWorkspace(ctx context.Context, tx bun.Tx, userID string) error {
	// The lock makes the user's creations take turns. They may have been erased since the request began.
	if _, err := identity.Lock(ctx, tx, userID, identity.TakeTurns); err != nil {
		return orIfMissing(err, identity.ErrErased)
	}
	owned, err := tx.NewSelect().Model((*Membership)(nil)).Where("user_id = ? AND role = ?", userID, access.RoleOwner).Count(ctx)
	if err == nil && owned >= MaxOwnedWorkspaces {
		return fault.New(fault.CodeQuotaExceeded, "A user can own %d workspaces. Delete or leave one first.", MaxOwnedWorkspaces)
	}
	return err
}

// Update renames a workspace. A nil name changes nothing.
func (s *Service) Update(ctx context.Context, caller access.Caller, id uuid.UUID, name *string) (updated *View, err error) {
	err = s.WithPermission(ctx, caller, id, access.ManageSettings, func(l *Locked) error {
		workspace := l.Workspace
		updated = l.View()
		if name == nil {
			return nil
		}
		newName, err := input.Name("name", *name)
		if err != nil || newName == workspace.Name {
			return err
		}
		before, previousName := workspace.auditValues(), workspace.Name
		workspace.Name, workspace.UpdatedAt = newName, l.Now
		if _, err := l.Tx.NewUpdate().Model(workspace).Column("name", "updated_at").WherePK().Exec(ctx); err != nil {
			return fmt.Errorf("rename the workspace: %w", err)
		}
		for _, hook := range s.onRename {
			if err := hook(ctx, l, previousName); err != nil {
				return err
			}
		}
		return l.Audit(ctx, audit.Change{Action: audit.WorkspaceUpdated, SubjectID: id, Before: before, After: workspace.auditValues()})
	})
	return updated, err
}

// Delete ends a workspace for every reader and token at once. Its usage and audit log are purged later.
func (s *Service) Delete(ctx context.Context, caller access.Caller, id uuid.UUID) error {
	return runToCompletion(ctx, func(ctx context.Context, begin func(bun.Tx) error) error {
		return s.WithPermission(ctx, caller, id, access.DeleteWorkspace, func(l *Locked) error {
			if err := begin(l.Tx); err != nil {
				return err
			}
			return s.deleteWorkspace(ctx, l)
		})
	})
}

func (s *Service) deleteWorkspace(ctx context.Context, l *Locked) error {
	if err := l.deleteInvitations(ctx); err != nil {
		return err
	}
	for _, hook := range s.onDelete {
		if err := hook(ctx, l); err != nil {
			return err
		}
	}
	members := l.Tx.NewDelete().Model((*Membership)(nil)).Where("workspace_id = ?", l.Workspace.ID).Returning(memberRowSQL)
	if err := l.AuditRows(ctx, removedMembers, members); err != nil {
		return err
	}
	if err := l.Audit(ctx, audit.Change{Action: audit.WorkspaceDeleted, SubjectID: l.Workspace.ID, Before: l.Workspace.auditValues()}); err != nil {
		return err
	}
	if _, err := l.Tx.NewDelete().Model(l.Workspace).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("delete the workspace: %w", err)
	}
	return s.audit.Purge(ctx, l.Tx, l.Workspace.ID)
}
