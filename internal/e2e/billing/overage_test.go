package billing_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestOverageIsOptInExactAndAllThatIsBilled(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	sub := w.subscribe("scale")
	w.record("execution", allowance+3)
	w.consume(1).RequireCode("QUOTA_EXCEEDED")
	assert.JSONEq(t, `{"used": 103, "overage": 0, "overageLimit": 0}`, w.quota().Raw)

	assert.Equal(t, `[10,0,null]`, w.setLimit("execution", 10).Must().Get("set.workspace.quotas.#.overageLimit").Raw)
	w.setLimit("execution", 10).Must()
	changes := w.audited("overage_limit.changed")
	require.Len(t, changes, 1)
	assert.JSONEq(t, `{"before": {"eventType": "execution", "limit": 0}, "after": {"eventType": "execution", "limit": 10}}`, changes[0].Get("details").Raw)
	assert.Equal(t, w.owner.UserID(), changes[0].Get("actor.id").String())

	reserve := func(quantity int) *harness.Response {
		return w.owner.Do(`mutation($id: ID!, $n: Int64!) {
			reserveUsage(input: {workspaceId: $id, event: {eventType: "execution", quantity: $n, idempotencyKey: "k"}}) { reservationId } }`,
			harness.Vars{"id": w.id, "n": quantity})
	}
	reserve(11).RequireCode("QUOTA_EXCEEDED")
	held := reserve(4).Must().Get("reserveUsage.reservationId").String()
	replicas := []tenant{w, w.onReplica()}
	admitted := harness.Concurrently(12, func(i int) *harness.Response {
		assert.NoError(t, replicas[i%2].sync(t.Context())) //nolint:testifylint // This is not the test's goroutine.
		return replicas[i%2].consume(1)
	})
	assert.Equal(t, map[string]int{"": 6, "QUOTA_EXCEEDED": 6}, harness.CountCodes(admitted))
	w.owner.Must(`mutation($id: ID!, $held: ID!) { settleUsage(input: {workspaceId: $id, reservationId: $held, quantity: 500}) { duplicate } }`,
		harness.Vars{"id": w.id, "held": held})

	assert.JSONEq(t, `{"used": 609, "overage": 10, "overageLimit": 10}`, w.quota().Raw)
	w.pass(10 * time.Minute)
	assert.Equal(t, quantities{"price_run": 10}, w.closePeriod(sub))
	assert.JSONEq(t, `{"used": 0, "overage": 0, "overageLimit": 10}`, w.quota().Raw)
	assert.Empty(t, w.discrepancies())
}

func TestOverageNeedsGoodStandingAndItsLimitEndsWithTheSubscription(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 10)
	for _, c := range []struct{ status, limit string }{{"past_due", "10"}, {"unpaid", "null"}, {"active", "10"}, {"canceled", "null"}} {
		w.update(sub, func() { sub.Status = c.status })
		assert.Equal(t, c.limit, w.quota().Get("overageLimit").Raw, c.status)
	}
	w.subscribe("scale")
	assert.Equal(t, "0", w.quota().Get("overageLimit").Raw)
	assert.Equal(t, `[null,0]`, w.audited("overage_limit.changed")[0].Get("[actor,details.after.limit]").Raw)
}

func TestSubscriberKeepsAMeteredPriceThatLeavesTheFile(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 10)
	w = w.onReplica(withPlans(t, strings.Replace(revenuePlans, "price_run", "price_cheap_run", 1)))
	w.deliver(w.stripe.EventAbout(sub))
	w.consume(allowance + 6).Must()
	w.pass(time.Minute)
	assert.Equal(t, quantities{"price_run": 6}, w.closePeriod(sub))
}

func TestOverageInATrialIsFreeAndNeverCarried(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 10)
	w.update(sub, func() {
		sub.Status, sub.TrialStart, sub.TrialEnd = "trialing", sub.PeriodStart.Unix(), sub.PeriodEnd.Unix()
	})
	w.consume(allowance + 6).Must()
	assert.Empty(t, w.closePeriod(sub))
	w.consume(allowance + 2).Must()
	w.pass(10 * time.Minute)
	assert.Equal(t, quantities{"price_run": 2}, w.closePeriod(sub))
}

func TestDeltaWhoseAnswerNeverCameIsBilledOnce(t *testing.T) {
	t.Parallel()
	lost := func(w tenant) { mend := w.stripe.loseAnswers(createMeterEvent); w.passFailing(0); mend() }
	refused := func(w tenant) { mend := w.stripe.fail(createMeterEvent, outage); w.passFailing(0); mend() }
	killed := func(w tenant) { require.True(w.t, w.killDuring(createMeterEvent)) }
	shared := newRevenueTenant(t)
	for name, c := range map[string]struct {
		beforeEnd time.Duration
		attempt   func(tenant)
		retry     time.Duration
		calls     int
		renewals  []int64
	}{
		"killed":                              {10 * day, killed, 2 * time.Minute, 2, []int64{7, 0}},
		"arrived, and the identifier expired": {10 * day, lost, 25 * time.Hour, 1, []int64{7, 0}},
		"never arrived in a day":              {10 * day, refused, 25 * time.Hour, 2, []int64{7, 0}},
		"retried while the invoice is open":   {5 * time.Minute, refused, 15 * time.Minute, 2, []int64{7, 0}},
		"arrived before the invoice closed":   {5 * time.Minute, lost, 2 * time.Hour, 1, []int64{7, 0}},
		"missed its invoice":                  {5 * time.Minute, refused, 2 * time.Hour, 2, []int64{0, 7}},
		"first tried after its invoice":       {5 * time.Minute, func(tenant) {}, 2 * time.Hour, 1, []int64{0, 7}},
	} {
		w := shared.another(t)
		sub := w.subscribe("scale")
		w.setLimit("execution", 10).Must()
		end, before := w.periodEnd(sub), len(w.stripe.callsTo(createMeterEvent))
		w.server.Clock.Set(end.Add(-c.beforeEnd))
		w.consume(allowance + 7).Must()
		c.attempt(w)
		w.pass(c.retry)
		w.server.Clock.Set(end.Add(31 * day))
		w.pass(0)

		assert.Equal(t, c.renewals, w.stripe.renewals(sub), name)
		calls := w.stripe.callsTo(createMeterEvent)[before:]
		require.Len(t, calls, c.calls, name)
		assert.Equal(t, calls[0].form.Get("identifier"), calls[c.calls-1].form.Get("identifier"), name)
		assert.Empty(t, w.discrepancies(), name)
	}
}

func TestDeltaOlderThanStripeTakesIsSentWithThePresentTime(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 10)
	w.update(sub, func() { sub.PeriodEnd = sub.PeriodStart.AddDate(1, 0, 0) })
	w.consume(allowance + 7).Must()
	w.pass(36 * day)
	assert.Equal(t, quantities{"price_run": 7}, w.closePeriod(sub))
}

func TestSecondReplicaLeavesADeltaUnderWayAlone(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 100)
	second := w.onReplica()
	w.consume(allowance + 7).Must()
	w.interrupt(createMeterEvent, func() *harness.Response {
		assert.NoError(t, w.sync(t.Context()))
		return nil
	}, func() {
		second.consume(20).Must()
		second.pass(10 * time.Minute)
	})
	assert.Len(t, w.stripe.callsTo(createMeterEvent), 1)
	second.pass(10 * time.Minute)
	assert.Equal(t, quantities{"price_run": 27}, w.closePeriod(sub))
}
