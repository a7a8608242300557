//go:build long

package model_test

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// The model of entitlements keeps every event, and scans them all for each answer.

type (
	ledger struct {
		now       time.Time
		planLimit *int // nil is unlimited
		override  *int
		monthly   bool
		yearFrom  time.Time // the start of a yearly subscription; zero for none
		carry     *carry
		counters  []*counter
		events    []*event
		credits   []*credit
		holds     []*hold
	}
	event struct {
		key                string
		at                 time.Time
		quantity, credited int
		voided             bool
	}
	credit struct {
		id, key   string
		left      int
		expiresAt time.Time
	}
	hold struct {
		id, key                     string
		quantity                    int
		expiresAt                   time.Time
		settled, released, byMember bool
		reservedAt, settleBefore    time.Time
		limit                       int // the highest that its period has had, as far as anything was admitted under it
	}
	// carry is a period that was cut short, and the start of the one that took its place.
	carry struct{ from, into time.Time }
	// counter is a period in which usage was written under a limit.
	counter struct {
		start, end   time.Time
		settledLater int
	}
)

var never = time.Date(9000, 1, 1, 0, 0, 0, 0, time.UTC)

func (l *ledger) limit() *int { return cmp.Or(l.override, l.planLimit) }

// periodAt walks from the first period to the one that contains a time.
func (l *ledger) periodAt(at time.Time) (start, end time.Time) {
	first, months := l.yearFrom, 12
	if first.IsZero() {
		first = time.Date(l.now.Year(), 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if l.monthly || l.yearFrom.IsZero() {
		months = 1
	}
	nth := func(n int) time.Time {
		date := first.AddDate(0, n*months, 0)
		if date.Day() != first.Day() { // It ran over the end of a shorter month.
			return date.AddDate(0, 0, -date.Day())
		}
		return date
	}
	n := 0
	for !nth(n + 1).After(at) {
		n++
	}
	return nth(n), nth(n + 1)
}

// countedAt is periodAt, with any period that it carries.
func (l *ledger) countedAt(at time.Time) (start, end time.Time) {
	if start, end = l.periodAt(at); l.carry != nil && start.Equal(l.carry.into) {
		start = l.carry.from
	}
	return start, end
}

func within(at, start, end time.Time) bool { return !at.Before(start) && at.Before(end) }

func (l *ledger) isCurrent(at time.Time) bool {
	start, end := l.countedAt(l.now)
	return within(at, start, end)
}

// usedIn goes by what credits paid at each event's time, which a void takes back from the latest on, whichever events it voids.
func (l *ledger) usedIn(start, end time.Time) (used, credited int) {
	for _, e := range l.events {
		if within(e.at, start, end) {
			if credited += e.credited; !e.voided {
				used += e.quantity
			}
		}
	}
	return used, credited
}

func (l *ledger) used() (used, credited int) { return l.usedIn(l.countedAt(l.now)) }

// write is what any write of usage does first.
func (l *ledger) write() {
	if l.limit() == nil {
		return
	}
	start, end := l.countedAt(l.now)
	if at := slices.IndexFunc(l.counters, func(c *counter) bool { return c.start.Equal(start) }); at >= 0 {
		l.counters[at].end = end
	} else {
		l.counters = append(l.counters, &counter{start: start, end: end})
	}
}

// admit gives the open reservations of this period the present limit, if that is higher.
func (l *ledger) admit() {
	for _, h := range l.holds {
		if l.status(h) == "OPEN" && l.isCurrent(h.reservedAt) {
			h.limit = max(h.limit, *cmp.Or(l.limit(), new(math.MaxInt)))
		}
	}
}

func (l *ledger) status(h *hold) string {
	return first(when(h.settled, "SETTLED"), when(h.released, "RELEASED"), when(h.expiresAt.After(l.now), "OPEN"), "EXPIRED")
}

func (l *ledger) allowanceLeft() int {
	used, credited := l.used()
	return max(*l.limit()-(used-credited), 0)
}

func (l *ledger) leftOf(c *credit) int {
	if c.expiresAt.After(l.now) {
		return c.left
	}
	return 0
}

func (l *ledger) balances() (credits, reserved int) {
	for _, c := range l.credits {
		credits += l.leftOf(c)
	}
	for _, h := range l.holds {
		if l.status(h) == "OPEN" {
			reserved += h.quantity
		}
	}
	return credits, reserved
}

func (l *ledger) remaining() int {
	credits, reserved := l.balances()
	return max(l.allowanceLeft()+credits-reserved, 0)
}

func (l *ledger) room(quantity int) string {
	return when(l.limit() != nil && quantity > l.remaining(), "QUOTA_EXCEEDED")
}

func (l *ledger) isStored(key string) bool {
	return slices.ContainsFunc(l.events, func(e *event) bool { return e.key == key })
}

func (l *ledger) canBeSettled(h *hold) bool { return l.now.Before(h.settleBefore) }

// store pays for the event one unit at a time, and reports whether a credit paid for any. The reservation that it settles may be nil.
func (l *ledger) store(e event, settled *hold) (drew bool) {
	if l.limit() != nil && l.isCurrent(e.at) {
		covered := min(e.quantity, l.allowanceLeft())
		if settled != nil {
			covered += l.takeReservedAllowance(settled, covered, min(e.quantity, settled.quantity)-covered)
		}
		for unit := covered; unit < e.quantity; unit++ {
			liveAt := l.now
			if settled != nil && unit < settled.quantity {
				liveAt = settled.reservedAt
			}
			var next *credit
			for _, c := range l.credits { // oldest first
				if c.left > 0 && c.expiresAt.After(liveAt) && (next == nil || c.expiresAt.Before(next.expiresAt)) {
					next = c
				}
			}
			if next != nil {
				next.left--
				e.credited++
			}
		}
	}
	l.events = append(l.events, &e)
	l.admit()
	return e.credited > 0
}

// takeReservedAllowance returns how much of a wanted quantity the allowance that a reservation was admitted on still has.
func (l *ledger) takeReservedAllowance(h *hold, alreadyTaken, wanted int) int {
	if l.isCurrent(h.reservedAt) {
		used, credited := l.used()
		return max(min(wanted, h.limit-max(used-credited, 0)-alreadyTaken), 0)
	}
	var earlier *counter
	for _, c := range l.counters {
		if within(h.reservedAt, c.start, c.end) && (earlier == nil || c.start.After(earlier.start)) {
			earlier = c
		}
	}
	if earlier == nil {
		return max(min(wanted, h.limit), 0)
	}
	used, credited := l.usedIn(earlier.start, earlier.end)
	taken := max(min(wanted, h.limit-max(used+earlier.settledLater-credited, 0)), 0)
	earlier.settledLater += taken
	return taken
}

// void takes back some events of the current period, and returns their sum and how much of it comes back as a credit.
func (l *ledger) void(matches func(*event) bool) (events, quantity, returned int) {
	used, credited := l.used()
	for _, e := range l.events {
		if !e.voided && matches(e) {
			e.voided, events, quantity = true, events+1, quantity+e.quantity
		}
	}
	unpaid := max(max(used-credited, 0)-*cmp.Or(l.limit(), new(math.MaxInt)), 0)
	returned = min(max(quantity-unpaid, 0), credited)

	latestFirst, left := slices.SortedFunc(slices.Values(l.events), func(a, b *event) int { return b.at.Compare(a.at) }), returned
	for _, e := range latestFirst {
		if l.isCurrent(e.at) {
			part := min(e.credited, left)
			e.credited, left = e.credited-part, left-part
		}
	}
	return events, quantity, returned
}

// view is the answer to ledgerQuery.
func (l *ledger) view() object {
	start, end := l.periodAt(l.now)
	left, quotas := []object{}, []object{}
	for _, c := range slices.Backward(l.credits) {
		left = append(left, object{"id": c.id, "remaining": l.leftOf(c)})
	}
	if l.limit() != nil {
		used, _ := l.used()
		credits, reserved := l.balances()
		quotas = append(quotas, object{"limit": *l.limit(), "used": used, "remaining": l.remaining(), "credits": credits, "reserved": reserved})
	}
	open := []object{}
	for _, h := range slices.SortedStableFunc(slices.Values(l.holds), func(a, b *hold) int { return a.expiresAt.Compare(b.expiresAt) }) {
		if l.status(h) == "OPEN" {
			open = append(open, object{"id": h.id})
		}
	}
	return object{"reservations": object{"nodes": open}, "billingPeriod": object{"start": start, "end": end}, "quotas": quotas, "credits": object{"nodes": left}}
}
