//go:build long

package upgrade_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stripe/stripe-go/v85/webhook"

	"workspaced/internal/e2e/harness"
)

func TestMigration00030FillsInWhatThePreviousReleaseStoresOfASubscription(t *testing.T) {
	t.Parallel()
	env, _ := newStripeSubscription(t)
	u := startOld(t, env)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	u.db.Exec(`INSERT INTO stripe_customers (workspace_id, customer_id) VALUES ($1, 'cus_1')`, id)
	notifyOld := func() {
		payload := []byte(`{"type": "customer.subscription.updated", "data": {"object": {"customer": "cus_1"}}}`)
		signed := webhook.GenerateTestSignedPayload(&webhook.UnsignedPayload{Payload: payload, Secret: env["STRIPE_WEBHOOK_SECRET"]})
		u.old.Nobody().WithHeader("Stripe-Signature", signed.Header).Request(http.MethodPost, "/webhooks/stripe", payload).RequireStatus(http.StatusOK)
	}
	awaitDetails := func() {
		harness.Eventually(t, "the details", func() bool {
			u.db.Exec(`UPDATE billing_schedule SET due_at = now()`) // The next run would be a minute later.
			shown := owner.On(u.new.Endpoint).Must(`query($id: ID!) { workspace(id: $id) { subscription { price { id } cancelAt } } }`, vars{"id": id})
			return shown.Get("workspace.subscription.[price.id,cancelAt]").Raw == `["price_team",null]`
		})
	}
	notifyOld()
	u.startNew(env)
	awaitDetails()

	// As if the owner had since withdrawn a cancellation, and the event about that reached the previous release.
	u.db.Exec(`UPDATE subscriptions SET cancel_at = now() + interval '1 year'`)
	notifyOld()
	awaitDetails()
	assert.Equal(t, "team", owner.Must(`query($id: ID!) { workspace(id: $id) { plan { id } } }`, vars{"id": id}).Get("workspace.plan.id").String())
	assert.Equal(t, 1, u.db.Int(`SELECT count(*) FROM subscriptions JOIN stripe_customers USING (workspace_id) WHERE reading = stored_reading`),
		"otherwise the previous release would keep reading it")
}
