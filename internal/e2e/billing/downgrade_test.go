package billing_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

const sellingPlans = `default: free
credit_packs:
  - { id: small, name: Small pack, event_type: execution, quantity: 5000, valid_days: 365, stripe_price: price_pack }
  - { id: exports, name: Exports, event_type: export, quantity: 5, stripe_price: price_missing }
plans:
  - { id: free, name: Free, limits: { execution: 10 } }
  - { id: team, name: Team, stripe_price: [price_team, price_seat_yearly], limits: { execution: 50 } }
  - { id: starter, name: Starter, stripe_price: price_seat, trial_days: 14, limits: { execution: 20 } }
  - { id: scale, name: Scale, stripe_price: price_scale, limits: { execution: 100 }, overage: { execution: price_run } }
  - { id: max, name: Max, stripe_price: price_max, limits: { execution: 100000 }, overage: { execution: price_cheap_run } }
`

func newSellingTenant(t *testing.T, options ...harness.Option) tenant {
	t.Helper()
	return newRevenueTenant(t, append([]harness.Option{withPlans(t, sellingPlans)}, options...)...)
}

// planState is the workspace's plan, its pending plan and its allowance of executions.
func (w tenant) planState() string {
	w.t.Helper()
	return w.read("plan { id } subscription { pendingPlan { id } } quotas { limit }").Get("[plan.id,subscription.pendingPlan.id,quotas.0.limit]").Raw
}

func (w tenant) changeWaits(planID string) bool {
	w.t.Helper()
	return w.read(`planChangeWaits(planId: "` + planID + `")`).Get("planChangeWaits").Bool()
}

func (s *standIn) pricesOf(sub *subscription) (prices []string) {
	s.Change(func() { prices = slices.Clone(sub.Prices) })
	return prices
}

func TestDowngradeWaitsUnlessUseAndReservationsFit(t *testing.T) {
	t.Parallel()
	shared := newSellingTenant(t)
	for _, c := range []struct {
		used, reserved int64
		waits          bool
	}{{50, 0, false}, {30, 20, false}, {51, 0, true}, {30, 21, true}, {90_000, 0, true}} {
		w := shared.another(t)
		w.subscribe("max")
		w.consume(c.used).Must()
		if c.reserved > 0 {
			w.owner.Must(`mutation($id: ID!, $n: Int64!) {
				reserveUsage(input: {workspaceId: $id, event: {eventType: "execution", quantity: $n, idempotencyKey: "k"}}) { reservationId } }`,
				harness.Vars{"id": w.id, "n": c.reserved})
		}
		assert.Equal(t, c.waits, w.changeWaits("team"), c)
		w.changeTo("team", nil).Must()
		assert.Equal(t, map[bool]string{true: `["max","team",100000]`, false: `["team",50]`}[c.waits], w.planState(), c)
	}
}

func TestUpgradeIsImmediateHoweverMuchWasUsed(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	w.subscribe("team")
	w.record("execution", 500)
	assert.False(t, w.changeWaits("scale"))
	w.changeTo("scale", nil).Must()
	assert.Equal(t, `["scale",100]`, w.planState())
}

func TestPendingPlanTakesOverAtRenewalWithNoCreditAndKeepsTaxAndDiscount(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("max")
	w.update(sub, func() {
		w.stripe.Customers[sub.Customer].HasAddress = true
		sub.Discount, sub.Taxed, sub.IsClassic, sub.Prices = "di_1", true, true, append(sub.Prices, "price_addon")
	})
	w.setLimit("execution", 100).Must()
	w.consume(100_007).Must()
	w.changeTo("scale", nil).Must()
	w.changeTo("scale", nil).Must()
	assert.Empty(t, w.stripe.callsTo(updateSubscription), "nothing is prorated")
	assert.Len(t, w.stripe.callsTo(createSchedule), 1)
	assert.Equal(t, "scale", w.audited("subscription.changed")[0].Get("details.after.pendingPlanId").String())
	w.pass(time.Minute)
	w.server.Clock.Set(w.periodEnd(sub).Add(-30 * time.Second))
	w.consume(2).Must()
	w.pass(0)

	mend := w.stripe.fail(listSubscriptions, outage)
	w.passFailing(time.Minute)
	w.consume(201).RequireCode("QUOTA_EXCEEDED") // The dearer allowance is gone, though Stripe has said nothing.
	mend()
	w.pass(10 * time.Minute)
	assert.Equal(t, `["scale",100]`, w.planState())
	assert.Equal(t, []string{"price_scale", "price_addon", "price_run"}, w.stripe.pricesOf(sub))
	w.stripe.Change(func() { assert.Equal(t, []any{"di_1", true, false}, []any{sub.Discount, sub.Taxed, sub.IsClassic}) })
	w.pass(2 * time.Hour)
	assert.Equal(t, quantities{"price_cheap_run": 9}, w.stripe.Invoiced(sub.Customer))
}

func TestPendingPlanCanBeWithdrawnAlsoOnAnEarlierPrice(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("max")
	w.consume(90_000).Must()
	w = w.onReplica(withPlans(t, strings.Replace(sellingPlans, "price_max", "price_basic", 1)))
	for _, priceID := range []any{nil, "price_max"} {
		w.changeTo("team", "price_seat_yearly").Must()
		assert.Equal(t, `["max","team",100000]`, w.planState())
		w.changeTo("max", priceID).Must()
		assert.Equal(t, `["max",100000]`, w.planState())
	}
	w.closePeriod(sub)
	assert.Equal(t, []string{"price_max", "price_cheap_run"}, w.stripe.pricesOf(sub))
}

func TestUseCannotSlipInWhileADowngradeIsAtStripe(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("max")
	downgrade := func() *harness.Response { return w.changeTo("team", nil) }

	w.stripe.Change(func() { sub.Declines = true })
	w.interrupt(updateSubscription, downgrade, func() {
		w.consume(90_000).RequireCode("QUOTA_EXCEEDED")
		w.consume(50).Must()
	}).RequireBadInput("planId")
	assert.Equal(t, `["max",100000]`, w.planState(), "after a refusal")

	mend := w.stripe.fail(updateSubscription, outage)
	downgrade().RequireCode("UNAVAILABLE")
	mend()
	w.pass(time.Minute)
	assert.Equal(t, `["max",100000]`, w.planState(), "after an outage")

	// The price is read after the first check, and before the last.
	w.stripe.Change(func() { sub.Declines = false })
	w.interrupt(getPrice, downgrade, func() { w.consume(90_000).Must() }).Must()
	assert.Equal(t, `["max","team",100000]`, w.planState())
}

func TestDowngradeThatWouldWaitDoesNotUndoACancellation(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("max")
	w.consume(90_000).Must()
	w.update(sub, func() { sub.CancelAtPeriodEnd = true })
	assert.Contains(t, w.changeTo("team", nil).RequireBadInput("planId").Message, "set to end")
	assert.Empty(t, w.stripe.callsTo(createSchedule))
}

func TestScheduleFromThePortalIsShownAndDoesNotUndoAnUpgrade(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("scale")
	w.update(sub, func() { w.stripe.ScheduleChange(sub, "price_team"); sub.Declines = true })
	assert.Equal(t, `["scale","team",100]`, w.planState())
	w.changeTo("max", nil).RequireBadInput("planId")
	assert.Equal(t, `["scale","team",100]`, w.planState(), "a failed payment leaves all as it was")

	w.stripe.Change(func() { sub.Declines = false })
	w.changeTo("max", nil).Must()
	w.closePeriod(sub)
	assert.Equal(t, `["max",100000]`, w.planState())
}
