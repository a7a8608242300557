package ledger

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
)

// One index probe for each key. Asked for a plain equality, the planner may take a workspace to be
// tiny, and walk all its events by the primary key. Only the index of keys gives this order without a sort.
const (
	findUsedKeys = `
		SELECT sent.sender_id, sent.key
		FROM unnest($2::text[], $3::text[]) AS sent (sender_id, key),
		LATERAL (
			SELECT FROM usage_events
			WHERE workspace_id = $1 AND sender_id = sent.sender_id AND idempotency_key BETWEEN sent.key AND sent.key
			ORDER BY idempotency_key LIMIT 1
		) AS used`
	findUsedKey = `
		SELECT sender_id, idempotency_key FROM usage_events
		WHERE workspace_id = $1 AND sender_id = $2 AND idempotency_key BETWEEN $3 AND $3 ORDER BY idempotency_key LIMIT 1`
)

// queueReadKeys finds out which of the first idempotency keys of each call are used.
func (b *writeBatch) queueReadKeys(batch *pgx.Batch, keysOfCall int) {
	var senders, keys []string
	for _, c := range b.calls {
		enough := len(keys) + keysOfCall
		for i := 0; i < len(c.entries) && len(keys) < enough; i++ {
			if key := c.entries[i].key; key.key != "" {
				senders, keys = append(senders, key.sender), append(keys, key.key)
			}
		}
	}
	var used senderKey
	noteUsed := postgres.ForEachRow([]any{&used.sender, &used.key}, func() { b.usedKeys[used] = true })
	if len(keys) == 1 {
		batch.Queue(findUsedKey, postgres.RawID(b.workspaceID), senders[0], keys[0]).Query(noteUsed)
	} else if len(keys) > 1 {
		batch.Queue(findUsedKeys, postgres.RawID(b.workspaceID), senders, keys).Query(noteUsed)
	}
}

// event is an entry that has been accepted.
type event struct {
	sums.Addition
	id  pgtype.UUID
	key senderKey
}

// eventList is the events that a transaction will store.
type eventList struct {
	rows []event

	// Those of the last event. Most events share their token, which is then formatted only once.
	id, tokenID uuid.UUID
	tokenText   string
}

// add counts up in the last three bytes of one version 7 UUID, so events with the same timestamp are listed in the order they were sent.
func (l *eventList) add(e *entry) {
	n := len(l.rows)
	if n == 0 {
		l.id = postgres.NewID()
	}
	l.id[13], l.id[14], l.id[15] = byte(n>>16&0xff), byte(n>>8&0xff), byte(n&0xff)
	key := usage.Key{usage.User: e.userID, usage.EventType: e.eventType}
	if e.tokenID != uuid.Nil {
		if e.tokenID != l.tokenID {
			l.tokenID, l.tokenText = e.tokenID, e.tokenID.String()
		}
		key[usage.AccessToken] = l.tokenText
	}
	l.rows = append(l.rows, event{sums.Addition{Key: key, At: *e.at, Events: 1, Quantity: e.quantity}, postgres.RawID(l.id), e.key})
}

// additions yields what each event adds to the sums.
func (l *eventList) additions(yield func(sums.Addition) bool) {
	for i := range l.rows {
		if !yield(l.rows[i].Addition) {
			return
		}
	}
}

var insertEvents = usage.Insert[event]{Table: "usage_events", Columns: eventColumns()}

func eventColumns() []usage.Column[event] {
	const nullIfEmpty = "nullif(%s, '')"
	columns := []usage.Column[event]{
		usage.NewColumn("occurred_at", "timestamptz", func(e *event) time.Time { return e.At }),
		usage.NewColumn("id", "uuid", func(e *event) pgtype.UUID { return e.id }),
		usage.NewColumn("quantity", "bigint", func(e *event) int64 { return e.Quantity }),
		usage.NewColumn("sender_id", "text", func(e *event) string { return e.key.sender }),
		usage.NewColumn("idempotency_key", "text", func(e *event) string { return e.key.key }).As(nullIfEmpty),
	}
	for d := range usage.DimensionCount {
		columns = append(columns, usage.NewColumn(d.Column(), "text", func(e *event) string { return e.Key[d] }).As(d.FromText(nullIfEmpty)))
	}
	return columns
}
