package quota_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/plan"
	"workspaced/internal/usage/quota"
)

func allowance(limit int64) quota.Terms { return quota.Terms{Limit: limit} }

func withOverage(limit, overage int64) quota.Terms {
	return quota.Terms{Limit: limit, OverageLimit: &overage}
}

func balance(used, credited, overage, credits, reserved int64) quota.Balance {
	return quota.Balance{Use: quota.Use{Used: used, Credited: credited, Overage: overage}, Credits: credits, Reserved: reserved}
}

func paid(allowance, credits, overage, unpaid int64) quota.Decision {
	return quota.Decision{Admitted: true, Payment: quota.Payment{Allowance: allowance, Credits: credits, Overage: overage, Unpaid: unpaid}}
}

func TestWhatPaysForAnEvent(t *testing.T) {
	const most = math.MaxInt64
	recorded := func(quantity int64) quota.Event { return quota.Event{Quantity: quantity} }
	consumed := func(quantity int64) quota.Event { return quota.Event{Quantity: quantity, MustFit: true} }
	refused := quota.Decision{}
	for name, c := range map[string]struct {
		terms   quota.Terms
		balance quota.Balance
		event   quota.Event
		want    quota.Decision
	}{
		"the allowance pays first":               {withOverage(100, 50), balance(0, 0, 0, 30, 0), consumed(100), paid(100, 0, 0, 0)},
		"then credits, then overage":             {withOverage(100, 50), balance(90, 0, 0, 30, 0), consumed(90), paid(10, 30, 50, 0)},
		"one more than fits is refused":          {withOverage(100, 50), balance(90, 0, 0, 30, 0), consumed(91), refused},
		"nothing pays for work past all three":   {withOverage(100, 50), balance(90, 0, 0, 30, 0), recorded(95), paid(10, 30, 50, 5)},
		"a limit of zero refuses":                {allowance(0), balance(0, 0, 0, 0, 0), consumed(1), refused},
		"reservations take room":                 {allowance(100), balance(10, 0, 0, 0, 85), consumed(6), refused},
		"but do not change what pays":            {withOverage(100, 100), balance(0, 0, 0, 0, 100), consumed(100), paid(100, 0, 0, 0)},
		"paid use is not counted a second time":  {allowance(200), balance(180, 50, 30, 0, 0), consumed(100), paid(100, 0, 0, 0)},
		"unpaid use takes a larger allowance":    {allowance(200), balance(180, 0, 0, 0, 0), consumed(21), refused},
		"credits pay past a lowered allowance":   {allowance(10), balance(100, 0, 0, 5, 0), consumed(5), paid(0, 5, 0, 0)},
		"a lowered overage limit bills no more":  {withOverage(100, 10), balance(150, 0, 50, 0, 0), recorded(5), paid(0, 0, 0, 5)},
		"nothing pays in another period":         {withOverage(100, 50), balance(0, 0, 0, 30, 0), quota.Event{Quantity: 7, OtherPeriod: true}, paid(0, 0, 0, 7)},
		"the largest quantities do not overflow": {withOverage(most, most), balance(0, 0, 0, most, 0), consumed(most), paid(most, 0, 0, 0)},
	} {
		assert.Equal(t, c.want, quota.Decide(c.terms, c.balance, c.event), name)
	}
}

func randomQuota(random *rand.Rand) quota.Quota {
	credited, overage := random.Int64N(20), random.Int64N(20)
	q := quota.Quota{
		Terms:   allowance(random.Int64N(40)),
		Balance: balance(credited+overage+random.Int64N(50), credited, overage, random.Int64N(20), random.Int64N(30)),
	}
	if random.IntN(2) == 0 {
		q.OverageLimit = new(random.Int64N(40))
	}
	return q
}

func after(q quota.Quota, quantity int64, payment quota.Payment) quota.Quota {
	q.Use, q.Credits = q.Plus(quantity, payment), q.Credits-payment.Credits
	return q
}

func TestWhatIsAdmittedIsPaidInFullAndWithinEveryLimit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		q, event := randomQuota(random), quota.Event{Quantity: 1 + random.Int64N(60), MustFit: random.IntN(2) == 0}
		got := quota.Decide(q.Terms, q.Balance, event)
		require.Equal(t, !event.MustFit || event.Quantity <= q.Remaining(), got.Admitted, "%+v %+v", q, event)
		if !got.Admitted {
			require.Zero(t, got.Payment)
			continue
		}
		next := after(q, event.Quantity, got.Payment)
		holds := got.Allowance+got.Credits+got.Overage+got.Unpaid == event.Quantity &&
			min(got.Allowance, got.Credits, got.Overage, got.Unpaid, next.Credits) >= 0 &&
			(got.Allowance == event.Quantity || next.AllowanceLeft() == 0) &&
			(got.Overage+got.Unpaid == 0 || next.Credits == 0) &&
			(got.Overage == 0 || next.Overage <= *q.OverageLimit) &&
			(!event.MustFit || got.Unpaid == 0 && next.Remaining() == q.Remaining()-event.Quantity)
		require.True(t, holds, "%+v %+v gave %+v", q, event, got)
	}
}

func TestSplittingAnEventChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	record := func(q quota.Quota, quantity int64) quota.Quota {
		return after(q, quantity, quota.Decide(q.Terms, q.Balance, quota.Event{Quantity: quantity}).Payment)
	}
	for range 20_000 {
		q, a, b := randomQuota(random), random.Int64N(40), random.Int64N(40)
		require.Equal(t, record(q, a+b).Balance, record(record(q, a), b).Balance, "%+v in %d and %d", q, a, b)
	}
}

func TestOverageNeedsAPlanThatSellsItAndASubscriptionThatBillsIt(t *testing.T) {
	now := time.Date(2025, 3, 14, 0, 0, 0, 0, time.UTC)
	sold := plan.Limit{EventType: "run", Limit: 100, MeteredPrice: "price_new"}
	bought := quota.Overage{Limits: map[string]int64{"run": 5}, SubscriptionID: "sub", Prices: map[string]string{"run": "price_old"}}
	ended := bought
	ended.Until = &now

	assert.Equal(t, quota.Terms{Limit: 100, OverageLimit: new(int64(5)), SubscriptionID: "sub", PriceID: "price_old"}, quota.TermsOf(sold, &bought, now))
	assert.Equal(t, allowance(100), quota.TermsOf(sold, nil, now))
	assert.Equal(t, allowance(100), quota.TermsOf(sold, &ended, now))
	assert.Equal(t, allowance(100), quota.TermsOf(sold, &quota.Overage{Limits: bought.Limits}, now))
	assert.Equal(t, allowance(100), quota.TermsOf(plan.Limit{EventType: "run", Limit: 100}, &bought, now))
}
