package workspace

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/jobs"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
)

// The default plan's workspaces_per_user keeps one user from taking its allowance many times over. A workspace on that
// plan counts against its creator while they are a member, and after that, in left_workspaces, until the month ends.

// creatorOfWorkspace is the ID of the user who created the workspace w, as every release has logged it. An imported
// workspace has none. Once retention has deleted the event, it is the owner whose membership is as old as the workspace.
var creatorOfWorkspace = `coalesce(` + audit.CreatorSQL("w.id") + `,
	(SELECT user_id FROM memberships WHERE workspace_id = w.id AND created_at = w.created_at AND role = 'OWNER' LIMIT 1))`

// One statement, so that a workspace that is being left or deleted is seen in one of its two places.
// A deleted workspace has no plan_id here, and so counts: its row is kept only if it was on the default plan.
var countCreatedWorkspaces = `
	WITH joined AS (
		SELECT w.id FROM memberships AS m JOIN workspaces AS w ON w.id = m.workspace_id
		WHERE m.user_id = $1 AND m.user_id = ` + creatorOfWorkspace + `
	), created AS (
		SELECT id FROM joined
		UNION SELECT workspace_id FROM left_workspaces WHERE creator_sha256 = sha256(convert_to($1, 'UTF8')) AND counts_until > $2
	)
	SELECT count(*), count(joined.id)
	FROM created LEFT JOIN joined USING (id) LEFT JOIN workspaces AS w USING (id)
	WHERE w.plan_id IS NULL OR w.plan_id <> ALL ($3)`

var insertLeftWorkspace = `
	INSERT INTO left_workspaces (workspace_id, creator_sha256, counts_until)
	SELECT w.id, sha256(convert_to(m.user_id, 'UTF8')), $2
	FROM workspaces AS w JOIN memberships AS m ON m.workspace_id = w.id AND m.user_id = ` + creatorOfWorkspace + `
	WHERE w.id = $1 AND ($3::uuid[] IS NULL OR m.id = ANY ($3))
	ON CONFLICT (workspace_id) DO UPDATE SET counts_until = excluded.counts_until`

// checkCreationCap refuses a new workspace past workspaces_per_user. The transaction must hold the caller's row.
func (s *Service) checkCreationCap(ctx context.Context, l *Locked) error {
	defaultPlan := s.plans.Default()
	if defaultPlan.WorkspacesPerUser == nil {
		return nil
	}
	limit := *defaultPlan.WorkspacesPerUser
	if limit == 0 {
		return fault.New(fault.CodeQuotaExceeded, "Users cannot create workspaces here. Ask to be invited to one, or ask whoever runs this service.")
	}
	var created, joined int
	if err := postgres.QueryRow(ctx, l.Tx, countCreatedWorkspaces, l.Caller.UserID, l.Now, s.plans.OtherIDs()).Scan(&created, &joined); err != nil {
		return fmt.Errorf("count the user's workspaces on the default plan: %w", err)
	}
	if created < limit {
		return nil
	}

	noun := "workspaces"
	if limit == 1 {
		noun = "workspace"
	}
	return fault.New(fault.CodeQuotaExceeded, "A user can create %d %s on the %s plan, and you have created %d. %s",
		limit, noun, defaultPlan.Name, created, adviseOnCreationCap(limit, created, joined, l.Now))
}

// adviseOnCreationCap says how to make room for a workspace. Of those that count, the user is still a member of joined.
func adviseOnCreationCap(limit, created, joined int, now time.Time) string {
	nextMonth := period.CalendarMonth(now).End.Format("2 January 2006")
	toMove := created - limit + 1
	switch {
	case joined == created:
		return fmt.Sprintf("To create another, first move %d to another plan. One that you delete or leave still counts until %s (UTC).", toMove, nextMonth)
	case joined >= toMove:
		return fmt.Sprintf("One that you left or that was deleted still counts until %s (UTC). To create another now, first move %d to another plan.", nextMonth, toMove)
	default:
		return fmt.Sprintf("One that you left or that was deleted still counts until %s (UTC). Try again then, or ask to be invited to a workspace.", nextMonth)
	}
}

// keepCountingIfCreatorLeaves runs before memberships end, where nil stands for all. It notes a workspace on any plan,
// since that may fall back to the default within the month.
func (s *Service) keepCountingIfCreatorLeaves(ctx context.Context, l *Locked, membershipIDs []uuid.UUID) error {
	if s.plans.Default().WorkspacesPerUser == nil {
		return nil
	}
	if _, err := postgres.Exec(ctx, l.Tx, insertLeftWorkspace, l.Workspace.ID, period.CalendarMonth(l.Now).End, membershipIDs); err != nil {
		return fmt.Errorf("note that the creator has left: %w", err)
	}
	return nil
}

// keepCountingIfOnDefaultPlan runs before a workspace is deleted, which settles its plan for good.
func (s *Service) keepCountingIfOnDefaultPlan(ctx context.Context, l *Locked) error {
	if s.plans.Of(l.Workspace.PlanID) == s.plans.Default() {
		return s.keepCountingIfCreatorLeaves(ctx, l, nil)
	}
	if _, err := postgres.Exec(ctx, l.Tx, `DELETE FROM left_workspaces WHERE workspace_id = $1`, l.Workspace.ID); err != nil {
		return fmt.Errorf("stop counting the workspace against its creator: %w", err)
	}
	return nil
}

// Tasks returns the package's periodic work.
func (s *Service) Tasks() []jobs.Task {
	return []jobs.Task{{Name: "purge_left_workspaces", Every: time.Hour, OneReplica: true, Run: s.PurgeLeftWorkspaces}}
}

// PurgeLeftWorkspaces forgets who created the workspaces that no longer count.
func (s *Service) PurgeLeftWorkspaces(ctx context.Context) error {
	if _, err := s.db.Pool.Exec(ctx, `DELETE FROM left_workspaces WHERE counts_until <= $1`, s.now()); err != nil {
		return fmt.Errorf("purge left workspaces: %w", err)
	}
	return nil
}
