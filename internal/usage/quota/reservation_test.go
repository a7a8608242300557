package quota_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/usage/quota"
)

func TestWhatAReservationWasAdmittedOnPaysForIt(t *testing.T) {
	full := balance(100, 0, 0, 0, 0)
	for name, c := range map[string]struct {
		terms    quota.Terms
		balance  quota.Balance
		reserved quota.Reservation
		quantity int64
		want     quota.Decision
	}{
		"overage, after the limit is lowered": {withOverage(100, 0), full, quota.Reservation{Quantity: 500, Limit: 100, OverageLimit: 500}, 500, paid(0, 0, 500, 0)},
		"or the subscription has ended":       {allowance(10), full, quota.Reservation{Quantity: 500, Limit: 100, OverageLimit: 500}, 400, paid(0, 0, 400, 0)},
		"but no more than was reserved":       {withOverage(100, 0), full, quota.Reservation{Quantity: 50, Limit: 100, OverageLimit: 500}, 80, paid(0, 0, 50, 30)},
		"nor than the owner ever allowed":     {withOverage(100, 0), balance(580, 0, 480, 0, 0), quota.Reservation{Quantity: 50, Limit: 100, OverageLimit: 500}, 50, paid(0, 0, 20, 30)},
		"an expired credit, before overage":   {withOverage(100, 90), full, quota.Reservation{Quantity: 50, Limit: 100, ExpiredCredits: 70}, 60, paid(0, 50, 10, 0)},
		"an allowance that has shrunk":        {withOverage(10, 90), balance(20, 0, 0, 5, 0), quota.Reservation{Quantity: 90, Limit: 100}, 90, paid(80, 5, 5, 0)},
		"that of an earlier period":           {withOverage(10, 90), balance(0, 0, 0, 0, 0), quota.Reservation{Quantity: 90, Limit: 100, EarlierPeriod: &quota.Use{Used: 70}}, 90, paid(40, 0, 50, 0)},
	} {
		assert.Equal(t, c.want.Payment, quota.Decide(c.terms, c.balance, quota.Event{Quantity: c.quantity, Settles: c.reserved}).Payment, name)
	}
}

func TestReservedWorkIsPaidForWhateverIsTakenAwayMeanwhile(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 20_000 {
		q := randomQuota(random)
		q.Reserved = 0
		reserved := quota.Reservation{Quantity: random.Int64N(q.Remaining() + 1), Limit: q.Limit}
		if q.OverageLimit != nil {
			reserved.OverageLimit = *q.OverageLimit
		}
		others := random.Int64N(q.Remaining() - reserved.Quantity + 1)
		q = after(q, others, quota.Decide(q.Terms, q.Balance, quota.Event{Quantity: others}).Payment)
		unchanged := quota.Decide(q.Terms, q.Balance, quota.Event{Quantity: reserved.Quantity})

		reserved.ExpiredCredits = random.Int64N(q.Credits + 1)
		q.Credits -= reserved.ExpiredCredits
		lowered := withOverage(random.Int64N(q.Limit+1), random.Int64N(reserved.OverageLimit+1))
		got := quota.Decide(lowered, q.Balance, quota.Event{Quantity: reserved.Quantity, Settles: reserved})
		require.Zero(t, got.Unpaid)
		require.Equal(t, unchanged.Payment, got.Payment, "%+v under %+v", reserved, q)
	}
}

func TestUndoingLeavesWhatTheRestAloneWouldHavePaid(t *testing.T) {
	assert.Equal(t, quota.Payment{Unpaid: 5, Overage: 20, Credits: 10}, quota.Undo(100, quota.Use{Used: 155, Credited: 30, Overage: 20}, 35))

	random := rand.New(rand.NewPCG(7, 8))
	for range 20_000 {
		terms, fresh := withOverage(random.Int64N(30), random.Int64N(30)), balance(0, 0, 0, random.Int64N(30), 0)
		kept, lost := random.Int64N(60), random.Int64N(60)
		all, rest := quota.Decide(terms, fresh, quota.Event{Quantity: kept + lost}), quota.Decide(terms, fresh, quota.Event{Quantity: kept})
		want := quota.Payment{
			Allowance: all.Allowance - rest.Allowance, Credits: all.Credits - rest.Credits, Overage: all.Overage - rest.Overage, Unpaid: all.Unpaid - rest.Unpaid,
		}
		require.Equal(t, want, quota.Undo(terms.Limit, fresh.Plus(kept+lost, all.Payment), lost))
	}
}
