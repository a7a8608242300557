package ledger

import (
	"cmp"
	"errors"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/postgres"
)

// Limits on what is recorded.
const (
	MaxBatchSize = 1000
	MaxQuantity  = 1_000_000_000_000

	maxAhead  = 5 * time.Minute
	maxBehind = 35 * 24 * time.Hour
	firstYear = 2000
)

// EventInput is an event as a caller sends it.
type EventInput struct {
	EventType      string
	Quantity       int64
	Timestamp      *time.Time // nil is now
	IdempotencyKey *string

	// For a service key only: on whose behalf it records.
	UserID        *string
	AccessTokenID *string
}

// entry is an event that has passed every check which needs no database. Zero values mean none.
type entry struct {
	eventType string
	quantity  int64
	at        *time.Time // nil until the batch gives it the time of the commit
	key       senderKey
	userID    string
	tokenID   uuid.UUID
}

// senderKey is an idempotency key in its scope. The service's sender is empty.
type senderKey struct{ sender, key string }

// newEntry is put down to its caller.
func newEntry(caller access.Caller, eventType string, quantity int64) entry {
	return entry{eventType: eventType, quantity: quantity, key: senderKey{sender: caller.UserID}, userID: caller.UserID, tokenID: caller.TokenID}
}

// check names a field at fault as if the event stood alone. call.refuse adds its place.
func (in EventInput) check(caller access.Caller, now time.Time) (entry, error) {
	e := newEntry(caller, in.EventType, in.Quantity)
	if err := input.Label("eventType", in.EventType); err != nil {
		return e, err
	}
	if in.Quantity < 1 || in.Quantity > MaxQuantity {
		return e, fault.BadInput("quantity", "quantity must be from 1 to 10^12, not %d.", in.Quantity)
	}
	if in.IdempotencyKey != nil {
		e.key.key = *in.IdempotencyKey
		if err := input.Label("idempotencyKey", e.key.key); err != nil {
			return e, err
		}
	}
	if in.Timestamp != nil {
		e.at = new(postgres.Timestamp(*in.Timestamp))
		if err := checkTimestamp(caller, *e.at, now); err != nil {
			return e, err
		}
	}
	err := e.attribute(caller, in)
	return e, err
}

func checkTimestamp(caller access.Caller, at, now time.Time) error {
	switch {
	case at.Year() < firstYear:
		return fault.BadInput("timestamp", "timestamp is %s, which looks unset. Give a time from the year %d on, or leave it out for now.", at.Format(time.RFC3339), firstYear)
	case at.After(now.Add(maxAhead)):
		return fault.BadInput("timestamp", "timestamp may be at most 5 minutes ahead of the server's clock, which reads %s.", now.Format(time.RFC3339))
	case at.Before(now.Add(-maxBehind)) && !caller.May(access.BackdateUsage):
		return fault.BadInput("timestamp", "timestamp may be at most 35 days back. Use a service key for older usage.")
	}
	return nil
}

// attribute puts the event down to the user and token that a service key names.
func (e *entry) attribute(caller access.Caller, in EventInput) (err error) {
	switch {
	case in.UserID == nil && in.AccessTokenID == nil:
		return nil
	case !caller.May(access.RecordForOthers) && in.UserID != nil:
		return fault.Forbidden("userId is for a service key only. Leave it out: your events are put down to you.")
	case !caller.May(access.RecordForOthers):
		return fault.Forbidden("accessTokenId is for a service key only. Leave it out: your events are put down to you.")
	case in.UserID == nil:
		return fault.BadInput("userId", "userId must come with accessTokenId, and name the user who presented the token.")
	}
	e.userID = *in.UserID
	if in.AccessTokenID != nil {
		e.tokenID, err = input.ID("accessTokenId", *in.AccessTokenID)
	}
	return cmp.Or(input.UserID("userId", e.userID), err)
}

// within places an error, whose message begins with its field, inside a larger input.
func within(parent string, err error) error {
	coded, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	placed := &fault.Error{Code: coded.Code, Message: parent + "." + coded.Message}
	if coded.Field != "" {
		placed.Field = parent + "." + coded.Field
	}
	return placed
}
