package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestDeletionInvoicesPendingOverageBeforeItCancels(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 100)
	w.consume(allowance + 7).Must()
	w.pass(time.Minute)
	w.consume(20).Must()
	mend := w.stripe.fail(createMeterEvent, outage)

	w.delete()
	harness.Eventually(t, "a failed attempt", func() bool { return w.server.Logs.Contains("waits for its overage") })
	assert.Equal(t, "active", w.stripe.statusOf(sub))
	mend()
	w.awaitCancellation(sub)
	assert.Equal(t, quantities{"price_run": 27}, w.stripe.Invoiced(sub.Customer))
}

func TestDeletedWorkspaceIsNotRenewedForTheSakeOfItsOverage(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 100)
	w.server.Clock.Set(w.periodEnd(sub).Add(-4 * time.Minute))
	w.consume(allowance + 7).Must()
	w.stripe.fail(createMeterEvent, outage)
	w.delete()
	w.awaitCancellation(sub)
	w.awaitJobs("cancel_subscription")

	w.pass(40 * time.Minute)
	w.pass(2 * time.Hour)
	assert.Equal(t, quantities{"price_run": 7}, w.stripe.Invoiced(sub.Customer))
}

func TestOnlySeatsAndOverageGetALastInvoice(t *testing.T) {
	t.Parallel()
	shared := newRevenueTenant(t)
	for i, c := range []struct{ plan, invoiceNow string }{{"basic", ""}, {"team", "true"}} {
		w := shared.another(t)
		sub := w.subscribe(c.plan)
		w.delete()
		w.awaitCancellation(sub)
		assert.Equal(t, c.invoiceNow, w.stripe.callsTo(cancelSubscription)[i].form.Get("invoice_now"), c.plan)
	}
}

func TestOverageLeftAtAScheduledCancellationIsInvoicedSeparately(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 100)
	w.update(sub, func() { sub.CancelAtPeriodEnd = true })
	w.consume(allowance + 7).Must()
	w.pass(time.Minute)
	w.server.Clock.Set(w.periodEnd(sub).Add(-50 * time.Second))
	w.consume(20).Must()
	w.pass(0)

	w.pass(10 * time.Minute)
	assert.Equal(t, "null", w.quota().Get("overageLimit").Raw, "also before Stripe's event")
	w.pass(2 * day)
	assert.Equal(t, quantities{"price_run": 27}, w.stripe.Invoiced(sub.Customer))
	assert.Equal(t, "pm_"+sub.ID, w.stripe.OneOffs[0].PaymentMethod)
	assert.Empty(t, w.discrepancies())
}

func TestSeparateInvoiceSurvivesAKillAtEachStep(t *testing.T) {
	t.Parallel()
	shared := newRevenueTenant(t)
	for _, route := range []string{createInvoice, createInvoiceItem, updateInvoice} {
		w := shared.another(t)
		sub := w.subscribe("scale")
		w.setLimit("execution", 10).Must()
		w.consume(allowance + 7).Must()
		w.update(sub, func() { w.stripe.End(sub, w.stripe.Now(), false) })

		require.True(t, w.killDuring(route), route)
		for _, d := range []time.Duration{2 * time.Minute, 10 * time.Minute, 2 * time.Hour} {
			w.pass(d)
		}
		assert.Equal(t, quantities{"price_run": 7}, w.stripe.Invoiced(sub.Customer), route)
	}
}

func TestReplacingAFailedSubscriptionInvoicesItsOverage(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	failed := w.subscribeByDebit("scale")
	w.setLimit("execution", 10).Must()
	w.consume(allowance + 7).Must()
	w.stripe.failDebit(failed)
	w.server.Clock.Advance(time.Minute)
	w.subscribe("team")
	assert.Equal(t, quantities{"price_run": 7}, w.stripe.Invoiced(failed.Customer))
}
