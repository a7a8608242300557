package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func (w tenant) confirmationURL() string {
	w.t.Helper()
	return w.read("subscription { confirmationUrl }").Get("subscription.confirmationUrl").String()
}

func TestOwnerConfirmsAChangeThatNeeds3DSecure(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("scale")
	w.setLimit("execution", 100).Must()
	w.consume(allowance + 7).Must()
	w.stripe.Change(func() { sub.NeedsConfirmation = true })
	w.server.Clock.Advance(time.Minute)

	message := w.changeTo("max", nil).RequireBadInput("planId").Message
	page := w.confirmationURL()
	require.NotEmpty(t, page)
	assert.Contains(t, message, page)
	assert.Contains(t, w.changeTo("max", nil).RequireBadInput("planId").Message, page, "a second click makes no second invoice")
	assert.Equal(t, `["scale",100]`, w.planState())
	for _, other := range []*harness.Client{w.server.Service(), w.owner.CreateToken(w.id, "OWNER").Client} {
		assert.Empty(t, w.as(other).confirmationURL())
	}

	w.consume(3).Must()
	w.pass(time.Hour)
	w.server.Clock.Advance(time.Minute)
	require.NotNil(t, w.stripe.Confirm(page))
	w.deliver(w.stripe.EventAbout(sub))
	w.pass(time.Minute)
	assert.Equal(t, `["max",100000]`, w.planState())
	assert.Empty(t, w.confirmationURL())
	assert.Equal(t, []string{"price_max", "price_cheap_run"}, w.stripe.pricesOf(sub))
	assert.Equal(t, quantities{"price_run": 10}, w.closePeriod(sub))
}

func TestUnconfirmedChangeCapsUseUntilItIsWithdrawnOrExpires(t *testing.T) {
	t.Parallel()
	shared := newSellingTenant(t)
	for name, end := range map[string]func(tenant, *subscription){
		"withdrawn": func(w tenant, _ *subscription) { w.changeTo("max", nil).Must() },
		"expired": func(w tenant, sub *subscription) {
			w.server.Clock.Advance(day)
			w.deliver(w.stripe.EventAbout(sub))
			w.pass(0)
		},
	} {
		w := shared.another(t)
		sub := w.subscribe("max")
		w.stripe.Change(func() { sub.NeedsConfirmation = true })
		w.changeTo("team", "price_seat_yearly").RequireBadInput("planId")
		page := w.confirmationURL()
		w.pass(time.Hour)
		w.consume(90_000).RequireCode("QUOTA_EXCEEDED")

		end(w, sub)
		assert.Nil(t, w.stripe.Confirm(page), name)
		assert.Equal(t, `["max",100000]`, w.planState(), name)

		w.update(sub, func() { sub.Prices[0] = "price_scale" })
		w.pass(time.Minute)
		assert.Equal(t, "scale", w.plan(), "the void invoice is not taken for a later change's")
	}
}

func TestUpgradeWhoseBankDebitFailsIsUndone(t *testing.T) {
	t.Parallel()
	shared := newSellingTenant(t)
	for name, upgrade := range map[string]func(tenant, *subscription){
		"through the API": func(w tenant, _ *subscription) { w.changeTo("max", nil).Must() },
		"in the portal": func(w tenant, sub *subscription) {
			w.update(sub, func() { sub.Prices[0] = "price_max"; sub.Bill("subscription_update", "open", w.stripe.Now()) })
		},
	} {
		w := shared.another(t)
		sub := w.subscribe("team")
		w.stripe.Change(func() { sub.PaysByDebit = true })
		upgrade(w, sub)
		w.pass(3 * day)
		assert.Equal(t, "max", w.plan(), name)
		assert.Contains(t, w.changeTo("team", nil).RequireBadInput("planId").Message, "not settled", "it would credit what is not paid")

		w.deliver(w.stripe.failDebit(sub))
		assert.Equal(t, "team", w.plan(), name)
		before := len(w.stripe.callsTo(updateSubscription))
		w.pass(time.Minute)
		w.pass(time.Minute)
		assert.Equal(t, []string{"price_team"}, w.stripe.pricesOf(sub), name)
		assert.Equal(t, "none", w.stripe.callsTo(updateSubscription)[before].form.Get("proration_behavior"), name)
		assert.Equal(t, `["team",50]`, w.planState(), name)

		w.stripe.Change(func() { sub.PaysByDebit = false })
		w.changeTo("max", nil).Must()
		w.pass(time.Minute)
		assert.Equal(t, "max", w.plan(), name)
	}
}

func TestUpgradeWhoseBankDebitClearsStays(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("team")
	w.stripe.Change(func() { sub.PaysByDebit = true })
	w.changeTo("max", nil).Must()
	assert.Equal(t, 1, w.server.DB.Int(`SELECT count(*) FROM river_job WHERE kind = 'check_subscription_payment'`), "in case no event comes")
	w.stripe.Change(func() { sub.Invoices[1].Status = "paid" })
	w.changeTo("scale", nil).Must()
	assert.Equal(t, "scale", w.plan())
}

func TestFixedCancellationDateShowsAfterAChangeOfInterval(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.stripe.Pay(link(w.checkoutAt("team", "price_seat_yearly")))
	end := w.periodEnd(sub)
	w.update(sub, func() { sub.CancelAt = end.Unix() })
	w.changeTo("team", "price_team").Must()
	shown := w.read("subscription { cancelAt periodEnd }").Get("subscription")
	assert.Equal(t, end, shown.Get("cancelAt").Time())
	assert.True(t, shown.Get("periodEnd").Time().Before(end))
}

func TestSeatsAddedToAYearlyPlanAreInvoicedWithinAMonth(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	sub := w.stripe.Pay(link(w.checkoutAt("team", "price_seat_yearly")))
	w.deliver(w.stripe.EventAbout(sub))
	w.owner.AddMember(w.id, "member@example.com", "MEMBER")
	w.requireSeats(sub, 2, "joining")
	w.pass(32 * day)
	w.stripe.Change(func() {
		require.Len(t, sub.Invoices, 2)
		assert.EqualValues(t, 1, sub.Invoices[1].AddedSeats)
	})
}
