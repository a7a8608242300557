package lease

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"
)

const workspacesAtOnce = 4

// Task is background work that is done for one workspace at a time.
// What is to do follows from the tables, not from a queue, so none of it can be lost.
type Task struct {
	Name string
	// The least time between two runs for a workspace: after one that succeeded, and after one that failed or was killed.
	Every, Retry time.Duration
	// Candidates is a query that selects the workspace_id of those that have such work. Args are its named arguments.
	Candidates string
	Args       pgx.NamedArgs
	Run        func(context.Context, uuid.UUID) error
}

// RunDue runs a task once for each workspace where it is due, and whose lease is free.
func (s *Leases) RunDue(ctx context.Context, t Task) error {
	args := pgx.NamedArgs{"task": t.Name, "now": s.Now()}
	maps.Copy(args, t.Args)
	rows, _ := s.DB.Pool.Query(ctx, `
		SELECT workspace_id FROM (`+t.Candidates+`) AS c
		WHERE NOT EXISTS (SELECT FROM billing_schedule WHERE workspace_id = c.workspace_id AND task = @task AND due_at > @now)`, args)
	due, err := pgx.CollectRows(rows, pgx.RowTo[uuid.UUID])
	if err != nil {
		return fmt.Errorf("find workspaces with work: %w", err)
	}
	var running errgroup.Group
	running.SetLimit(workspacesAtOnce)
	for _, id := range due {
		running.Go(func() error {
			err := s.runIfDue(ctx, t, id)
			if err != nil && ctx.Err() == nil {
				s.Logger.WarnContext(ctx, "a billing task failed, and will be retried", "workspace_id", id, "task", t.Name, "error", err)
			}
			return err
		})
	}
	return running.Wait()
}

const claimTask = `
	INSERT INTO billing_schedule AS s (workspace_id, task, due_at) VALUES ($1, $2, $3)
	ON CONFLICT (workspace_id, task) DO UPDATE SET due_at = excluded.due_at WHERE s.due_at <= $4`

func (s *Leases) runIfDue(ctx context.Context, t Task, workspaceID uuid.UUID) error {
	err := s.With(ctx, workspaceID, 0, func(ctx context.Context) error {
		now := s.Now()
		claimed, err := s.DB.Pool.Exec(ctx, claimTask, workspaceID, t.Name, now.Add(t.Retry), now)
		if err != nil || claimed.RowsAffected() == 0 {
			return err
		}
		if err := t.Run(ctx, workspaceID); err != nil {
			return err
		}
		_, err = s.DB.Pool.Exec(ctx, `UPDATE billing_schedule SET due_at = $3 WHERE workspace_id = $1 AND task = $2`, workspaceID, t.Name, now.Add(t.Every))
		return err
	})
	if errors.Is(err, errLeased) {
		return nil // It stays due.
	}
	return err
}
