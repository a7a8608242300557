package workspace

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/input"
	"workspaced/internal/jobs"
)

var (
	errNoUser      = fault.NotFound("No such user. They must have signed in or been imported. The query users finds their ID.")
	errJoinedSince = errors.New("the user joined a workspace before their row was locked")
)

// LockedUser is a user whose row this transaction holds, with those of all their workspaces.
type LockedUser struct {
	Tx          bun.Tx
	User        *identity.User
	Caller      access.Caller
	Now         time.Time
	Memberships []LockedMembership

	log *audit.Log
}

// LockedMembership is a LockedUser's membership in one locked workspace.
type LockedMembership struct {
	*Locked
	Member *Membership
}

// Audit records a change to the user in each of their workspaces, with the membership as its subject.
// For a user who has none, only the webhook is sent.
func (u *LockedUser) Audit(ctx context.Context, change audit.Change) error {
	if len(u.Memberships) == 0 {
		return u.log.Announce(ctx, u.Tx, u.Caller, u.Now, change)
	}
	changes := make([]audit.WorkspaceChange, len(u.Memberships))
	for i, membership := range u.Memberships {
		change.SubjectID = membership.Member.ID
		changes[i] = audit.WorkspaceChange{WorkspaceID: membership.Workspace.ID, Change: change}
	}
	return u.log.RecordMany(ctx, u.Tx, u.Caller, u.Now, changes)
}

// withUserLocked runs change in one transaction for all of a user's workspaces, and to its end, however many they are.
// The caller must have been checked.
func (s *Service) withUserLocked(ctx context.Context, caller access.Caller, userID string, change func(context.Context, *LockedUser) error) error {
	if err := input.UserID("userId", userID); err != nil {
		return err
	}
	return runToCompletion(jobs.ForUser(ctx, userID), func(ctx context.Context, begin func(bun.Tx) error) error {
		for {
			err := s.inTx(ctx, caller, uuid.Nil, func(tx bun.Tx) error {
				user, err := s.lockUserAndWorkspaces(ctx, tx, caller, userID)
				if err != nil {
					return err
				}
				if err := begin(tx); err != nil {
					return err
				}
				return change(ctx, user)
			})
			if !errors.Is(err, errJoinedSince) {
				return err
			}
		}
	})
}

// lockUserAndWorkspaces locks the workspaces by ID and then the user, the order of every other write, so that none deadlocks with it.
func (s *Service) lockUserAndWorkspaces(ctx context.Context, tx bun.Tx, caller access.Caller, userID string) (*LockedUser, error) {
	var workspaces []*Workspace
	err := tx.NewSelect().Model(&workspaces).Where("id IN (SELECT workspace_id FROM memberships WHERE user_id = ?)", userID).
		Order("id").For("NO KEY UPDATE").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("lock the user's workspaces: %w", err)
	}
	if err := identity.LockProfile(ctx, tx, userID); err != nil {
		return nil, err
	}
	u := &LockedUser{Tx: tx, Caller: caller, log: s.audit.SharingLimit()}
	if u.User, err = identity.Lock(ctx, tx, userID, identity.KeepFromJoining); err != nil {
		return nil, orIfMissing(err, errNoUser)
	}
	u.Now = s.now()

	// A new membership waits for the user's row, so this list is final.
	var members []*Membership
	if err := tx.NewSelect().Model(&members).Where("user_id = ?", userID).Order("workspace_id").Scan(ctx); err != nil {
		return nil, fmt.Errorf("list the user's memberships: %w", err)
	}
	byID := make(map[uuid.UUID]*Workspace, len(workspaces))
	for _, workspace := range workspaces {
		byID[workspace.ID] = workspace
	}
	for _, member := range members {
		workspace := byID[member.WorkspaceID]
		if workspace == nil {
			return nil, errJoinedSince
		}
		l := s.locked(tx, workspace, caller)
		l.Now, l.log, member.User = u.Now, u.log, u.User
		u.Memberships = append(u.Memberships, LockedMembership{Locked: l, Member: member})
	}
	return u, nil
}
