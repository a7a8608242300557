package ledger

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/postgres"
)

// One index probe for each key, as in findUsedKeys.
const findReservations = `
	SELECT sent.sender_id, sent.key, found.*
	FROM unnest($2::text[], $3::text[]) AS sent (sender_id, key),
	LATERAL (
		SELECT id, event_type, quantity, user_id, access_token_id, expires_at, is_settled FROM usage_reservations
		WHERE workspace_id = $1 AND sender_id = sent.sender_id AND idempotency_key BETWEEN sent.key AND sent.key
		ORDER BY idempotency_key LIMIT 1
	) AS found`

// The row with the same key is the reservation itself, or one that is too old to settle and not yet purged.
const saveReservation = `
	INSERT INTO usage_reservations (workspace_id, sender_id, idempotency_key, id, event_type, quantity, user_id, access_token_id, expires_at, settle_before, is_settled)
	VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
	ON CONFLICT (workspace_id, sender_id, idempotency_key) DO UPDATE
	SET id = excluded.id, event_type = excluded.event_type, quantity = excluded.quantity, user_id = excluded.user_id,
		access_token_id = excluded.access_token_id, expires_at = excluded.expires_at, settle_before = excluded.settle_before, is_settled = excluded.is_settled`

// reservation is room that is set aside in a quota, with the event that settling it will store.
type reservation struct {
	entry
	id        uuid.UUID
	expiresAt time.Time
	isSettled bool
	changed   bool
}

// isKnownAt does not depend on when the purge runs. It is false for nil.
func (r *reservation) isKnownAt(now time.Time) bool {
	return r != nil && now.Before(r.expiresAt.Add(settleWithin))
}

// openReservations adds up those of one event type.
type openReservations struct {
	quantity int64
	count    int
}

// The order only has the planner take the index of open reservations, whatever the statistics say.
const addUpReservations = `
	SELECT named.event_type, open.* FROM unnest($2::text[]) AS named (event_type), LATERAL (
		SELECT coalesce(sum(quantity), 0)::bigint, count(*) FROM (
			SELECT quantity FROM usage_reservations
			WHERE workspace_id = $1 AND event_type = named.event_type AND NOT is_settled AND expires_at > $3 ORDER BY expires_at
		) AS found
	) AS open`

func queueAddUpReservations(batch *pgx.Batch, workspaceID uuid.UUID, eventTypes []string, now time.Time, visit func(eventType string, open openReservations)) {
	var eventType string
	var open openReservations
	batch.Queue(addUpReservations, postgres.RawID(workspaceID), eventTypes, now).Query(
		postgres.ForEachRow([]any{&eventType, &open.quantity, &open.count}, func() { visit(eventType, open) }))
}

// queueReadReservations reads what is reserved of each account, and the reservations that the calls name.
func (b *writeBatch) queueReadReservations(batch *pgx.Batch) {
	queueAddUpReservations(batch, b.workspaceID, b.eventTypes, b.now, func(eventType string, open openReservations) { b.accounts[eventType].reserved = open })

	var senders, keys []string
	for _, c := range b.calls {
		if c.concernsReservation() {
			senders, keys = append(senders, c.entries[0].key.sender), append(keys, c.entries[0].key.key)
		}
	}
	if len(keys) == 0 {
		return
	}
	b.reservations = map[senderKey]*reservation{}
	var r reservation
	var id, tokenID pgtype.UUID
	targets := []any{&r.key.sender, &r.key.key, &id, &r.eventType, &r.quantity, &r.userID, &tokenID, &r.expiresAt, &r.isSettled}
	batch.Queue(findReservations, postgres.RawID(b.workspaceID), senders, keys).Query(postgres.ForEachRow(targets, func() {
		r.id, r.tokenID = id.Bytes, tokenID.Bytes
		b.reservations[r.key] = new(r)
	}))
}

func (b *writeBatch) queueSaveReservations(batch *pgx.Batch) {
	id := postgres.RawID(b.workspaceID)
	for _, r := range b.reservations {
		if r.changed {
			batch.Queue(saveReservation, id, r.key.sender, r.key.key, postgres.RawID(r.id), r.eventType, r.quantity, r.userID, pgtype.UUID{Bytes: r.tokenID, Valid: r.tokenID != uuid.Nil},
				r.expiresAt, r.expiresAt.Add(settleWithin), r.isSettled)
			b.lock.Workspace.QueueMarkCreditOrReservation(batch)
		}
	}
}
