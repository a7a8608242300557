// Package lease makes writes to one workspace's subscription and meters at Stripe take turns, across replicas,
// and runs billing's background tasks under that lease.
//
// Unlike a lock, a lease holds no connection while Stripe answers, and outlasts the workspace's row.
package lease

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/fault"
	"workspaced/internal/postgres"
)

const (
	// Wait is how long a request or a job waits for the lease.
	Wait = 5 * time.Second

	workTimeout    = 40 * time.Second // how long a holder may work
	life           = 90 * time.Second // when a killed holder's lease lapses
	pollInterval   = 100 * time.Millisecond
	releaseTimeout = 3 * time.Second
)

// Leases hands out each workspace's lease.
type Leases struct {
	DB     *postgres.DB
	Now    func() time.Time
	Logger *slog.Logger
}

var errLeased = fault.Unavailable("Another change to this workspace's billing is under way. Try again shortly.", errors.New("the billing lease is held"))

const takeLease = `
	INSERT INTO billing_leases AS l (workspace_id, holder, expires_at) VALUES ($1, $2, now() + $3)
	ON CONFLICT (workspace_id) DO UPDATE SET holder = excluded.holder, expires_at = excluded.expires_at WHERE l.expires_at <= now()`

// With runs work while it holds a workspace's lease, for which it waits at most the given time.
func (s *Leases) With(ctx context.Context, workspaceID uuid.UUID, wait time.Duration, work func(context.Context) error) error {
	holder := uuid.New()
	defer func() {
		// Also after an error in taking it, which may have come after the commit. If this fails, the lease lapses.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), releaseTimeout)
		defer cancel()
		_, _ = s.DB.Pool.Exec(ctx, `UPDATE billing_leases SET expires_at = '-infinity' WHERE workspace_id = $1 AND holder = $2`, workspaceID, holder)
	}()
	for giveUp := time.Now().Add(wait); ; {
		taken, err := s.DB.Pool.Exec(ctx, takeLease, workspaceID, holder, life)
		if err != nil {
			return fmt.Errorf("take the billing lease: %w", err)
		}
		if taken.RowsAffected() == 1 {
			break
		}
		if !time.Now().Before(giveUp) || ctx.Err() != nil {
			return errLeased
		}
		time.Sleep(pollInterval)
	}
	ctx, cancel := context.WithTimeout(ctx, workTimeout)
	defer cancel()
	return work(ctx)
}

// PauseSends keeps further overage from the meters until a time, so that Stripe's count can catch up with a busy workspace.
func (s *Leases) PauseSends(ctx context.Context, workspaceID uuid.UUID, until time.Time) error {
	if _, err := s.DB.Pool.Exec(ctx, `UPDATE billing_leases SET sends_paused_until = $2 WHERE workspace_id = $1`, workspaceID, until); err != nil {
		return fmt.Errorf("pause the sending of overage: %w", err)
	}
	return nil
}

// AreSendsPaused reports whether a PauseSends still holds.
func (s *Leases) AreSendsPaused(ctx context.Context, workspaceID uuid.UUID) (bool, error) {
	return s.DB.NewSelect().Table("billing_leases").Where("workspace_id = ? AND sends_paused_until > ?", workspaceID, s.Now()).Exists(ctx)
}
