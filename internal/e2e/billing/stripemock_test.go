package billing_test

import (
	"io"
	"maps"
	"net/http"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/devmode/fakestripe"
	"workspaced/internal/e2e/harness"
)

// exerciseRevenue makes each kind of request about seats and overage.
func exerciseRevenue(t *testing.T) *standIn {
	t.Helper()
	w, sub := newOverageTenant(t, 100)
	w.consume(allowance + 5).Must()
	w.pass(time.Minute)
	w.stripe.Change(func() { sub.IsClassic = true })
	w.pass(time.Minute)
	w.interrupt(updateSubscription, func() *harness.Response { return w.changeTo("team", "price_seat_yearly") }, func() { w.consume(1).Must() }).Must()
	w.owner.AddMember(w.id, "member@example.com", "MEMBER")
	mend := w.stripe.loseAnswers(createInvoiceItem)
	w.passFailing(10 * time.Minute)
	mend()
	w.pass(25 * time.Hour)
	w.delete()
	w.awaitCancellation(sub)
	return w.stripe
}

// exerciseSelling makes each kind of request about tax, trials, packs, and changes that wait or fail.
func exerciseSelling(t *testing.T) *standIn {
	t.Helper()
	w := newSellingTenant(t, withPlans(t, withTax+sellingPlans))
	w.deliver(w.stripe.about(completed, w.stripe.PayOnce(link(w.buy("small", nil)), "succeeded"), func() {}))
	sub := w.subscribe("starter")
	w.stripe.Change(func() { sub.NeedsConfirmation, sub.Taxed = true, false })
	w.changeTo("scale", nil).RequireBadInput("planId")
	w.stripe.Change(func() { sub.NeedsConfirmation, sub.Discount = false, "di_1" })
	w.changeTo("max", nil).Must()
	w.setLimit("execution", 10).Must()
	w.consume(105_007).Must()
	w.changeTo("team", "price_seat_yearly").Must()
	w.changeTo("max", nil).Must()
	w.update(sub, func() { sub.Status = "canceled" })
	w.pass(time.Minute)
	require.NotEmpty(t, w.stripe.callsTo(createInvoiceItem))
	return w.stripe
}

// stripe-mock checks requests against Stripe's OpenAPI description, and answers with fixed samples.
func TestAgainstStripeMock(t *testing.T) {
	t.Parallel()
	addr := harness.FreeAddr(t)
	mock := harness.Start(t, exec.Command(harness.Tool(t, "stripe-mock"), "-http-addr", addr, "-https-addr", harness.FreeAddr(t)))
	mock.AwaitPort(addr)
	mockURL := "http://" + addr

	replay := func(t *testing.T, c call) (int, string) {
		t.Helper()
		request, err := http.NewRequest(c.method, mockURL+c.uri, strings.NewReader(c.body))
		require.NoError(t, err)
		request.Header = c.header
		response, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		return response.StatusCode, string(body)
	}

	t.Run("it accepts every kind of request", func(t *testing.T) {
		w := newStripeTenant(t)
		w.checkout("team").Must()
		sub := w.subscribe("scale")
		w.stripe.AddSubscription(sub.Customer, "price_team") // makes the list page
		w.portal().Must()
		w.stripe.setEmail(sub.Customer, "payer@example.com")
		w.remove(w.owner.AddMember(w.id, "payer@example.com", "OWNER"))
		w.delete()
		w.awaitCancellation(sub)
		brief := w.another(t)
		brief.interrupt(createCustomer, brief.portal, brief.delete).RequireCode("NOT_FOUND")

		metered := exerciseRevenue(t)

		seen := map[string]bool{}
		for _, c := range slices.Concat(w.stripe.callsTo(""), metered.callsTo(""), metered.callsTo(getPrice), metered.callsTo(getMeter), exerciseSelling(t).callsTo("")) {
			status, body := replay(t, c)
			assert.Equal(t, http.StatusOK, status, "%s %s: %s", c.route, c.body, body)
			assert.Equal(t, stripe.APIVersion, c.header.Get("Stripe-Version"))
			seen[c.route] = true
		}
		assert.ElementsMatch(t, fakestripe.Routes(), slices.Collect(maps.Keys(seen)))

		misspelt := w.stripe.callsTo(createPortal)[0]
		misspelt.body = strings.Replace(misspelt.body, "return_url", "retrun_url", 1)
		status, _ := replay(t, misspelt)
		assert.Equal(t, http.StatusBadRequest, status, "the mock must be able to refuse")
	})

	t.Run("its answers are understood", func(t *testing.T) {
		w := newTenant(t, withPlans(t, sellingPlans), withStripe(mockURL))
		assert.Regexp(t, `^https://`, link(w.buy("small", nil)))
		assert.Regexp(t, `^https://`, link(w.portal()))
		require.NoError(t, w.server.App.Billing.Prices.Read(t.Context()))
		// The sample price is for a package, so a unit costs a fraction.
		assert.Regexp(t, `^0\.\d+$`, w.owner.Must(`{ plans { prices { amount } } }`, nil).Get("plans.1.prices.0.amount").String())

		// To the mock, every customer has its sample subscription.
		w.checkout("team").RequireBadInput("planId")
		first := w.audited("subscription.changed")
		require.NotEmpty(t, first)
		sample := first[len(first)-1].Get("details.after")
		assert.Equal(t, "active", sample.Get("status").String())
		assert.Regexp(t, `^price_`, sample.Get("stripePriceId").String())
		assert.True(t, sample.Get("periodStart").Time().After(time.Unix(0, 0)), sample.Raw)
		assert.True(t, sample.Get("periodEnd").Time().After(time.Unix(0, 0)), sample.Raw)
	})
}
