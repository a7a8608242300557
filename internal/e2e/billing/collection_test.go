package billing_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/devmode/fakestripe"
)

// renewWithOverage returns a workspace just after a renewal, whose draft invoice has 7 units of overage.
func renewWithOverage(t *testing.T) (tenant, *subscription) {
	t.Helper()
	w, sub := newOverageTenant(t, 100)
	w.consume(allowance + 7).Must()
	w.pass(time.Minute)
	w.server.Clock.Set(w.periodEnd(sub).Add(10 * time.Minute))
	w.deliver(w.stripe.EventAbout(sub))
	return w, sub
}

func TestDeletionJustAfterARenewalStillCollectsItsInvoice(t *testing.T) {
	t.Parallel()
	w, sub := renewWithOverage(t)
	var stopped *fakestripe.Invoice
	w.stripe.Change(func() { stopped = sub.Bill("manual", "open", sub.PeriodStart.Add(-day)) })
	w.delete()
	w.awaitCancellation(sub)
	w.awaitJobs("resume_collection")

	w.pass(4 * day)
	assert.Equal(t, quantities{"price_run": 7}, w.stripe.Invoiced(sub.Customer))
	assert.Empty(t, w.discrepancies())
	w.stripe.Change(func() { assert.False(t, stopped.Advances, "the operator had stopped this one") })
}

func TestDraftThatNothingCollectsDoesNotCountAsBilled(t *testing.T) {
	t.Parallel()
	w, sub := renewWithOverage(t)
	w.update(sub, func() { w.stripe.End(sub, w.stripe.Now(), false) })
	w.pass(4 * day)
	require.Len(t, w.discrepancies(), 1)
	assert.Equal(t, `["invoice","execution","price_run",7,0]`, w.discrepancies()[0].Get(finding).Raw)
}

func TestInvoiceThatCannotBeFinalisedIsReportedOnce(t *testing.T) {
	t.Parallel()
	w, sub := renewWithOverage(t)
	var failed []byte
	w.stripe.Change(func() {
		sub.Invoices[1].CannotFinalise = true
		failed = event("invoice.finalization_failed", sub.Invoices[1].Object())
	})
	w.deliver(failed)
	require.Len(t, w.discrepancies(), 1)
	assert.Equal(t, `["unfinalized","`+sub.Invoices[1].ID+`"]`, w.discrepancies()[0].Get("[kind,stripeInvoiceId]").Raw)
	assert.Regexp(t, `"ERROR".*a payment needs attention.*customer_tax_location_invalid`, w.server.Logs.String())

	// Any reading finds these too, so they need no event of their own.
	w.server.Clock.Advance(time.Minute)
	w.update(sub, func() { sub.Bill("subscription_update", "paid", w.stripe.Now()).LostTax = true })
	require.Len(t, w.discrepancies(), 2)
	assert.Equal(t, "untaxed", w.discrepancies()[1].Get("kind").String())
}

func TestOveragesOwnInvoiceThatCannotBeFinalisedIsReportedWithoutAnEvent(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 100)
	w.consume(allowance + 7).Must()
	w.update(sub, func() { sub.Status = "canceled" })
	w.pass(time.Minute)
	w.stripe.Change(func() { w.stripe.OneOffs[0].CannotFinalise = true })
	w.pass(2 * day)
	require.Len(t, w.discrepancies(), 1)
	assert.Equal(t, "unfinalized", w.discrepancies()[0].Get("kind").String())
}

func TestSteadyOverageReadsStripeAFewTimesADay(t *testing.T) {
	t.Parallel()
	w, sub := newOverageTenant(t, 1000)
	w.consume(allowance).Must()
	before := len(w.stripe.callsTo(""))
	const sends = 48
	for range sends {
		w.consume(1).Must()
		w.pass(30 * time.Minute)
	}
	reads := slices.DeleteFunc(w.stripe.callsTo("")[before:], func(c call) bool { return c.method != http.MethodGet })
	assert.Len(t, w.stripe.meterEvents(), sends)
	assert.LessOrEqual(t, len(reads), 12, "in a day")
	assert.Equal(t, quantities{"price_run": sends}, w.closePeriod(sub))
}
