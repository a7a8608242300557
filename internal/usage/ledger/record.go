package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/usage/quota"
)

// Receipt says what became of a batch.
type Receipt struct{ Recorded, Duplicates int }

// Admission says that an event fitted its quota, now or when its key was first used.
type Admission struct {
	Duplicate bool
	Quota     *quota.Quota // nil where the plan does not limit the event's type
}

// Record durably stores a whole batch or none of it, also past a quota.
func (s *Service) Record(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, events []EventInput) (*Receipt, error) {
	if len(events) < 1 || len(events) > MaxBatchSize {
		return nil, fault.BadInput("events", "events must hold 1 to %d events, not %d.", MaxBatchSize, len(events))
	}
	result, err := s.submit(ctx, workspaceID, &call{caller: caller}, events)
	if err != nil {
		return nil, err
	}
	return &result.Receipt, nil
}

// Consume durably stores an event that happens now, if its quota has room for all of it.
func (s *Service) Consume(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, event EventInput) (*Admission, error) {
	if event.Timestamp != nil {
		return nil, fault.BadInput("event.timestamp", "event.timestamp must be left out, because consumeUsage always happens now. Use recordUsage for another time.")
	}
	result, err := s.submit(ctx, workspaceID, &call{caller: caller, kind: consumes}, []EventInput{event})
	if err != nil {
		return nil, err
	}
	return &Admission{Duplicate: result.Duplicates > 0, Quota: result.quota}, nil
}

type callKind int

const (
	records callKind = iota
	consumes
	reserves
	settles
)

// call is one write of usage on its way to a commit. Only one that records has more than one entry.
type call struct {
	caller    access.Caller
	kind      callKind
	backfills bool // an event is old enough to lie in purged time
	entries   []entry
	abandoned func() error // the Err of the caller's context

	ttl           time.Duration // of the reservation to make
	reservationID uuid.UUID     // of the reservation to settle
}

func (c *call) concernsReservation() bool { return c.kind == reserves || c.kind == settles }

// outcome is a call's own result. A refusal leaves the other calls in the commit alone.
type outcome struct {
	Receipt
	quota       *quota.Quota
	reservation *Reservation
	refusal     error
}

func (s *Service) submit(ctx context.Context, workspaceID uuid.UUID, c *call, events []EventInput) (result outcome, err error) {
	now := s.now()
	recent := now.Add(-neverPurgedWithin)
	c.entries = make([]entry, len(events))
	for i, event := range events {
		if c.entries[i], err = event.check(c.caller, now); err != nil {
			return result, c.refuse(i, err)
		}
		if err := s.checkMayRecord(c.caller, event.EventType); err != nil {
			return result, c.refuse(i, err)
		}
		if err := s.checkRetained(c.entries[i], now); err != nil {
			return result, c.refuse(i, err)
		}
		c.backfills = c.backfills || c.entries[i].isBefore(recent)
	}
	return s.commit(ctx, workspaceID, c)
}

func (s *Service) checkMayRecord(caller access.Caller, eventType string) error {
	if s.config.Plans.IsServiceOnly(eventType) && !caller.May(access.RecordAnyEventType) {
		return fault.New(fault.CodeForbidden, "eventType %q is recorded by the product's backend only, with a service key.", eventType)
	}
	return nil
}

func (s *Service) commit(ctx context.Context, workspaceID uuid.UUID, c *call) (result outcome, err error) {
	c.abandoned = ctx.Err
	if result, err = s.writes.Do(ctx, workspaceID, c); err != nil {
		return result, fmt.Errorf("store usage: %w", err)
	}
	return result, result.refusal
}

// refuse names the event at fault as the API does.
func (c *call) refuse(index int, err error) error {
	if c.kind != records {
		return within("event", err)
	}
	return within(fmt.Sprintf("events[%d]", index), err)
}
