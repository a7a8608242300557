package workspace

import (
	"context"
	"fmt"
	"strings"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/erasure"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
)

// maxNamedWorkspaces bounds the message of LAST_OWNER.
const maxNamedWorkspaces = 20

// EraseWith names what finishes an erasure. Call it during start-up only.
func (s *Service) EraseWith(eraser *erasure.Eraser) { s.eraser = eraser }

// EraseUser deletes a user, their memberships and the workspaces in which they are alone.
// It queues the job that takes them out of all else.
func (s *Service) EraseUser(ctx context.Context, caller access.Caller, userID string) error {
	if err := caller.RequireErasureOf(userID); err != nil {
		return err
	}
	return s.withUserLocked(ctx, caller, userID, func(ctx context.Context, u *LockedUser) error {
		if caller.UserID == userID && u.User.SuspendedAt != nil {
			return identity.ErrSuspended
		}
		alone, err := u.checkOwnersStay(ctx)
		if err != nil {
			return err
		}
		person, err := s.describePerson(ctx, u)
		if err != nil {
			return err
		}
		if err := u.Audit(ctx, audit.Change{Action: audit.UserErased, Before: audit.Values{"userId": userID}}); err != nil {
			return err
		}
		for i, membership := range u.Memberships {
			if alone[i] {
				err = s.deleteWorkspace(ctx, membership.Locked)
			} else {
				err = s.endMembership(ctx, membership.Locked, audit.MemberRemoved, membership.Member)
			}
			if err != nil {
				return err
			}
		}
		workspaceIDs, err := u.detachFromWorkspaces(ctx, person)
		if err != nil {
			return err
		}
		if err := identity.Erase(ctx, u.Tx, userID, u.Now); err != nil {
			return err
		}
		return s.eraser.Start(ctx, u.Tx, person, workspaceIDs)
	})
}

// checkOwnersStay refuses to leave other members without an owner. It reports for each membership whether it is the workspace's only one.
func (u *LockedUser) checkOwnersStay(ctx context.Context) (alone []bool, err error) {
	var ownerless []string
	for _, membership := range u.Memberships {
		others := u.Tx.NewSelect().Model((*Membership)(nil)).Where("workspace_id = ? AND id <> ?", membership.Workspace.ID, membership.Member.ID)
		hasOthers, err := others.Exists(ctx)
		if err != nil {
			return nil, fmt.Errorf("look for other members: %w", err)
		}
		alone = append(alone, !hasOthers)
		if !hasOthers {
			continue
		}
		if err := membership.checkAnOwnerStays(ctx, membership.Member); fault.Is(err, fault.CodeLastOwner) {
			ownerless = append(ownerless, fmt.Sprintf("“%s” (%s)", membership.Workspace.Name, membership.Workspace.ID))
		} else if err != nil {
			return nil, err
		}
	}
	if len(ownerless) == 0 {
		return alone, nil
	}
	named := strings.Join(ownerless[:min(len(ownerless), maxNamedWorkspaces)], ", ")
	if more := len(ownerless) - maxNamedWorkspaces; more > 0 {
		named += fmt.Sprintf(" and %d more", more)
	}
	return nil, fault.New(fault.CodeLastOwner, "Nothing was erased, since this account is the last owner of %s. Give each another owner, or delete it.", named)
}
