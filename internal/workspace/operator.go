package workspace

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/identity"
	"workspaced/internal/input"
	"workspaced/internal/postgres"
)

// AppointOwner makes a known user an owner, whatever the plan's seats. A role never changes,
// so a membership with another one ends, with its tokens, and a new one starts.
func (s *Service) AppointOwner(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, userID string) (owner *Membership, err error) {
	if err := cmp.Or(caller.Require(access.Operate), input.UserID("userId", userID)); err != nil {
		return nil, err
	}
	err = s.WithLock(ctx, caller, workspaceID, func(l *Locked) error {
		if _, err := identity.Lock(ctx, l.Tx, userID, identity.KeepFromErasure); err != nil {
			return orIfMissing(err, errNoUser)
		}
		present, err := l.membershipWhere(ctx, "m.user_id = ?", userID)
		switch {
		case errors.Is(err, sql.ErrNoRows):
		case err != nil:
			return err
		case present.Role == access.RoleOwner:
			owner = present
			return nil
		default:
			if err := s.deleteMembership(ctx, l, audit.MemberRemoved, present); err != nil {
				return err
			}
		}
		owner, err = l.addMember(ctx, postgres.NewID(), userID, access.RoleOwner)
		return err
	})
	return owner, err
}

// SuspendUser shuts a user out, deletes their tokens and revokes the invitations that they sent. Their memberships stay.
func (s *Service) SuspendUser(ctx context.Context, caller access.Caller, userID string) (user *identity.User, err error) {
	if err := caller.Require(access.Operate); err != nil {
		return nil, err
	}
	err = s.withUserLocked(ctx, caller, userID, func(ctx context.Context, u *LockedUser) error {
		user = u.User
		if user.SuspendedAt == nil {
			if err := u.setSuspendedAt(ctx, &u.Now, audit.UserSuspended); err != nil {
				return err
			}
		}
		for _, membership := range u.Memberships {
			if err := s.endAccess(ctx, membership); err != nil {
				return err
			}
		}
		return nil
	})
	return user, err
}

func (s *Service) endAccess(ctx context.Context, membership LockedMembership) error {
	for _, hook := range s.onSuspension {
		if err := hook(ctx, membership.Locked, []uuid.UUID{membership.Member.ID}); err != nil {
			return err
		}
	}
	return membership.revokeInvitationsFrom(ctx, membership.Member.UserID)
}

// ReinstateUser lets a suspended user sign in again. Their tokens and invitations do not return.
func (s *Service) ReinstateUser(ctx context.Context, caller access.Caller, userID string) (user *identity.User, err error) {
	if err := caller.Require(access.Operate); err != nil {
		return nil, err
	}
	err = s.withUserLocked(ctx, caller, userID, func(ctx context.Context, u *LockedUser) error {
		user = u.User
		if user.SuspendedAt == nil {
			return nil
		}
		return u.setSuspendedAt(ctx, nil, audit.UserReinstated)
	})
	return user, err
}

func (u *LockedUser) setSuspendedAt(ctx context.Context, at *time.Time, action audit.Action) error {
	before := audit.Values{"userId": u.User.ID, "suspendedAt": u.User.SuspendedAt}
	if err := u.User.SetSuspendedAt(ctx, u.Tx, at); err != nil {
		return err
	}
	return u.Audit(ctx, audit.Change{Action: action, Before: before, After: audit.Values{"userId": u.User.ID, "suspendedAt": at}})
}
