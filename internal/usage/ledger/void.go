package ledger

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

const maxVoidedEvents = 10_000 // in one call

// Void names the events to take back. A nil field picks any.
type Void struct {
	WorkspaceID    uuid.UUID
	EventType      string
	From, To       time.Time
	UserID         *string
	AccessTokenID  *uuid.UUID
	IdempotencyKey *string // of any sender
	Reason         string
	DryRun         bool
}

// Voided says what a call took back, or would have.
type Voided struct {
	Events   int
	Quantity int64
	HasMore  bool
}

func (v Void) check() error {
	err := cmp.Or(input.Label("eventType", v.EventType), input.Range(&v.From, &v.To), input.Text("reason", v.Reason))
	if err == nil && v.UserID != nil {
		err = input.UserID("userId", *v.UserID)
	}
	if err == nil && v.IdempotencyKey != nil {
		err = input.Label("idempotencyKey", *v.IdempotencyKey)
	}
	if err == nil && (input.IsBlank(v.Reason) || utf8.RuneCountInString(v.Reason) > maxNoteLength) {
		err = fault.BadInput("reason", "reason must say why, in 1 to %d characters. It goes into the audit log.", maxNoteLength)
	}
	return err
}

func (v Void) within() period.Period {
	return period.Period{Start: postgres.Timestamp(v.From), End: postgres.Timestamp(v.To)}.Within(usage.AllTime)
}

func (v Void) match() usage.Match {
	match := usage.Match{}.And(usage.EventType, v.EventType)
	if v.UserID != nil {
		match = match.And(usage.User, *v.UserID)
	}
	if v.AccessTokenID != nil {
		match = match.And(usage.AccessToken, v.AccessTokenID.String())
	}
	return match
}

// Void takes back the newest events that match, and undoes what paid for them. Their idempotency keys stay used.
// A voided event matches no more, so a call can be repeated.
func (s *Service) Void(ctx context.Context, caller access.Caller, void Void) (*Voided, error) {
	if err := cmp.Or(caller.Require(access.VoidUsage), void.check()); err != nil {
		return nil, err
	}
	// The search may be long, so it goes ahead of the lock, which the workspace's usage waits for.
	found, err := s.findEventsToVoid(ctx, void)
	if err != nil {
		return nil, err
	}
	result := &Voided{HasMore: len(found) > maxVoidedEvents}
	found = found[:min(len(found), maxVoidedEvents)]

	committed := func() {}
	err = s.config.Workspaces.WithLock(ctx, caller, void.WorkspaceID, func(l *workspace.Locked) (err error) {
		if !void.DryRun && len(found) > 0 {
			found, committed, err = s.voidEvents(ctx, l, void, found)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	committed()
	result.Events, result.Quantity = len(found), quantityOf(found)
	return result, nil
}

func quantityOf(events []sums.Event) (quantity int64) {
	for _, e := range events {
		quantity += e.Quantity // One call's cannot overflow.
	}
	return quantity
}

// voidEvents returns those of the events that another call has not voided meanwhile.
func (s *Service) voidEvents(ctx context.Context, l *workspace.Locked, void Void, events []sums.Event) (voided []sums.Event, committed func(), err error) {
	if voided, err = moveOutOfTime(ctx, l, events); err != nil || len(voided) == 0 {
		return nil, func() {}, err
	}
	id := postgres.NewID()
	undone, committed, err := s.undoPayment(ctx, l, id, void.EventType, voided)
	if err != nil {
		return nil, nil, err
	}
	if undone.Credits > 0 {
		note := fmt.Sprintf("Returned by the void %s: %s", id, strings.TrimSpace(void.Reason))
		_, err = s.GrantLocked(ctx, l, Grant{
			WorkspaceID: void.WorkspaceID, EventType: void.EventType, Quantity: undone.Credits, IdempotencyKey: "void:" + id.String(), Note: &note, IsOwed: true,
		})
	} else {
		err = s.resetAlerts(ctx, l, void.EventType)
	}
	if err != nil {
		return nil, nil, err
	}
	return voided, committed, l.Audit(ctx, audit.Change{Action: audit.UsageVoided, SubjectID: id, After: void.auditValues(voided, undone)})
}

func (v Void) auditValues(voided []sums.Event, undone quota.Payment) audit.Values {
	return audit.Values{
		"eventType": v.EventType, "from": v.From.UTC(), "to": v.To.UTC(), "userId": v.UserID, "accessTokenId": v.AccessTokenID,
		"idempotencyKey": v.IdempotencyKey, "reason": v.Reason, "events": len(voided), "quantity": quantityOf(voided),
		"unpaid": undone.Unpaid, "overage": undone.Overage, "credits": undone.Credits, "allowance": undone.Allowance,
	}
}
