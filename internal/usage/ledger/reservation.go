package ledger

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/postgres"
)

// Status says whether a reservation still sets room aside, and if not, why.
type Status string

// The statuses, as the API spells them.
const (
	Open     Status = "OPEN"
	Settled  Status = "SETTLED"
	Expired  Status = "EXPIRED"
	Released Status = "RELEASED"
)

// reservation is room that is set aside in a quota, with the event that settling it will store.
type reservation struct {
	entry
	id                      uuid.UUID
	expiresAt, settleBefore time.Time
	isSettled, isReleased   bool
	admittedOn
	changed bool
}

// admittedOn is the widest terms that the workspace has had while a reservation was open. They pay for it if the present ones no longer do.
type admittedOn struct {
	reservedAt              *time.Time // nil where an earlier release made the reservation, and kept no terms
	allowance, overageLimit int64
	subscriptionID, priceID string
}

// isKnownAt does not depend on when the purge runs. It is false for nil.
func (r *reservation) isKnownAt(now time.Time) bool { return r != nil && now.Before(r.settleBefore) }

func (r *reservation) statusAt(now time.Time) Status {
	switch {
	case r.isSettled:
		return Settled
	case r.isReleased:
		return Released
	case r.expiresAt.After(now):
		return Open
	default:
		return Expired
	}
}

const reservationColumns = `
	sender_id, idempotency_key, id, event_type, quantity, user_id, access_token_id, expires_at, settle_before, is_settled, is_released,
	reserved_at, allowance, overage_limit, subscription_id, price_id`

// forEachReservation reads a batched query of reservationColumns.
func forEachReservation(visit func(*reservation)) func(pgx.Rows) error {
	var r reservation
	var tokenID pgtype.UUID
	return postgres.ForEachRow([]any{
		&r.key.sender, &r.key.key, (*[16]byte)(&r.id), &r.eventType, &r.quantity, &r.userID, &tokenID, &r.expiresAt, &r.settleBefore, &r.isSettled, &r.isReleased,
		&r.reservedAt, &r.allowance, &r.overageLimit, &r.subscriptionID, &r.priceID,
	}, func() {
		found := r
		found.tokenID = tokenID.Bytes
		found.forgetReplacedValues()
		visit(&found)
	})
}

// One index probe for each key, as in findUsedKeys.
const findReservations = `
	SELECT found.* FROM unnest($2::text[], $3::text[]) AS sent (sender, key), LATERAL (
		SELECT ` + reservationColumns + ` FROM usage_reservations
		WHERE workspace_id = $1 AND sender_id = sent.sender AND idempotency_key BETWEEN sent.key AND sent.key
		ORDER BY idempotency_key LIMIT 1
	) AS found`

// queueReadReservations reads the reservations that the calls name.
func (b *writeBatch) queueReadReservations(batch *pgx.Batch) {
	var senders, keys []string
	for _, c := range b.calls {
		if c.concernsReservation() {
			senders, keys = append(senders, c.entries[0].key.sender), append(keys, c.entries[0].key.key)
		}
	}
	if len(keys) > 0 {
		b.reservations = map[senderKey]*reservation{}
		batch.Queue(findReservations, postgres.RawID(b.workspaceID), senders, keys).Query(forEachReservation(func(r *reservation) { b.reservations[r.key] = r }))
	}
}

// The row with the same key is the reservation itself, or one that is too old to settle and not yet purged.
const saveReservation = `
	INSERT INTO usage_reservations (workspace_id, ` + reservationColumns + `)
	VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17)
	ON CONFLICT (workspace_id, sender_id, idempotency_key) DO UPDATE
	SET (` + reservationColumns + `) = ($2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17)`

func queueSaveReservation(batch *pgx.Batch, workspaceID uuid.UUID, r *reservation) {
	batch.Queue(saveReservation, postgres.RawID(workspaceID), r.key.sender, r.key.key, postgres.RawID(r.id), r.eventType, r.quantity,
		r.userID, pgtype.UUID{Bytes: r.tokenID, Valid: r.tokenID != uuid.Nil}, r.expiresAt, r.settleBefore, r.isSettled, r.isReleased,
		r.reservedAt, r.allowance, r.overageLimit, r.subscriptionID, r.priceID)
}

func (b *writeBatch) queueSaveReservations(batch *pgx.Batch) {
	for _, r := range b.reservations {
		if r.changed {
			queueSaveReservation(batch, b.workspaceID, r)
			b.workspace.QueueMarkCreditOrReservation(batch)
		}
	}
}
