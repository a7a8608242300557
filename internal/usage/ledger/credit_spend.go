package ledger

import (
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
)

// liveCredits are an event type's credits that can still pay, in the order in which they do.
type liveCredits struct {
	list []liveCredit
	left int64
	// expired are read only for a settlement, since they still pay for what was reserved before they expired.
	expired []liveCredit
}

type liveCredit struct {
	id        pgtype.UUID
	remaining int64
	expiresAt pgtype.Timestamptz
	changed   bool
}

// selectLiveCredits lists an event type's credits in the order in which usage draws on them. Its arguments are SQL.
func selectLiveCredits(workspaceID, eventType, now string) string {
	return `
		SELECT id, remaining, expires_at FROM credits
		WHERE workspace_id = ` + workspaceID + ` AND event_type = ` + eventType + ` AND NOT is_empty AND coalesce(expires_at, 'infinity') > ` + now + `
		ORDER BY coalesce(expires_at, 'infinity'), created_at, id`
}

var findLiveCredits = `
	SELECT named.event_type, live.* FROM unnest($2::text[]) AS named (event_type), LATERAL (` + selectLiveCredits("$1", "named.event_type", "$3") + `) AS live`

func (b *writeBatch) queueReadCredits(batch *pgx.Batch) {
	since := b.now
	if b.settles {
		since = b.now.Add(-longestReservation - settleWithin)
	}
	var eventType string
	var credit liveCredit
	batch.Queue(findLiveCredits, postgres.RawID(b.workspaceID), b.eventTypes, since).Query(
		postgres.ForEachRow([]any{&eventType, &credit.id, &credit.remaining, &credit.expiresAt}, func() {
			if credits := &b.accounts[eventType].credits; credit.expiresAt.Valid && !credit.expiresAt.Time.After(b.now) {
				credits.expired = append(credits.expired, credit)
			} else {
				credits.list, credits.left = append(credits.list, credit), quota.AddCapped(credits.left, credit.remaining)
			}
		}))
}

func (c *liveCredits) spend(quantity int64) {
	c.left -= quantity
	spendInOrder(c.list, quantity)
}

// expiredAfter returns the expired credits that were live at a time.
func (c *liveCredits) expiredAfter(t time.Time) []liveCredit {
	if first := slices.IndexFunc(c.expired, func(credit liveCredit) bool { return credit.expiresAt.Time.After(t) }); first >= 0 {
		return c.expired[first:]
	}
	return nil
}

// spendInOrder takes a quantity that the credits are known to have.
func spendInOrder(credits []liveCredit, quantity int64) {
	for i := 0; quantity > 0; i++ {
		credit := &credits[i]
		if part := min(credit.remaining, quantity); part > 0 {
			credit.remaining, credit.changed = credit.remaining-part, true
			quantity -= part
		}
	}
}

const saveCredit = `UPDATE credits SET remaining = $3 WHERE workspace_id = $1 AND id = $2`

func (b *writeBatch) queueSaveCredits(batch *pgx.Batch, a *account) {
	for _, credit := range slices.Concat(a.credits.expired, a.credits.list) {
		if credit.changed {
			batch.Queue(saveCredit, postgres.RawID(b.workspaceID), credit.id, credit.remaining)
		}
	}
}
