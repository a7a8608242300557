package billing_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func (w tenant) subscribeByDebit(planID string) *subscription {
	w.t.Helper()
	sub := w.stripe.payByDebit(link(w.checkout(planID)))
	w.deliver(w.stripe.EventAbout(sub))
	require.Equal(w.t, planID, w.plan(), "while the debit clears")
	return sub
}

func TestFailedBankDebitCostsThePlanUntilTheNextPeriod(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribeByDebit("scale")

	w.deliver(w.stripe.failDebit(sub))
	assert.Equal(t, "free", w.plan())
	assert.Equal(t, "payment_failed", w.subscription().Get("status").String())
	assert.Equal(t, "payment_failed", w.audited("subscription.changed")[0].Get("details.after.status").String())
	assert.Regexp(t, `-01T00:00:00Z$`, w.read("quotas { periodStart }").Get("quotas.0.periodStart").String())

	w.update(sub, func() {
		sub.Prices = []string{"price_team"}
		sub.Bill("subscription_update", "paid", sub.PeriodStart.Add(48*time.Hour))
	})
	assert.Equal(t, "free", w.plan(), "a downgrade's invoice for nothing does not pay for the period")

	w.update(sub, func() { sub.PauseBehavior = "void" })
	assert.Equal(t, "free", w.plan(), "nor does a pause")

	w.update(sub, func() { sub.PauseBehavior = ""; sub.Renew() })
	assert.Equal(t, "team", w.plan())
}

func TestOnlyTheInvoiceThatOpenedThePeriodCounts(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for name, c := range map[string]struct {
		edit func(*subscription)
		want string
	}{
		"an abandoned upgrade":        {func(s *subscription) { s.Bill("subscription_update", "void", s.PeriodStart.Add(time.Hour)) }, "team"},
		"one just after the purchase": {func(s *subscription) { s.Bill("subscription_update", "void", s.PeriodStart.Add(time.Second)) }, "team"},
		"a void renewal":              {func(s *subscription) { s.Renew(); s.Invoices[1].Status = "void" }, "free"},
		"a forgiven renewal":          {func(s *subscription) { s.Renew(); s.Invoices[1].Status = "uncollectible" }, "team"},
		"a void change of interval": {func(s *subscription) {
			s.PeriodStart, s.PeriodEnd = s.PeriodStart.Add(time.Hour), s.PeriodStart.AddDate(1, 0, 0)
			s.Bill("subscription_update", "void", s.PeriodStart)
		}, "free"},
	} {
		w := shared.another(t)
		sub := w.subscribe("team")
		w.update(sub, func() { c.edit(sub) })
		assert.Equal(t, c.want, w.plan(), name)
	}
}

func TestFailedBankDebitIsNoticedWithoutAnyEvent(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribeByDebit("team")
	w.deliver(w.stripe.EventAbout(sub))
	// The job queue follows the real clock, so the test brings the one job forward.
	runCheck := func() {
		const waiting = `kind = 'check_subscription_payment' AND state = 'scheduled' AND scheduled_at > now() + interval '5 hours'`
		harness.Eventually(t, "a scheduled check", func() bool { return w.server.DB.Int(`SELECT count(*) FROM river_job WHERE `+waiting) > 0 })
		require.EqualValues(t, 1, w.server.DB.Exec(`UPDATE river_job SET state = 'available', scheduled_at = now() WHERE `+waiting))
	}
	readings := len(w.stripe.callsTo(listInvoices))
	runCheck()
	harness.Eventually(t, "a reading", func() bool { return len(w.stripe.callsTo(listInvoices)) > readings })
	assert.Equal(t, "team", w.plan())

	w.stripe.failDebit(sub)
	runCheck()

	w.awaitJobs("check_subscription_payment")
	assert.Equal(t, "free", w.plan())
}

func TestCheckoutReplacesASubscriptionOnlyOnceItsDebitHasFailed(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	failed := w.subscribeByDebit("team")
	w.checkout("team").RequireBadInput("planId")
	w.stripe.failDebit(failed)

	mend := w.stripe.fail(cancelSubscription, outage)
	w.checkout("team").RequireCode("UNAVAILABLE")
	assert.Empty(t, w.stripe.openLinks(), "two subscriptions would both renew")
	mend()

	w.subscribe("team")
	assert.Equal(t, "canceled", w.stripe.statusOf(failed))
	assert.Equal(t, "team", w.plan())
}

func TestPausedCollectionKeepsThePlan(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for _, behavior := range []string{"void", "keep_as_draft", "mark_uncollectible"} {
		w := shared.another(t)
		sub := w.subscribe("team")

		w.update(sub, func() { sub.PauseBehavior = behavior; sub.Renew() })
		assert.Equal(t, "team", w.plan(), behavior)
		assert.Equal(t, sub.PeriodEnd, w.subscription().Get("periodEnd").Time(), behavior)

		w.update(sub, func() { sub.PauseBehavior = "" })
		assert.Equal(t, "team", w.plan(), "resumed in mid-period after "+behavior)
	}
}

func TestUnreadableInvoicesFailAnEventUnlessTheKeyLacksThePermission(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	payload := w.stripe.EventAbout(w.stripe.Pay(link(w.checkout("team"))))

	w.stripe.fail(listInvoices, outage)
	w.post(payload).RequireStatus(http.StatusServiceUnavailable)

	w.stripe.fail(listInvoices, refusal(http.StatusForbidden, "", "The key lacks the permission"))
	w.deliver(payload)
	assert.Equal(t, "team", w.plan())
	assert.Regexp(t, `"ERROR".*may not read invoices`, w.server.Logs.String())
}

func TestRealBinaryReachesStripeAtItsAPIURL(t *testing.T) {
	t.Parallel()
	stripe := newStandIn(t)
	process := harness.NewProcess(t, harness.Env{
		"PLANS_FILE": writePlans(t, plans), "STRIPE_API_URL": stripe.URL, "STRIPE_SECRET_KEY": secretKey, "STRIPE_WEBHOOK_SECRET": webhookSecret,
	})
	w := tenant{server: &harness.Server{Endpoint: process.Endpoint, DB: process.DB}, stripe: stripe, owner: process.User("owner@example.com")}.another(t)

	w.deliver(stripe.failDebit(w.subscribeByDebit("team")))
	assert.Equal(t, "free", w.plan())
	sub := w.subscribe("scale")
	assert.Equal(t, "scale", w.plan())
	w.delete()
	w.awaitCancellation(sub)
	assert.Equal(t, "Bearer "+secretKey, stripe.callsTo(createCustomer)[0].header.Get("Authorization"))
}
