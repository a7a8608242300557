package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestDoubleClickChangesThePlanOnceWithProration(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	w.owner.AddMember(w.id, "member@example.com", "MEMBER")
	sub := w.subscribe("scale")
	replicas := []tenant{w, w.onReplica()}

	for _, changed := range harness.Concurrently(3, func(i int) *harness.Response { return replicas[i%2].changeTo("team", "price_seat_yearly") }) {
		assert.JSONEq(t, `{"plan": {"id": "team"}, "subscription": {"priceId": "price_seat_yearly", "seats": 2}}`, changed.Must().Get("changed.workspace").Raw)
	}
	updates := w.stripe.callsTo(updateSubscription)
	require.Len(t, updates, 1)
	assert.Equal(t, "always_invoice", updates[0].form.Get("proration_behavior"))
	assert.Equal(t, []string{"price_seat_yearly"}, sub.Prices)
	assert.WithinDuration(t, w.server.Clock.Now().AddDate(1, 0, 0), w.subscription().Get("periodEnd").Time(), time.Hour)

	w.update(sub, func() { sub.Prices = append(sub.Prices, "price_addon") })
	w.changeTo("scale", nil).Must()
	assert.Equal(t, []string{"price_scale", "price_addon", "price_run", "price_byte"}, sub.Prices)
	assert.EqualValues(t, 1, w.stripe.quantityOf(sub))
}

func TestFailedPaymentLeavesThePlanAndItsOverageAsTheyWere(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 50)
	w.consume(allowance + 7).Must()
	w.stripe.Change(func() { sub.Declines = true })
	w.server.Clock.Advance(time.Minute)

	assert.Contains(t, w.changeTo("max", nil).RequireBadInput("planId").Message, "payment failed")
	assert.Equal(t, "scale", w.plan())
	w.consume(2).Must()
	w.pass(time.Minute)
	assert.Len(t, w.stripe.meterEvents(), 2, "sending goes on")

	w.stripe.Change(func() { sub.Declines = false })
	w.changeTo("max", nil).Must()
	assert.Equal(t, quantities{"price_run": 9}, w.closePeriod(sub))
}

func TestChangeWhoseAnswerIsLostIsNotMadeAgain(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	w.subscribe("team")
	w.stripe.loseAnswers(updateSubscription)
	w.changeTo("scale", nil).RequireCode("UNAVAILABLE")
	assert.Equal(t, "scale", w.changeTo("scale", nil).Must().Get("changed.workspace.plan.id").String())
	assert.Len(t, w.stripe.callsTo(updateSubscription), 1)
}

func TestChangeAndLimitAreRefusedWhereTheyCannotApply(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	w.changeTo("team", nil).RequireBadInput("planId")
	w.setLimit("execution", 1).RequireBadInput("eventType")
	w.setLimit("execution", 0).Must()

	sub := w.subscribe("scale")
	w.changeTo("free", nil).RequireBadInput("planId")
	w.changeTo("team", "price_max").RequireBadInput("priceId")
	for _, eventType := range []string{"export", "unknown", "", "a\x00b"} {
		w.setLimit(eventType, 1).RequireBadInput("eventType")
	}
	w.setLimit("execution", -1).RequireBadInput("limit")
	w.setLimit("execution", 1e14+1).RequireBadInput("limit")
	for _, caller := range []*harness.Client{w.owner.AddMember(w.id, "admin@example.com", "ADMIN").Client, w.owner.CreateToken(w.id, "OWNER").Client, w.server.Service()} {
		w.as(caller).changeTo("team", nil).RequireCode("FORBIDDEN")
		w.as(caller).setLimit("execution", 1).RequireCode("FORBIDDEN")
	}
	second := w.owner.AddMember(w.id, "second@example.com", "OWNER")
	w.interrupt(listSubscriptions, func() *harness.Response { return w.as(second.Client).changeTo("team", nil) },
		func() { w.owner.RemoveMember(w.id, second.MembershipID) }).RequireCode("NOT_FOUND")
	w.update(sub, func() { sub.Status = "past_due" })
	w.changeTo("team", nil).RequireBadInput("planId")

	assert.Empty(t, w.stripe.callsTo(updateSubscription))
	assert.Empty(t, w.audited("overage_limit.changed"))
}

func TestChangeOfPlanInvoicesEachUnitAtThePriceItWasUsedUnder(t *testing.T) {
	t.Parallel()
	for name, isClassic := range map[string]bool{"flexible": false, "classic": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, sub := newOverageTenant(t, 1000)
			w.stripe.Change(func() { sub.IsClassic = isClassic })
			w.setLimit("storage", 50).Must()
			w.record("storage", 3)
			w.consume(allowance + 1).Must()
			w.pass(time.Minute)
			w.consume(20).Must()
			w.server.Clock.Advance(time.Minute)

			w.interrupt(updateSubscription, func() *harness.Response { return w.changeTo("max", nil) }, func() { w.consume(300).Must() }).Must()
			assert.Equal(t, quantities{"price_run": 21}, w.stripe.Invoiced(sub.Customer), "what was pending is on the change's invoice")
			w.consume(40).Must()
			w.pass(10 * time.Minute)

			assert.EqualValues(t, 361, w.quota().Get("overage").Int())
			assert.Equal(t, quantities{"price_run": 321, "price_cheap_run": 40, "price_byte": 3}, w.closePeriod(sub))
			assert.Empty(t, w.discrepancies())
		})
	}
}

func TestChangeWaitsUntilStripeHasTheOverageAndHasCountedIt(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 1000)
	w.consume(allowance + 5).Must()
	mend := w.stripe.fail(createMeterEvent, outage)
	w.changeTo("team", nil).RequireCode("UNAVAILABLE")
	mend()

	w.stripe.Change(func() { w.stripe.CountingLag = 5 * time.Minute })
	assert.Contains(t, w.changeTo("team", nil).RequireCode("UNAVAILABLE").Message, "still counting")
	assert.Equal(t, "scale", w.plan())
	w.consume(30).Must() // A busy workspace must not have to wait again.
	w.pass(6 * time.Minute)

	w.changeTo("team", nil).Must()
	w.pass(6 * time.Minute)
	assert.Equal(t, quantities{"price_run": 35}, w.closePeriod(sub))
}

func TestChangeToTheSamePlanAddsItsMissingMeteredItems(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	sub := w.subscribe("team")
	w.update(sub, func() { sub.Prices = []string{"price_scale"} }) // as the portal does
	assert.Equal(t, "null", w.quota().Get("overageLimit").Raw)
	w.record("execution", allowance+50)

	w.changeTo("scale", nil).Must()
	w.setLimit("execution", 10).Must()
	w.consume(4).Must()
	w.pass(time.Minute)
	assert.Equal(t, quantities{"price_run": 4}, w.closePeriod(sub))
}
