package billing_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/app"
	"workspaced/internal/devmode/fakestripe"
	"workspaced/internal/e2e/harness"
)

const withTax = "checkout: { tax: true, promotion_codes: true }\n"

func (s *standIn) lastCheckout() *fakestripe.Checkout {
	defer s.Lock()()
	return s.Checkouts[fmt.Sprint("cs_", len(s.Checkouts))]
}

func (w tenant) checkoutReturningTo(returnURL string) *harness.Response {
	return w.owner.Do(`mutation($id: ID!, $back: String) { opened: createCheckoutSession(input: {workspaceId: $id, planId: "team", returnUrl: $back}) { url } }`,
		harness.Vars{"id": w.id, "back": returnURL})
}

func TestTaxAndPromotionCodesCoverPlansPacksAndOveragesOwnInvoice(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	untaxed := link(w.checkout("scale"))
	w = w.onReplica(withPlans(t, withTax+sellingPlans))
	for _, open := range []func() *harness.Response{func() *harness.Response { return w.buy("small", nil) }, func() *harness.Response { return w.checkout("scale") }} {
		assert.NotEqual(t, untaxed, link(open()))
		form := w.stripe.lastCheckout().Form
		for _, name := range []string{"automatic_tax[enabled]", "tax_id_collection[enabled]", "allow_promotion_codes"} {
			assert.Equal(t, "true", form.Get(name), name)
		}
		assert.Equal(t, "required", form.Get("billing_address_collection"))
	}

	sub := w.subscribe("scale")
	w.setLimit("execution", 10).Must()
	w.consume(allowance + 7).Must()
	w.update(sub, func() { w.stripe.End(sub, w.stripe.Now(), false) })
	w.pass(time.Minute)
	w.pass(2 * time.Hour)
	assert.Equal(t, quantities{"price_run": 7}, w.stripe.Invoiced(sub.Customer))
	assert.True(t, w.stripe.OneOffs[0].Taxed)
	assert.Equal(t, "prod_price_run", w.stripe.callsTo(createInvoiceItem)[0].form.Get("price_data[product]"), "for its tax code")
}

func TestEarlierSubscriberIsTaxedOnlyWhereStripeHasTheirAddress(t *testing.T) {
	t.Parallel()
	shared := newSellingTenant(t)
	for i, hasAddress := range []bool{true, false} {
		w := shared.another(t)
		sub := w.subscribe("scale")
		w.setLimit("execution", 10).Must()
		w.stripe.Change(func() { w.stripe.Customers[sub.Customer].HasAddress = hasAddress })
		w = w.onReplica(withPlans(t, withTax+sellingPlans))
		w.consume(allowance + 7).Must()
		w.update(sub, func() { sub.Prices = sub.Prices[:1] })
		w.pass(time.Minute)
		w.changeTo("max", nil).Must()
		w.stripe.Change(func() {
			assert.Equal(t, []bool{hasAddress, hasAddress}, []bool{w.stripe.OneOffs[i].Taxed, sub.Invoices[1].Taxed})
		})
	}
}

func TestManagedPaymentsIsOffAlsoWhereStripeDoesNotKnowIt(t *testing.T) {
	t.Parallel()
	shared := newSellingTenant(t)
	for _, isOlderAccount := range []bool{false, true} {
		w := shared.another(t)
		w.stripe.Change(func() { w.stripe.PredatesManagedPayments = isOlderAccount })
		w.checkout("team").Must()
		assert.False(t, w.stripe.lastCheckout().SoldByLink)
		w.buy("small", nil).Must()
		assert.False(t, w.stripe.lastCheckout().SoldByLink)
	}

	shared.stripe.fail(createCheckout, refusal(http.StatusBadRequest, "", "Stripe Tax is not set up"))
	before := len(shared.stripe.callsTo(createCheckout))
	shared.checkout("team").RequireCode("UNAVAILABLE")
	assert.Len(t, shared.stripe.callsTo(createCheckout), before+1, "no other refusal leads to a session without the parameter")
}

func TestReturnURLMustBeOnAKnownOrigin(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t, func(c *app.Config) {
		c.Settings.CORSOrigins = []string{"https://app.example.com", "https://*.preview.example", "*"}
	})
	for _, bad := range []string{
		"", "*", "/settings", "//app.example.com", "http://app.example.com/", "https://app.example.com:8443/", "https://app.example.com.evil.example/",
		"https://app.example.com@evil.example/", "https://evil.example\\@app.example.com/", "https://user@app.example.com/", " https://app.example.com/",
		"https://app.example.com/\n", "javascript://app.example.com/", "https:app.example.com",
		"https://evil.example/.preview.example", "https://a.preview.example.evil.example/", "https://app.example.com/" + strings.Repeat("a", 2000),
	} {
		w.checkoutReturningTo(bad).RequireBadInput("returnUrl")
	}
	assert.Empty(t, w.stripe.callsTo(""))

	w.checkout("team").Must()
	for _, good := range []string{"https://APP.example.com:443/billing?id={CHECKOUT_SESSION_ID}#top", "https://a.preview.example/", w.server.URL + "/elsewhere"} {
		first := link(w.checkoutReturningTo(good))
		assert.Equal(t, first, link(w.checkoutReturningTo(good)), "a repeat gets the same checkout")
		form := w.stripe.lastCheckout().Form
		assert.Equal(t, []string{good, good}, []string{form.Get("success_url"), form.Get("cancel_url")})
		assert.Len(t, w.stripe.openLinks(), 1)
	}
}

func TestIncompleteSubscriptionGivesWayToANewCheckout(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	first := w.subscribe("team")
	w.update(first, func() { first.Status, first.Invoices[0].Status = "incomplete", "open" })

	mend := w.stripe.fail(fakestripe.VoidInvoice, refusal(http.StatusBadRequest, "", "A payment is under way"))
	w.checkout("scale").RequireCode("UNAVAILABLE")
	assert.Empty(t, w.stripe.openLinks(), "both could be paid")
	mend()

	w.subscribe("scale")
	assert.Equal(t, "scale", w.plan())
	w.stripe.Change(func() {
		assert.Equal(t, []string{"incomplete_expired", "void"}, []string{first.Status, first.Invoices[0].Status})
	})
}

func TestRenamingAWorkspaceRenamesItsCustomerUnlessThatWasEdited(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	customer := w.subscribe("team").Customer
	rename := func(names ...string) (atStripe string) {
		for _, name := range names {
			w.owner.Must(`mutation($id: ID!, $name: String) { updateWorkspace(input: {workspaceId: $id, name: $name}) { __typename } }`,
				harness.Vars{"id": w.id, "name": name})
		}
		w.awaitJobs("rename_customer")
		w.stripe.Change(func() { atStripe = w.stripe.Customers[customer].Name })
		return atStripe
	}
	assert.Equal(t, "Third", rename("Second", "Third"))
	assert.Equal(t, "Fourth", rename("Fourth"))
	w.stripe.Change(func() { w.stripe.Customers[customer].Name = "Legal Name Ltd" })
	assert.Equal(t, "Legal Name Ltd", rename("Fifth"))
}

func TestKeysReadTheSubscription(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	w.subscribe("team")
	for _, key := range []*harness.Client{w.server.Service(), w.server.Operator()} {
		assert.Equal(t, "active", w.as(key).subscription().Get("status").String())
	}
}
