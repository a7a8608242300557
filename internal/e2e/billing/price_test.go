package billing_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/devmode/fakestripe"
	"workspaced/internal/e2e/harness"
)

func (w tenant) planCard(id string) gjson.Result {
	w.t.Helper()
	return w.owner.Must(`{ plans { id prices { id amount currency interval intervalCount } limits { overagePrice { amount } } } }`, nil).
		Get(`plans.#(id=="` + id + `")`)
}

// readPrices waits for the reading at start-up, which would otherwise race with this one.
func (w tenant) readPrices(edit func()) {
	w.t.Helper()
	harness.Eventually(w.t, "the prices", func() bool { return w.planCard("max").Get("prices").IsArray() })
	w.stripe.Change(edit)
	require.NoError(w.t, w.server.App.Billing.Prices.Read(w.t.Context()))
}

func TestPlansShowStripesPricesInTheCurrencysSmallestUnit(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	w.readPrices(func() {})
	assert.JSONEq(t, `[
		{"id": "price_seat", "amount": "800", "currency": "usd", "interval": "month", "intervalCount": 1},
		{"id": "price_seat_yearly", "amount": "8000", "currency": "usd", "interval": "year", "intervalCount": 1}
	]`, w.planCard("team").Get("prices").Raw)
	assert.Equal(t, `["500","jpy"]`, w.planCard("basic").Get("prices.0.[amount,currency]").Raw)
	assert.Equal(t, `[]`, w.planCard("free").Get("prices").Raw)
	assert.JSONEq(t, `[{"amount":"0.25"},{"amount":"3"},null]`, w.planCard("scale").Get("limits.#.overagePrice").Raw)

	w.readPrices(func() { w.stripe.Prices["price_run"].Tiered, w.stripe.Prices["price_byte"].DivideBy = true, 1000 })
	assert.JSONEq(t, `[{"amount":null},{"amount":"0.003"},null]`, w.planCard("scale").Get("limits.#.overagePrice").Raw)
}

func TestStripeBeingDownFailsNeitherStartUpNorAQuery(t *testing.T) {
	t.Parallel()
	first := newRevenueTenant(t)
	first.readPrices(func() {})
	mend := first.stripe.fail(getPrice, outage)
	require.Error(t, first.server.App.Billing.Prices.Read(t.Context()))
	assert.Len(t, first.planCard("team").Get("prices").Array(), 2, "the last reading stays")

	w := first.onReplica()
	harness.Eventually(t, "a warning", func() bool { return w.server.Logs.Contains(`"task":"read_prices"`) })
	assert.Equal(t, `[null,null]`, w.planCard("scale").Get("[prices,limits.0.overagePrice]").Raw)
	mend()
	harness.Eventually(t, "the prices", func() bool { return w.planCard("scale").Get("prices").IsArray() })
}

func TestBadPriceIsLoggedOnceWithItsPlanAndNotShown(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	s := w.stripe
	for _, c := range []struct {
		plan, price, problem string
		edit                 func()
	}{
		{"team", "price_seat", "Stripe has no such price", func() { delete(s.Prices, "price_seat") }},
		{"team", "price_seat", "it is archived", func() { s.Prices["price_seat"].Archived = true }},
		{"team", "price_seat", "it is not recurring", func() { s.Prices["price_seat"].Interval = "" }},
		{"team", "price_seat", "it is metered, and must be licensed", func() { s.Prices["price_seat"].Meter = "mtr_runs" }},
		{"scale", "price_run", "it is licensed, and must be metered", func() { s.Prices["price_run"].Meter = "" }},
		{"scale", "price_run", "its interval", func() { s.Prices["price_run"].Interval = "year" }},
		{"scale", "price_run", "its currency", func() { s.Prices["price_run"].Currency = "eur" }},
		{"scale", "price_run", "its meter does not sum", func() { s.Meters["mtr_runs"].Formula = "count" }},
		{"scale", "price_run", "its meter takes pre-aggregated", func() { s.Meters["mtr_runs"].Window = "hour" }},
		{"scale", "price_run", "its meter is not active", func() { s.Meters["mtr_runs"].Inactive = true }},
		{"scale", "price_byte", "it shares its meter", func() { s.Prices["price_byte"].Meter = "mtr_runs" }},
	} {
		w.readPrices(func() { s.Prices, s.Meters = newPrices(), newMeters(); c.edit() })
		w.readPrices(func() {})
		assert.Equal(t, 1, strings.Count(w.server.Logs.String(), `"plan":"`+c.plan+`","price":"`+c.price+`","problem":"`+c.problem), c.problem)
		if c.plan == "team" {
			assert.Equal(t, `["price_seat_yearly"]`, w.planCard("team").Get("prices.#.id").Raw, c.problem)
		} else {
			assert.Len(t, w.planCard("scale").Get("limits.#.overagePrice.amount").Array(), 1, c.problem)
			w.checkout("scale").RequireCode("UNAVAILABLE")
		}
	}
	s.Change(func() { s.Prices = newPrices() })
	w.checkout("scale").Must()
}

func TestKeyThatCannotReadPricesStillSellsFlatPlans(t *testing.T) {
	t.Parallel()
	first := newRevenueTenant(t)
	first.stripe.fail(getPrice, refusal(http.StatusForbidden, "", "The key lacks the permission"))
	w := first.onReplica()
	w.subscribe("basic")
	assert.Equal(t, "basic", w.plan())
	harness.Eventually(t, "a warning", func() bool { return w.server.Logs.Contains("The key lacks the permission") })
}

func TestCheckoutBuysTheChosenPriceForEachMemberAndMeteredItemsWithoutAQuantity(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	lastItems := func() []map[string]string {
		calls := w.stripe.callsTo(createCheckout)
		return fakestripe.ItemsIn(calls[len(calls)-1].form, "line_items")
	}
	w.checkoutAt("team", "price_scale").RequireBadInput("priceId")
	w.checkout("scale").Must()
	assert.Equal(t, []map[string]string{{"price": "price_scale", "quantity": "1"}, {"price": "price_run"}, {"price": "price_byte"}}, lastItems())

	alone := link(w.checkoutAt("team", "price_seat_yearly"))
	w.owner.AddMember(w.id, "member@example.com", "MEMBER")
	w.owner.Invite(w.id, "pending@example.com", "MEMBER")
	together := link(w.checkoutAt("team", "price_seat_yearly"))
	assert.NotEqual(t, alone, together)
	assert.Equal(t, together, link(w.checkoutAt("team", "price_seat_yearly")))
	assert.Equal(t, []map[string]string{{"price": "price_seat_yearly", "quantity": "2"}}, lastItems())
}
