package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/postgres"
)

// Reservation is a reservation as the API shows it.
type Reservation struct {
	ID            uuid.UUID
	EventType     string
	Quantity      int64
	Status        Status
	UserID        *string
	AccessTokenID *uuid.UUID
	SentByService bool
	ExpiresAt     time.Time
}

// Cursor is the reservation's place in its workspace's list.
func (r *Reservation) Cursor() postgres.Cursor { return postgres.Cursor{Time: r.ExpiresAt, ID: r.ID} }

func (r *reservation) view(now time.Time) *Reservation {
	view := &Reservation{ID: r.id, EventType: r.eventType, Quantity: r.quantity, Status: r.statusAt(now), SentByService: r.key.sender == "", ExpiresAt: r.expiresAt}
	if r.userID != "" {
		view.UserID = new(r.userID)
	}
	if r.tokenID != uuid.Nil {
		view.AccessTokenID = new(r.tokenID)
	}
	return view
}

func (r *Reservation) auditValues() audit.Values {
	return audit.Values{"eventType": r.EventType, "quantity": r.Quantity, "status": r.Status, "userId": r.UserID, "accessTokenId": r.AccessTokenID}
}

const listOpenReservations = `
	SELECT ` + reservationColumns + ` FROM usage_reservations
	WHERE workspace_id = $1 AND NOT is_settled AND (expires_at, id) > ($2, $3) ORDER BY expires_at, id LIMIT $4`

// Reservations returns a page of each workspace's open reservations, with the first to expire first.
func (s *Service) Reservations(ctx context.Context, standings []access.Standing, request postgres.PageRequest) ([]postgres.Page[*Reservation], error) {
	ids, err := access.WorkspaceIDs(standings, access.ListReservations)
	if err != nil {
		return nil, err
	}
	now, after := s.now(), request.After
	if !request.HasAfter || !after.Time.After(now) {
		after = postgres.Cursor{Time: now, ID: uuid.Max}
	}
	pages := make([]postgres.Page[*Reservation], len(ids))
	var batch pgx.Batch
	batch.Queue("SELECT " + postgres.PlanIndexOrder)
	for i, id := range ids {
		batch.Queue(listOpenReservations, postgres.RawID(id), after.Time, postgres.RawID(after.ID), request.Limit()).
			Query(forEachReservation(func(r *reservation) { pages[i].Add(request, r.view(now)) }))
	}
	if err := s.config.DB.Pool.SendBatch(ctx, &batch).Close(); err != nil {
		return nil, fmt.Errorf("page reservations: %w", err)
	}
	return pages, nil
}
