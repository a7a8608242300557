package billing_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

func (w tenant) awaitCancellation(sub *subscription) {
	w.t.Helper()
	harness.Eventually(w.t, "the cancellation", func() bool { return w.stripe.statusOf(sub) == "canceled" })
}

func TestDeletionCancelsTheSubscriptionOnceStripeIsBack(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub, neighbours := w.subscribe("team"), w.another(t).subscribe("team")
	mend := w.stripe.fail(cancelSubscription, outage)

	w.delete()
	harness.Eventually(t, "a failed attempt", func() bool { return w.server.Logs.Contains("Stripe is down") })
	assert.Equal(t, "active", w.stripe.statusOf(sub))

	mend()
	w.awaitCancellation(sub)
	w.deliver(w.stripe.EventAbout(sub))
	assert.Equal(t, "active", w.stripe.statusOf(neighbours))
	assert.Contains(t, w.stripe.existingCustomers(), sub.Customer, "the invoices stay")
}

func TestDeletionClosesTheOpenCheckout(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	w.checkout("team").Must()
	w.delete()
	harness.Eventually(t, "the link to expire", func() bool { return len(w.stripe.openLinks()) == 0 })
}

func TestCheckoutPaidAfterDeletionIsCancelled(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	opened := link(w.checkout("team"))
	w.stripe.fail(expireCheckout, outage)
	w.delete()
	w.awaitCancellation(w.stripe.Pay(opened))
}

func TestSubscriptionReportedLongAfterDeletionIsCancelled(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	first := w.subscribe("team")
	w.delete()
	w.awaitCancellation(first)

	late := w.stripe.AddSubscription(first.Customer, "price_team")
	w.deliver(w.stripe.EventAbout(late))
	w.awaitCancellation(late)
}

func TestDeletionDuringCheckoutLeavesNothingToPay(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for _, route := range []string{createCustomer, listSubscriptions, createCheckout} {
		w := shared.another(t)
		w.interrupt(route, func() *harness.Response { return w.checkout("team") }, w.delete).RequireCode("NOT_FOUND")
		assert.Empty(t, w.stripe.openLinks(), route)
	}
	assert.NotContains(t, shared.stripe.existingCustomers(), "cus_1", "it was never tied to a workspace")
}

func TestCancellationWaitsForAServerThatHasKeys(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")
	w.server.Stop()
	keyless := w.onReplica(func(c *app.Config) { c.Settings.StripeSecretKey, c.Settings.StripeWebhookSecret = "", "" })
	keyless.delete()
	harness.Eventually(t, "a warning", func() bool {
		return keyless.server.Logs.Contains("has a Stripe customer, but STRIPE_SECRET_KEY is not set")
	})
	keyless.server.Stop()

	w.onReplica().awaitCancellation(sub)
}
