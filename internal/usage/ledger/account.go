package ledger

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/usage/quota"
)

// account is how one event type stands in a transaction, after the calls that it has decided so far.
type account struct {
	eventType string
	terms     quota.Terms
	// current is the counter of the current period, or nil where the plan does not limit the type.
	current *counter
	// counters also has those of other recent periods and plans, which follow every event in case the workspace returns to them.
	counters []*counter

	credits  liveCredits
	reserved openReservations
	draws    map[int64]quota.Payment // by the second of Unix time in which they were used
	billed   map[billedBy]int64
	admitted bool // an event or a reservation
}

func (a *account) balance() quota.Balance {
	return quota.Balance{Use: a.current.Use, Credits: a.credits.left, Reserved: a.reserved.quantity}
}

// quota returns the account as the API shows it, or nil where the plan has no limit.
func (b *writeBatch) quota(eventType string) *quota.Quota {
	a := b.accounts[eventType]
	if a.current == nil {
		return nil
	}
	q := newQuota(eventType, a.terms, b.period, b.counted)
	q.Balance = a.balance()
	return q
}

// decide asks package quota about an event, and changes nothing. Without a limit, the allowance pays for everything.
func (a *account) decide(event quota.Event) quota.Decision {
	if a.current == nil {
		return quota.Decision{Admitted: true, Payment: quota.Payment{Allowance: event.Quantity}}
	}
	return quota.Decide(a.terms, a.balance(), event)
}

// charge counts an event, and takes its payment from the credits and overage. The reservation that it settles may be nil.
func (a *account) charge(at time.Time, quantity int64, decision quota.Decision, settled *reservation) {
	a.admitted = true
	for _, c := range a.counters {
		if c.Contains(at) {
			c.Use, c.changed = c.Plus(quantity, decision.Payment), true
		}
	}
	if decision.ByReservation != (quota.Payment{}) {
		a.chargeReservation(settled, decision.ByReservation)
	}
	a.credits.spend(decision.Credits - decision.ByReservation.Credits)
	a.bill(a.terms.SubscriptionID, a.terms.PriceID, decision.Overage-decision.ByReservation.Overage)
	a.noteDraw(at, decision.Payment)
}

// openAccounts completes the accounts once the workspace's plan is known.
func (b *writeBatch) openAccounts(ctx context.Context, conn *pgx.Conn) error {
	// This round trip is spared a workspace that has never had a credit or a reservation.
	if b.workspace.HadCreditOrReservation || slices.ContainsFunc(b.calls, (*call).concernsReservation) {
		var batch pgx.Batch
		b.queueReadCredits(&batch)
		b.queueReadReservations(&batch)
		queueAddUpReservations(&batch, b.workspaceID, b.eventTypes, b.now, b.counted.Start, func(eventType string, open openReservations) { b.accounts[eventType].reserved = open })
		if err := conn.SendBatch(ctx, &batch).Close(); err != nil {
			return err
		}
	}
	var limited []*account
	for _, a := range b.accounts {
		if limit, isLimited := b.plan.LimitOf(a.eventType); isLimited {
			a.terms, limited = b.workspace.QuotaTerms(limit, b.now), append(limited, a)
		}
	}
	return b.openCounters(ctx, conn, limited)
}
