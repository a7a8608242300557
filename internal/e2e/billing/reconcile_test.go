package billing_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

const finding = "[kind,eventType,stripePriceId,expected,found]"

func TestEventDroppedAfterA200IsLoggedCountedAndSentAsAWebhookOnce(t *testing.T) {
	t.Parallel()
	hooks, metricsAddr := make(chan gjson.Result, 10), harness.FreeAddr(t)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); gjson.GetBytes(body, "type").String() == "billing.discrepancy" {
			hooks <- gjson.GetBytes(body, "data")
		}
	}))
	t.Cleanup(receiver.Close)
	w, _ := newOverageTenant(t, 100, func(c *app.Config) {
		c.Settings.WebhookURL, c.Settings.WebhookSecret, c.Settings.MetricsAddr = receiver.URL, "whsec_"+strings.Repeat("a", 32), metricsAddr
	})
	metrics := func() string { return harness.NewEndpoint(t, "http://"+metricsAddr).Nobody().Get("/metrics").Body }
	w.stripe.Change(func() { w.stripe.CountingLag = 10 * time.Minute })
	w.consume(allowance + 7).Must()
	w.pass(0)
	w.pass(2 * day)
	assert.Contains(t, metrics(), `workspaced_billing_discrepancies_total{kind="meter"} 0`, "what is still being counted is no difference")

	w.stripe.Change(func() { w.stripe.DropsEvents = true })
	w.consume(20).Must()
	w.pass(10 * time.Minute)
	summaries := len(w.stripe.callsTo(listSummaries))
	w.pass(time.Hour)
	assert.Len(t, w.stripe.callsTo(listSummaries), summaries, "it runs once a day")
	w.pass(day)
	w.pass(day)

	harness.Eventually(t, "the webhook", func() bool { return len(hooks) > 0 })
	hook := <-hooks
	assert.Equal(t, `["meter","execution","price_run",20,0]`, hook.Get(finding).Raw)
	assert.Equal(t, w.id, hook.Get("workspaceId").String())
	assert.Equal(t, 1, strings.Count(w.server.Logs.String(), "overage is not billed as it should be"))
	assert.Contains(t, metrics(), `workspaced_billing_discrepancies_total{kind="meter"} 1`)
}

func TestStuckDeltaIsReportedOnceAndStillBilled(t *testing.T) {
	t.Parallel()
	shared := newRevenueTenant(t)
	for name, obstruct := range map[string]func() (mend func()){
		"an outage": func() func() { return shared.stripe.fail(createMeterEvent, outage) },
		"a restricted key": func() func() {
			return shared.stripe.fail(createMeterEvent, refusal(http.StatusForbidden, "", "The key lacks the permission"))
		},
		"an inactive meter": func() func() {
			shared.stripe.Change(func() { shared.stripe.Meters["mtr_runs"].Inactive = true })
			return func() { shared.stripe.Change(func() { shared.stripe.Meters = newMeters() }) }
		},
	} {
		w := shared.another(t)
		sub := w.subscribe("scale")
		w.setLimit("execution", 10).Must()
		w.consume(allowance + 7).Must()
		mend := obstruct()
		w.passFailing(61 * time.Minute) // A meter is cached for an hour.
		assert.Empty(t, w.discrepancies(), name)
		w.passFailing(2 * time.Hour)
		w.passFailing(time.Hour)
		mend()
		w.pass(time.Hour)

		assert.Equal(t, quantities{"price_run": 7}, w.closePeriod(sub), name)
		require.Len(t, w.discrepancies(), 1, name)
		assert.Equal(t, `["stuck","execution","price_run",7,0]`, w.discrepancies()[0].Get(finding).Raw, name)
	}
}

func TestUsageOnTheMeterThatNoInvoiceHasIsReported(t *testing.T) {
	t.Parallel()
	shared := newRevenueTenant(t)
	for name, edit := range map[string]func(*subscription){
		"cancelled without a last invoice": func(sub *subscription) { shared.stripe.End(sub, shared.stripe.Now(), false) },
		"item removed in classic mode":     func(sub *subscription) { sub.Prices = []string{"price_scale"} },
	} {
		w := shared.another(t)
		sub := w.subscribe("scale")
		w.setLimit("execution", 10).Must()
		w.consume(allowance + 7).Must()
		w.pass(time.Minute)
		w.update(sub, func() { edit(sub) })

		assert.Empty(t, w.closePeriod(sub), name)
		require.Len(t, w.discrepancies(), 1, name)
		assert.Equal(t, `["invoice","execution","price_run",7,0]`, w.discrepancies()[0].Get(finding).Raw, name)
		w.pass(100 * day)
		assert.Zero(t, w.server.DB.Int(`SELECT count(*) FROM overage_deltas`), "old deltas are purged")
	}
}

func TestOverageThatCannotBeBilledSafelyIsLeftToTheOperator(t *testing.T) {
	t.Parallel()
	shared := newRevenueTenant(t)
	s := shared.stripe
	for reason, prepare := range map[string]func(tenant, *subscription){
		"customer has been deleted": func(w tenant, sub *subscription) {
			w.update(sub, func() { s.DeleteCustomer(sub.Customer) })
			assert.NotEqual(t, sub.Customer, w.subscribe("scale").Customer)
		},
		"no single amount": func(w tenant, sub *subscription) {
			w.update(sub, func() { s.Prices["price_run"].Tiered, sub.Status = true, "canceled" })
		},
		"does not show whether it arrived": func(w tenant, _ *subscription) {
			mend := s.loseAnswers(createMeterEvent)
			w.passFailing(0)
			mend()
			s.Change(func() { s.Events[len(s.Events)-1].Value++ }) // Somebody else writes to the meter too.
		},
	} {
		w := shared.another(t)
		sub := w.subscribe("scale")
		w.setLimit("execution", 10).Must()
		w.consume(allowance + 7).Must()
		prepare(w, sub)
		sent := len(s.meterEvents())
		w.pass(25 * time.Hour)
		w.pass(25 * time.Hour)

		require.Len(t, w.discrepancies(), 1, reason)
		assert.Contains(t, w.discrepancies()[0].Get("reason").String(), reason)
		assert.Len(t, s.meterEvents(), sent, reason)
		s.Change(func() { s.Prices = newPrices() })
	}
	assert.Empty(t, s.callsTo(createInvoice))
}
