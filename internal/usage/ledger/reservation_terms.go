package ledger

import (
	"math"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
)

// openReservations adds up those of one event type.
type openReservations struct {
	quantity int64
	count    int
	// The narrowest terms that any of them has. For the allowance, only those of the current period count.
	allowance, overageLimit int64
}

// The order only has the planner take an index of open reservations, whatever the statistics say.
const addUpReservations = `
	SELECT named.event_type, open.* FROM unnest($2::text[]) AS named (event_type), LATERAL (
		SELECT coalesce(sum(quantity), 0)::bigint, count(*),
			coalesce(min(allowance) FILTER (WHERE reserved_at >= $4), 9223372036854775807),
			coalesce(min(overage_limit) FILTER (WHERE reserved_at IS NOT NULL), 9223372036854775807)
		FROM (
			SELECT quantity, reserved_at, allowance, overage_limit FROM usage_reservations
			WHERE workspace_id = $1 AND event_type = named.event_type AND NOT is_settled AND expires_at > $3 ORDER BY expires_at
		) AS found
	) AS open`

func queueAddUpReservations(batch *pgx.Batch, workspaceID uuid.UUID, eventTypes []string, now, periodStart time.Time, visit func(eventType string, open openReservations)) {
	var eventType string
	var open openReservations
	batch.Queue(addUpReservations, postgres.RawID(workspaceID), eventTypes, now, periodStart).Query(
		postgres.ForEachRow([]any{&eventType, &open.quantity, &open.count, &open.allowance, &open.overageLimit}, func() { visit(eventType, open) }))
}

// presentTerms are those that a reservation is admitted on now.
func (a *account) presentTerms(now time.Time) admittedOn {
	terms := admittedOn{reservedAt: &now, allowance: a.terms.Limit, subscriptionID: a.terms.SubscriptionID, priceID: a.terms.PriceID}
	if a.current == nil {
		terms.allowance = math.MaxInt64
	}
	if a.terms.OverageLimit != nil {
		terms.overageLimit = *a.terms.OverageLimit
	}
	return terms
}

const widenReservations = `
	UPDATE usage_reservations SET
		allowance = CASE WHEN reserved_at >= $4 THEN greatest(allowance, $5) ELSE allowance END,
		overage_limit = greatest(overage_limit, $6),
		subscription_id = CASE WHEN overage_limit < $6 THEN $7 ELSE subscription_id END,
		price_id = CASE WHEN overage_limit < $6 THEN $8 ELSE price_id END
	WHERE workspace_id = $1 AND event_type = $2 AND NOT is_settled AND expires_at > $3 AND reserved_at IS NOT NULL`

// queueWidenReservations gives the open reservations the present terms, where those are wider. This transaction's events
// may have used the allowance or credits that the reservations were admitted on, and left them the new room instead.
func (b *writeBatch) queueWidenReservations(batch *pgx.Batch, a *account) {
	if !a.admitted || a.reserved.count == 0 {
		return
	}
	if terms := a.presentTerms(b.now); a.reserved.allowance < terms.allowance || a.reserved.overageLimit < terms.overageLimit {
		batch.Queue(widenReservations, postgres.RawID(b.workspaceID), a.eventType, b.now, b.counted.Start,
			terms.allowance, terms.overageLimit, terms.subscriptionID, terms.priceID)
	}
}

// settlement returns what pays for a reservation beside the present terms. It may be nil.
func (a *account) settlement(r *reservation) quota.Reservation {
	if r == nil || r.reservedAt == nil || a.current == nil {
		return quota.Reservation{}
	}
	settles := quota.Reservation{Quantity: r.quantity, Limit: r.allowance, OverageLimit: r.overageLimit}
	for _, credit := range a.credits.expiredAfter(*r.reservedAt) {
		settles.ExpiredCredits = quota.AddCapped(settles.ExpiredCredits, credit.remaining)
	}
	if !a.current.Contains(*r.reservedAt) {
		settles.EarlierPeriod = new(quota.Use) // It has no counter if the plan had no limit then.
		if earlier := counterAt(a.counters, *r.reservedAt); earlier != nil {
			*settles.EarlierPeriod = earlier.Plus(earlier.settledLater, quota.Payment{})
		}
	}
	return settles
}

// chargeReservation takes the part of a payment that only the reservation's terms made.
func (a *account) chargeReservation(r *reservation, paid quota.Payment) {
	if earlier := counterAt(a.counters, *r.reservedAt); paid.Allowance > 0 && earlier != nil && !a.current.Contains(*r.reservedAt) {
		earlier.settledLater, earlier.changed = earlier.settledLater+paid.Allowance, true
	}
	spendInOrder(a.credits.expiredAfter(*r.reservedAt), paid.Credits)
	a.bill(r.subscriptionID, r.priceID, paid.Overage)
}
