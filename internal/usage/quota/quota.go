// Package quota decides whether an event is admitted, and what pays for it. It is pure: the ledger reads the Terms and the
// Balance under the workspace's lock, calls Decide, and stores the Decision.
//
// Three things pay, in this order: the allowance that the plan gives each period, then credits, then overage, which is billed.
// What pays for an event is decided once, when it is stored.
package quota

import (
	"math"
	"time"

	"github.com/google/uuid"
)

// Terms are what a workspace may use of one event type in a period.
type Terms struct {
	Limit        int64  // the allowance
	OverageLimit *int64 // nil where the workspace cannot buy overage

	// What bills the overage, where there is an OverageLimit.
	SubscriptionID, PriceID string
}

// Use is what a period has used of one event type.
type Use struct {
	Used     int64
	Credited int64 // the part of Used that credits paid for
	Overage  int64 // the part of Used that is billed
}

// Plus returns the use after one more event.
func (u Use) Plus(quantity int64, paid Payment) Use {
	return Use{AddCapped(u.Used, quantity), AddCapped(u.Credited, paid.Credits), AddCapped(u.Overage, paid.Overage)}
}

// againstAllowance leaves out what is paid for otherwise, so that a limit that rises does not count it a second time.
func (u Use) againstAllowance() int64 { return max(u.Used-AddCapped(u.Credited, u.Overage), 0) }

// Balance is how one event type stands in the current period.
type Balance struct {
	Use
	Credits  int64 // what is left of the live ones
	Reserved int64 // by open reservations
}

// Quota is one event type's terms and balance, as the API shows them.
type Quota struct {
	WorkspaceID uuid.UUID
	EventType   string
	Terms
	Balance
	PeriodStart, PeriodEnd time.Time
	// CarriedFrom is set where the Use also counts an earlier period that was cut short, and is when that began.
	CarriedFrom *time.Time
}

// Remaining is the largest quantity that would be admitted.
func (q *Quota) Remaining() int64 { return remaining(q.Terms, q.Balance) }

// AllowanceLeft is the part of the period's allowance that is unused.
func (q *Quota) AllowanceLeft() int64 { return allowanceLeft(q.Terms, q.Use) }

// FitsAllowance reports whether the allowance alone covers the use that nothing else paid for, and the open reservations.
func (q *Quota) FitsAllowance() bool { return AddCapped(q.againstAllowance(), q.Reserved) <= q.Limit }

// AlertLevels reports whether a fifth or less, and whether nothing, is left of the allowance and the period's credits together.
// Reservations may yet be freed, and overage begins only where these end, so neither counts.
func (q *Quota) AlertLevels() (warning, reached bool) {
	left := AddCapped(q.AllowanceLeft(), q.Credits)
	return left <= AddCapped(q.Limit, AddCapped(q.Credited, q.Credits))/5, left == 0
}

func remaining(terms Terms, balance Balance) int64 {
	left := AddCapped(AddCapped(allowanceLeft(terms, balance.Use), balance.Credits), overageLeft(terms, balance.Use))
	return max(left-balance.Reserved, 0)
}

func allowanceLeft(terms Terms, use Use) int64 { return max(terms.Limit-use.againstAllowance(), 0) }

func overageLeft(terms Terms, use Use) int64 {
	if terms.OverageLimit == nil {
		return 0
	}
	return max(*terms.OverageLimit-use.Overage, 0)
}

// AddCapped adds two quantities, and stops at the largest int64 rather than wrap.
func AddCapped(a, b int64) int64 { return a + min(b, math.MaxInt64-a) }
