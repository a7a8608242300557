package ledger

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/sums"
)

const (
	maxReservationSeconds = 24 * 60 * 60
	longestReservation    = maxReservationSeconds * time.Second
	// maxOpenReservations is for one event type of a workspace. Each of its writes adds them up.
	maxOpenReservations = 10_000
	// settleWithin is how long after its expiry a reservation can be settled, since its work was done all the same.
	settleWithin = 7 * sums.Day
)

var errNoReservation = fault.NotFound("No such reservation. Only its sender can settle it, until 7 days after it expires. After that, use recordUsage.")

// Reserved says that a quantity is reserved, by this call or by an earlier one with its key.
type Reserved struct {
	ReservationID uuid.UUID
	ExpiresAt     time.Time
	Status        Status
	Duplicate     bool
	Quota         *quota.Quota // nil where the plan does not limit the event's type
}

// Reserve durably sets an event's quantity aside, if its quota has room for all of it.
func (s *Service) Reserve(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, event EventInput, ttlSeconds int) (*Reserved, error) {
	switch {
	case event.IdempotencyKey == nil:
		return nil, fault.BadInput("event.idempotencyKey", "event.idempotencyKey is required, so that a retry finds the same reservation. Use one for each attempt at the job.")
	case event.Timestamp != nil:
		return nil, fault.BadInput("event.timestamp", "event.timestamp must be left out, because the event happens when it is settled.")
	case ttlSeconds < 1 || ttlSeconds > maxReservationSeconds:
		return nil, fault.BadInput("ttlSeconds", "ttlSeconds must be from 1 to %d, not %d.", maxReservationSeconds, ttlSeconds)
	}
	c := &call{caller: caller, kind: reserves, ttl: time.Duration(ttlSeconds) * time.Second}
	result, err := s.submit(ctx, workspaceID, c, []EventInput{event})
	if err != nil {
		return nil, err
	}
	made := result.reservation
	return &Reserved{ReservationID: made.ID, ExpiresAt: made.ExpiresAt, Status: made.Status, Duplicate: result.Duplicates > 0, Quota: result.quota}, nil
}

// The range and the order keep the planner on the primary key, as in findUsedKeys.
const findReservationKey = `
	SELECT event_type, idempotency_key
	FROM (SELECT * FROM usage_reservations WHERE workspace_id = $1 AND id >= $2 ORDER BY id LIMIT 1) AS found
	WHERE id = $2 AND sender_id = $3`

// Settle ends a reservation, and durably stores an event of the true quantity under its key, also past a quota.
func (s *Service) Settle(ctx context.Context, caller access.Caller, workspaceID, reservationID uuid.UUID, quantity int64) (*Admission, error) {
	if quantity < 0 || quantity > MaxQuantity {
		return nil, fault.BadInput("quantity", "quantity must be from 0 to 10^12, not %d.", quantity)
	}
	// A write must know its event types and keys before it takes the lock. It reads the reservation again
	// under the lock, and tells that there is none only once it has checked the caller.
	e := newEntry(caller, "", quantity)
	release, err := s.config.DB.AwaitReadTurn(ctx, caller.UserID, nil)
	if err != nil {
		return nil, err
	}
	err = s.config.DB.Pool.QueryRow(ctx, findReservationKey, postgres.RawID(workspaceID), postgres.RawID(reservationID), e.key.sender).Scan(&e.eventType, &e.key.key)
	release()
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, fmt.Errorf("find the reservation: %w", err)
	}
	if err := s.checkMayRecord(caller, e.eventType); err != nil && quantity > 0 {
		return nil, err
	}
	result, err := s.commit(ctx, workspaceID, &call{caller: caller, kind: settles, reservationID: reservationID, entries: []entry{e}})
	if err != nil {
		return nil, err
	}
	return &Admission{Duplicate: result.Duplicates > 0, Quota: result.quota}, nil
}

func (b *writeBatch) reserve(e entry, ttl time.Duration) outcome {
	if earlier := b.reservations[e.key]; earlier.isKnownAt(b.now) {
		return outcome{Receipt: Receipt{Duplicates: 1}, reservation: earlier.view(b.now), quota: b.quota(e.eventType)}
	}
	if b.usedKeys[e.key] {
		return outcome{refusal: fault.BadInput("event.idempotencyKey",
			"event.idempotencyKey belongs to an event that is already stored, so settling would count nothing. Use another key for new work.")}
	}
	a := b.accounts[e.eventType]
	if !a.decide(quota.Event{Quantity: e.quantity, MustFit: true}).Admitted {
		return outcome{refusal: b.noRoomFor(e)}
	}
	if a.reserved.count >= maxOpenReservations {
		return outcome{refusal: fault.New(fault.CodeQuotaExceeded, "A workspace can have %d open reservations for %q. Settle some first.", maxOpenReservations, e.eventType)}
	}
	made := &reservation{entry: e, id: postgres.NewID(), expiresAt: b.now.Add(ttl), settleBefore: b.now.Add(ttl + settleWithin), admittedOn: a.presentTerms(b.now), changed: true}
	b.reservations[e.key] = made
	a.reserved.quantity += e.quantity
	a.reserved.count++
	a.admitted = true
	return outcome{reservation: made.view(b.now), quota: b.quota(e.eventType)}
}

func (b *writeBatch) settle(e entry, id uuid.UUID) outcome {
	r := b.reservations[e.key]
	if !r.isKnownAt(b.now) || r.id != id {
		return outcome{refusal: errNoReservation}
	}
	if r.isSettled {
		return outcome{Receipt: Receipt{Duplicates: 1}, quota: b.quota(r.eventType)}
	}
	if a := b.accounts[r.eventType]; r.expiresAt.After(b.now) {
		a.reserved.quantity -= r.quantity
		a.reserved.count--
	}
	r.isSettled, r.changed = true, true
	var receipt Receipt
	if e.quantity > 0 {
		used := r.entry // It is put down to the user and token that the reservation names.
		used.quantity = e.quantity
		receipt.count(b.accept(used, false, r))
	}
	return outcome{Receipt: receipt, quota: b.quota(r.eventType)}
}
