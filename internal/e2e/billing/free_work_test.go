package billing_test

import (
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

// backend calls a mutation on the workspace with a service key.
func (w tenant) backend(mutation, selection string, input harness.Vars) *harness.Response {
	input["workspaceId"] = w.id
	inputType := strings.ToUpper(mutation[:1]) + mutation[1:] + "Input"
	return w.server.Service().In(w.t).Do(`mutation($in: `+inputType+`!) { it: `+mutation+`(input: $in) { `+selection+` } }`, harness.Vars{"in": input})
}

func executions(quantity int64, key string) harness.Vars {
	return harness.Vars{"eventType": "execution", "quantity": quantity, "idempotencyKey": key}
}

func (w tenant) tryReserve(quantity int64) *harness.Response {
	return w.backend("reserveUsage", "reservationId", harness.Vars{"event": executions(quantity, uuid.NewString()), "ttlSeconds": 86400})
}

func (w tenant) reserved(quantity int64) string {
	w.t.Helper()
	return w.tryReserve(quantity).Must().Get("it.reservationId").String()
}

func (w tenant) settleAt(id string, quantity int64) {
	w.t.Helper()
	w.backend("settleUsage", "duplicate", harness.Vars{"reservationId": id, "quantity": quantity}).Must()
}

func (w tenant) voidKey(key string) {
	w.t.Helper()
	now := w.server.Clock.Now()
	w.backend("voidUsage", "events", harness.Vars{
		"eventType": "execution", "idempotencyKey": key, "from": now.AddDate(-1, 0, 0), "to": now.Add(time.Hour), "reason": "Counted twice",
	}).Must()
}

func TestChangeOfIntervalCarriesThePeriodsUse(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t, withPlans(t, strings.Replace(revenuePlans, "per_seat: true", "per_seat: true\n    limits: { execution: 100 }", 1)))
	sub := w.subscribe("team")
	began := w.read("quotas { periodStart }").Get("quotas.0.periodStart").Raw
	w.consume(60).Must()

	for _, change := range []func(){
		func() { w.changeTo("team", "price_seat_yearly").Must() },
		func() { w.changeTo("team", "price_seat").Must() },
		func() { // in the portal
			now := w.server.Clock.Now().Truncate(time.Second)
			w.update(sub, func() { sub.PeriodStart, sub.PeriodEnd = now, now.AddDate(0, 1, 0) })
		},
	} {
		w.server.Clock.Advance(time.Minute)
		change()
		quota := w.read("quotas { used carriedFrom periodStart }").Get("quotas.0")
		assert.Equal(t, "[60,"+began+"]", quota.Get("[used,carriedFrom]").Raw)
		assert.WithinDuration(t, w.server.Clock.Now(), quota.Get("periodStart").Time(), 50*time.Second)
		w.consume(41).RequireCode("QUOTA_EXCEEDED")
	}
	w.consume(40).Must()
	w.closePeriod(sub)
	assert.Equal(t, "[0,null]", w.read("quotas { used carriedFrom }").Get("quotas.0.[used,carriedFrom]").Raw, "a renewal carries nothing")
}

func TestOverageThatAReservationWasAdmittedOnIsBilled(t *testing.T) {
	t.Parallel()
	for name, meanwhile := range map[string]func(tenant, *subscription){
		"the limit is lowered":  func(w tenant, _ *subscription) { w.setLimit("execution", 0).Must() },
		"the subscription ends": func(w tenant, sub *subscription) { w.update(sub, func() { sub.Status = "canceled" }) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, sub := newOverageTenant(t, 500)
			w.consume(allowance).Must()
			id := w.reserved(500)
			meanwhile(w, sub)
			w.settleAt(id, 520)
			w.pass(10 * time.Minute)
			assert.Equal(t, quantities{"price_run": 500}, w.closePeriod(sub))
		})
	}
}

func TestReservationWhoseAllowanceOthersTookIsBilledInTheirPlace(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 0)
	id := w.reserved(allowance)
	w.setLimit("execution", 70).Must()
	w.consume(70).Must()
	w.setLimit("execution", 0).Must()
	w.settleAt(id, allowance)
	w.pass(10 * time.Minute)
	assert.Equal(t, quantities{"price_run": 70}, w.closePeriod(sub))
}

func TestDeletionBillsTheOverageOfOpenReservations(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 500)
	w.consume(allowance - 10).Must()
	w.reserved(200)
	w.reserved(100)
	w.settleAt(w.reserved(50), 0)
	w.setLimit("execution", 0).Must()
	w.delete()
	w.awaitCancellation(sub)
	assert.Equal(t, quantities{"price_run": 290}, w.stripe.Invoiced(sub.Customer))
}

func TestVoidDropsUnsentOverageAndReportsWhatStripeHas(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 50)
	record := func(quantity int64, key string) {
		w.backend("recordUsage", "recorded", harness.Vars{"events": []harness.Vars{executions(quantity, key)}}).Must()
	}
	record(allowance-5, "kept")
	record(25, "sent")
	w.pass(10 * time.Minute)
	record(12, "queued")
	record(21, "pending")
	assert.JSONEq(t, `{"used": 153, "overage": 50, "overageLimit": 50}`, w.quota().Raw)

	w.voidKey("pending")
	assert.JSONEq(t, `{"used": 132, "overage": 32, "overageLimit": 50}`, w.quota().Raw)
	assert.Empty(t, w.discrepancies())

	w.voidKey("sent")
	w.voidKey("sent")
	assert.JSONEq(t, `{"used": 107, "overage": 7, "overageLimit": 50}`, w.quota().Raw)
	require.Len(t, w.discrepancies(), 1)
	assert.Equal(t, `["voided",13,"price_run","`+sub.ID+`"]`, w.discrepancies()[0].Get("[kind,refund,stripePriceId,stripeSubscriptionId]").Raw)

	w.pass(10 * time.Minute)
	assert.Equal(t, quantities{"price_run": 20}, w.closePeriod(sub), "with the refund of 13, the 7 that are owed")
	assert.Len(t, w.discrepancies(), 1)
}
