package billing_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/devmode/fakestripe"
)

const unknown = `[]` // what overageCost returns for null

func (w tenant) overageCost() string {
	w.t.Helper()
	return w.read("quotas { overageCost { amount currency } }").Get("quotas.0.overageCost.[amount,currency]").Raw
}

func TestOverageCostsWhatItsPriceWasWhenItWasUsed(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	assert.Equal(t, unknown, w.overageCost(), "with no subscription there is no currency")
	sub := w.subscribe("scale")
	assert.Equal(t, `["0","usd"]`, w.overageCost())
	w.setLimit("execution", 5000).Must()
	w.consume(allowance + 1000).Must()
	w.pass(time.Minute)
	w.consume(1000).Must()
	assert.Equal(t, `["500","usd"]`, w.overageCost(), "sent and not yet sent")

	newPrices := w.onReplica(withPlans(t, strings.NewReplacer("price_scale", "price_basic", "price_run", "price_byte").Replace(sellingPlans)))
	newPrices.deliver(w.stripe.EventAbout(sub))
	assert.Equal(t, `["500","usd"]`, newPrices.overageCost(), "after the operator changes the price")
	assert.JSONEq(t, `{"price": {"amount": "9900"}, "overagePrices": [{"eventType": "execution", "price": {"amount": "0.25"}}]}`,
		newPrices.read("subscription { price { amount } overagePrices { eventType price { amount } } }").Get("subscription").Raw)

	w.server.Clock.Advance(time.Minute)
	w.changeTo("max", nil).Must()
	assert.Equal(t, `["500","usd"]`, w.overageCost(), "after a change of plan")
	w.consume(100_000 - allowance + 1006).Must()
	assert.Equal(t, `["601","usd"]`, w.overageCost(), "each price's line is rounded to the cent")
	w.update(sub, func() { sub.Prices = []string{"price_team"} })
	assert.Equal(t, `["601","usd"]`, w.overageCost(), "on a plan with no overage")

	w.closePeriod(sub)
	assert.Equal(t, `["0","usd"]`, w.overageCost(), "in the next period")
}

func TestOverageCostInATrialForPackagesAndForTiers(t *testing.T) {
	t.Parallel()
	shared := newSellingTenant(t)
	for want, edit := range map[string]func(*subscription, *fakestripe.Price){
		`["0","usd"]`: func(sub *subscription, _ *fakestripe.Price) {
			sub.Status, sub.TrialStart, sub.TrialEnd = "trialing", sub.PeriodStart.Unix(), sub.PeriodEnd.Unix()
		},
		`["600","usd"]`: func(_ *subscription, p *fakestripe.Price) { p.Amount, p.DivideBy = "200", 1000 },
		unknown:         func(_ *subscription, p *fakestripe.Price) { p.Tiered = true },
	} {
		w := shared.another(t)
		sub := w.stripe.Pay(link(w.checkout("scale")))
		w.update(sub, func() { w.stripe.Prices = newPrices(); edit(sub, w.stripe.Prices["price_run"]) })
		w.setLimit("execution", 5000).Must()
		w.consume(allowance + 2001).Must()
		assert.Equal(t, want, w.overageCost())
		w.pass(time.Minute)
		assert.Equal(t, want, w.overageCost())
	}
}
