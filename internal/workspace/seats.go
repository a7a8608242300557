package workspace

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
)

// Seats is how many members and pending invitations a workspace has, and may have.
type Seats struct {
	Limit *int // nil is unlimited
	Used  int
}

const countSeats = `
	SELECT (SELECT count(*) FROM memberships WHERE workspace_id = parent.id)
		+ (SELECT count(*) FROM invitations WHERE workspace_id = parent.id AND status = 'PENDING' AND expires_at > $2)
	FROM unnest($1::uuid[]) WITH ORDINALITY AS parent (id, n) ORDER BY n`

// Seats returns each workspace's seats.
func (s *Service) Seats(ctx context.Context, views []*View) ([]*Seats, error) {
	ids, err := access.WorkspaceIDs(views, access.ViewResources)
	if err != nil {
		return nil, err
	}
	rows, _ := s.db.Pool.Query(ctx, countSeats, postgres.RawIDs(ids), s.now())
	used, err := pgx.CollectRows(rows, pgx.RowTo[int])
	if err != nil {
		return nil, fmt.Errorf("count the seats: %w", err)
	}
	seats := make([]*Seats, len(views))
	for i, view := range views {
		seats[i] = &Seats{Limit: view.Terms(s.plans).Seats, Used: used[i]}
	}
	return seats, nil
}

func (s *Service) checkFreeSeat(ctx context.Context, l *Locked) error {
	plan := l.Workspace.Terms(s.plans)
	if plan.Seats == nil {
		return nil
	}
	var taken int
	if err := postgres.QueryRow(ctx, l.Tx, countSeats, postgres.RawIDs([]uuid.UUID{l.Workspace.ID}), l.Now).Scan(&taken); err != nil {
		return fmt.Errorf("count the seats: %w", err)
	}
	switch override := l.Workspace.Override; {
	case taken < *plan.Seats:
		return nil
	case override != nil && override.Seats != nil: // Another plan would not help.
		return fault.New(fault.CodeSeatLimitReached,
			"This workspace has %d seats by agreement, and members and pending invitations take %d. Free a seat or ask for more.", *plan.Seats, taken)
	default:
		return fault.New(fault.CodeSeatLimitReached,
			"The %s plan has %d seats, and members and pending invitations take %d. Free a seat or change the plan.", plan.Name, *plan.Seats, taken)
	}
}
