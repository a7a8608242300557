package billing_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/devmode/fakestripe"
	"workspaced/internal/e2e/harness"
)

func (w tenant) buy(packID string, returnURL any) *harness.Response {
	return w.owner.Do(`mutation($id: ID!, $pack: ID!, $back: String) {
		opened: createCreditCheckoutSession(input: {workspaceId: $id, packId: $pack, returnUrl: $back}) { url } }`,
		harness.Vars{"id": w.id, "pack": packID, "back": returnURL})
}

// creditsLeft lists what is left of each credit.
func (w tenant) creditsLeft() string {
	w.t.Helper()
	return w.read("credits { nodes { remaining } }").Get("credits.nodes.#.remaining").Raw
}

// about edits a purchase at Stripe, and returns an event about its checkout, or about its charge.
func (s *standIn) about(eventType string, paid *fakestripe.Checkout, edit func()) (payload []byte) {
	s.Change(func() {
		edit()
		if payload = event(eventType, paid.Object()); strings.HasPrefix(eventType, "charge.") {
			payload = event(eventType, paid.Charge())
		}
	})
	return payload
}

const completed = "checkout.session.completed"

func TestPackIsGrantedOnceOnTheTermsThatItWasSoldOn(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	require.NoError(t, w.server.App.Billing.Prices.Read(t.Context()))
	assert.JSONEq(t, `[
		{"id": "small", "eventType": "execution", "quantity": 5000, "validDays": 365, "price": {"amount": "1500", "currency": "usd"}},
		{"id": "exports", "eventType": "export", "quantity": 5, "validDays": null, "price": null}
	]`, w.owner.Must(`{ creditPacks { id eventType quantity validDays price { amount currency } } }`, nil).Get("creditPacks").Raw)
	assert.Regexp(t, `cannot be sold.*"credit_pack":"exports"`, w.server.Logs.String())

	opened := link(w.buy("small", nil))
	w.pass(5 * time.Minute)
	assert.Equal(t, `[]`, w.creditsLeft(), "opening a checkout buys nothing")

	payload := w.stripe.about(completed, w.stripe.PayOnce(opened, "succeeded"), func() {})
	changed := withPlans(t, strings.Replace(sellingPlans, "5000", "1", 1))
	replicas := []tenant{w.onReplica(changed), w.onReplica(changed)}
	for _, delivered := range harness.Concurrently(6, func(i int) *harness.Response { return replicas[i%2].post(payload) }) {
		requireAccepted(t, delivered)
	}
	w.pass(day)
	assert.Equal(t, `[5000]`, w.creditsLeft())
	credit := w.read("credits { nodes { note createdAt expiresAt } }").Get("credits.nodes.0")
	assert.Equal(t, "Small pack", credit.Get("note").String())
	assert.Equal(t, credit.Get("createdAt").Time().AddDate(0, 0, 365), credit.Get("expiresAt").Time())
	assert.Len(t, w.audited("credit.granted"), 1)
	w.consume(5010).Must()
}

func TestPackFollowsItsPaymentWithOrWithoutEvents(t *testing.T) {
	t.Parallel()
	shared := newSellingTenant(t)
	type checkout = *fakestripe.Checkout
	for name, c := range map[string]struct {
		payment, event string
		edit           func(checkout)
		before, after  string
	}{
		"a debit clears": {"processing", "checkout.session.async_payment_succeeded", func(c checkout) { c.Payment = "succeeded" }, `[]`, `[5000]`},
		"a debit fails":  {"processing", "checkout.session.async_payment_failed", func(c checkout) { c.Payment = "requires_payment_method" }, `[]`, `[]`},
		"a refund":       {"succeeded", "charge.refunded", func(c checkout) { c.Refunded = true }, `[5000]`, `[0]`},
		"a dispute":      {"succeeded", "charge.dispute.created", func(c checkout) { c.Disputed = true }, `[5000]`, `[0]`},
		"a refund first": {"processing", "charge.refunded", func(c checkout) { c.Payment, c.Refunded = "succeeded", true }, `[]`, `[]`},
	} {
		for _, eventsArrive := range []bool{true, false} {
			w := shared.another(t)
			paid := w.stripe.PayOnce(link(w.buy("small", nil)), c.payment)
			notice := func(payload []byte) {
				if eventsArrive {
					w.deliver(payload)
				} else {
					w.pass(3 * day)
				}
			}
			first := w.stripe.about(completed, paid, func() {})
			notice(first)
			assert.Equal(t, c.before, w.creditsLeft(), name)
			notice(w.stripe.about(c.event, paid, func() { c.edit(paid) }))
			assert.Equal(t, c.after, w.creditsLeft(), name)
			w.deliver(first)
			assert.Equal(t, c.after, w.creditsLeft(), "after a late event: "+name)
		}
	}
}

func TestRefundRevokesOnlyWhatIsLeft(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	paid := w.stripe.PayOnce(link(w.buy("small", nil)), "succeeded")
	w.deliver(w.stripe.about(completed, paid, func() {}))
	w.consume(110).Must()
	w.deliver(w.stripe.about("charge.refunded", paid, func() { paid.Refunded = true }))
	assert.EqualValues(t, 4900, w.audited("credit.revoked")[0].Get("details.before.remaining").Int())
	w.consume(1).RequireCode("QUOTA_EXCEEDED")
}

func TestPackLinkEndsWithItsOwnerAndALatePaymentIsReported(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	leaver := w.owner.AddMember(w.id, "second@example.com", "OWNER")
	w.as(leaver.Client).buy("small", nil).Must()
	kept := link(w.buy("small", nil))
	w.owner.RemoveMember(w.id, leaver.MembershipID)
	w.awaitJobs("move_customer_address")
	w.pass(0)
	assert.Equal(t, []string{kept}, w.stripe.openLinks())

	paid := w.stripe.PayOnce(kept, "processing")
	w.buy("small", nil).Must()
	w.delete()
	w.awaitJobs("cancel_subscription")
	w.pass(time.Minute)
	assert.Empty(t, w.stripe.openLinks())
	assert.Empty(t, w.discrepancies())
	w.stripe.Change(func() { paid.Payment = "succeeded" })
	w.pass(day)
	require.Len(t, w.discrepancies(), 1)
	assert.Equal(t, `["unfulfilled","`+paid.ID+`",5000]`, w.discrepancies()[0].Get("[kind,stripeCheckoutSessionId,expected]").Raw)
}

func TestPackIsRefusedWhereItCannotApply(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	for _, packID := range []string{"absent", "", "sm\x00all", "exports"} {
		w.buy(packID, nil).RequireBadInput("packId")
	}
	w.buy("small", "https://elsewhere.example/").RequireBadInput("returnUrl")
	assert.Empty(t, w.stripe.callsTo(""))

	for range 20 {
		w.buy("small", nil).Must()
	}
	w.buy("small", nil).RequireCode("QUOTA_EXCEEDED")
	assert.Len(t, w.stripe.openLinks(), 20)
	w.pass(2 * time.Hour)
	w.buy("small", nil).Must()
}
