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
	"workspaced/internal/postgres"
)

// Membership is a user's place in a workspace. It always comes with its User, and in a list of a user's memberships with its Workspace.
type Membership struct {
	bun.BaseModel `bun:"table:memberships,alias:m"`

	WorkspaceID uuid.UUID `bun:",pk"`
	ID          uuid.UUID `bun:",pk"`
	UserID      string
	Role        access.Role
	CreatedAt   time.Time
	UpdatedAt   time.Time

	User      *identity.User `bun:"rel:belongs-to,join:user_id=id"`
	Workspace *Workspace     `bun:"rel:belongs-to,join:workspace_id=id"`
}

// Cursor is the membership's place in a list, oldest first.
func (m *Membership) Cursor() postgres.Cursor { return postgres.Cursor{Time: m.CreatedAt, ID: m.ID} }

// Privileges has exactly one element: the role.
func (m *Membership) Privileges() []access.Privilege { return []access.Privilege{m.Role.Privilege()} }

func (m *Membership) auditValues() audit.Values {
	return audit.Values{"userId": m.UserID, "email": m.User.Email, "role": m.Role}
}

// RemoveMember ends a membership, and with it the member's access tokens.
func (s *Service) RemoveMember(ctx context.Context, caller access.Caller, workspaceID, id uuid.UUID) error {
	return s.WithPermission(ctx, caller, workspaceID, access.ManageMembers, func(l *Locked) error {
		member, err := l.FindMembership(ctx, id)
		if err != nil {
			return err
		}
		if !l.Standing.Role.CanManage(member.Role) {
			return fault.Forbidden("Only an owner can remove an owner.")
		}
		if member.UserID == caller.UserID {
			if err := l.Require(access.LeaveWorkspace); err != nil {
				return err
			}
		}
		// A member who has changed their address may hold an invitation that would let them straight back in.
		if err := l.revokeInvitationsTo(ctx, member.User); err != nil {
			return err
		}
		return s.endMembership(ctx, l, audit.MemberRemoved, member)
	})
}

// Leave ends the caller's own membership and returns its ID.
func (s *Service) Leave(ctx context.Context, caller access.Caller, workspaceID uuid.UUID) (id uuid.UUID, err error) {
	err = s.WithPermission(ctx, caller, workspaceID, access.LeaveWorkspace, func(l *Locked) error {
		id = l.Membership.ID
		return s.endMembership(ctx, l, audit.MemberLeft, l.Membership)
	})
	return id, err
}

func (s *Service) endMembership(ctx context.Context, l *Locked, action audit.Action, member *Membership) error {
	if err := l.checkAnOwnerStays(ctx, member); err != nil {
		return err
	}
	if err := l.revokeInvitationsFrom(ctx, member.UserID); err != nil {
		return err
	}
	_, err := l.Tx.NewRaw("INSERT INTO former_members (workspace_id, user_id) VALUES (?, ?) ON CONFLICT DO NOTHING",
		member.WorkspaceID, member.UserID).Exec(ctx)
	if err != nil {
		return fmt.Errorf("note the former member: %w", err)
	}
	return s.deleteMembership(ctx, l, action, member)
}

func (l *Locked) checkAnOwnerStays(ctx context.Context, leaving *Membership) error {
	if leaving.Role != access.RoleOwner {
		return nil
	}
	another, err := l.Tx.NewSelect().Model((*Membership)(nil)).
		Where("workspace_id = ? AND role = ? AND id <> ?", leaving.WorkspaceID, access.RoleOwner, leaving.ID).Exists(ctx)
	if err == nil && !another {
		return fault.New(fault.CodeLastOwner, "A workspace needs an owner. Invite another owner first, or delete the workspace.")
	}
	return err
}

func (s *Service) deleteMembership(ctx context.Context, l *Locked, action audit.Action, member *Membership) error {
	for _, hook := range s.onMembershipsEnd {
		if err := hook(ctx, l, []uuid.UUID{member.ID}); err != nil {
			return err
		}
	}
	if _, err := l.Tx.NewDelete().Model(member).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("delete the membership: %w", err)
	}
	return l.Audit(ctx, audit.Change{Action: action, SubjectID: member.ID, Before: member.auditValues()})
}

func (l *Locked) addMember(ctx context.Context, id uuid.UUID, userID string, role access.Role) (*Membership, error) {
	row := &Membership{WorkspaceID: l.Workspace.ID, ID: id, UserID: userID, Role: role, CreatedAt: l.Now, UpdatedAt: l.Now}
	if _, err := l.Tx.NewInsert().Model(row).Exec(ctx); err != nil {
		return nil, fmt.Errorf("insert the membership: %w", err)
	}
	member, err := l.FindMembership(ctx, id)
	if err != nil {
		return nil, err
	}
	return member, l.Audit(ctx, audit.Change{Action: audit.MemberAdded, SubjectID: id, After: member.auditValues()})
}

// FindMembership returns one of this workspace's memberships.
func (l *Locked) FindMembership(ctx context.Context, id uuid.UUID) (*Membership, error) {
	member, err := l.membershipWhere(ctx, "m.id = ?", id)
	return member, orIfMissing(err, fault.NotFound("No such membership in this workspace. Use the membership's ID, not the user's."))
}

func (l *Locked) membershipWhere(ctx context.Context, condition string, args ...any) (*Membership, error) {
	member := new(Membership)
	if err := l.selectMemberships(member).Where(condition, args...).Scan(ctx); err != nil {
		return nil, fmt.Errorf("find the membership: %w", err)
	}
	return member, nil
}

func (l *Locked) selectMemberships(into any) *bun.SelectQuery {
	return l.Tx.NewSelect().Model(into).Relation("User").Where("m.workspace_id = ?", l.Workspace.ID)
}
