package billing_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

// Helpers for the tests of prices, seats and overage.

const (
	day       = 24 * time.Hour
	allowance = 100

	revenuePlans = `default: free
plans:
  - id: free
    name: Free
    limits: { execution: 10 }
  - id: basic
    name: Basic
    stripe_price: price_basic
  - id: team
    name: Team
    stripe_price: [price_seat, price_seat_yearly]
    per_seat: true
  - id: scale
    name: Scale
    stripe_price: price_scale
    limits: { execution: 100, storage: 0, export: 5 }
    overage: { execution: price_run, storage: price_byte }
  - id: max
    name: Max
    stripe_price: price_max
    limits: { execution: 100, storage: 0 }
    overage: { execution: price_cheap_run, storage: price_byte }
`
)

type quantities = map[string]int64

// newRevenueTenant shares its clock with Stripe. Its background tasks run only when the test lets time pass.
func newRevenueTenant(t *testing.T, options ...harness.Option) tenant {
	t.Helper()
	stripe := newStandIn(t)
	onDemand := func(c *app.Config) { c.BillingPoll = day }
	w := newTenant(t, append([]harness.Option{withPlans(t, revenuePlans), withStripe(stripe.URL), onDemand}, options...)...)
	w.stripe = stripe
	stripe.Change(func() { stripe.Now, stripe.FollowsClock = w.server.Clock.Now, true })
	return w
}

// newOverageTenant subscribes to the plan scale, and allows some overage of executions.
func newOverageTenant(t *testing.T, limit int64, options ...harness.Option) (tenant, *subscription) {
	t.Helper()
	w := newRevenueTenant(t, options...)
	sub := w.subscribe("scale")
	w.setLimit("execution", limit).Must()
	return w, sub
}

func (w tenant) setLimit(eventType string, limit int64) *harness.Response {
	return w.owner.Do(`mutation($id: ID!, $type: String!, $limit: Int64!) {
		set: setOverageLimit(input: {workspaceId: $id, eventType: $type, limit: $limit}) { workspace { quotas { overageLimit } } } }`,
		harness.Vars{"id": w.id, "type": eventType, "limit": limit})
}

// changeTo takes a price's ID, or nil.
func (w tenant) changeTo(planID string, priceID any) *harness.Response {
	return w.owner.Do(`mutation($id: ID!, $plan: ID!, $price: ID) {
		changed: changeSubscription(input: {workspaceId: $id, planId: $plan, priceId: $price}) { workspace { plan { id } subscription { priceId seats } } } }`,
		harness.Vars{"id": w.id, "plan": planID, "price": priceID})
}

func (w tenant) checkoutAt(planID, priceID string) *harness.Response {
	return w.owner.Do(`mutation($id: ID!, $plan: ID!, $price: ID) { opened: createCheckoutSession(input: {workspaceId: $id, planId: $plan, priceId: $price}) { url } }`,
		harness.Vars{"id": w.id, "plan": planID, "price": priceID})
}

func (w tenant) consume(quantity int64) *harness.Response {
	return w.owner.Do(`mutation($id: ID!, $n: Int64!) { consumeUsage(input: {workspaceId: $id, event: {eventType: "execution", quantity: $n}}) { duplicate } }`,
		harness.Vars{"id": w.id, "n": quantity})
}

func (w tenant) record(eventType string, quantity int64) {
	w.t.Helper()
	w.owner.Must(`mutation($id: ID!, $type: String!, $n: Int64!) { recordUsage(input: {workspaceId: $id, events: [{eventType: $type, quantity: $n}]}) { recorded } }`,
		harness.Vars{"id": w.id, "type": eventType, "n": quantity})
}

// quota is the one for executions.
func (w tenant) quota() gjson.Result {
	w.t.Helper()
	return w.read("quotas { used overage overageLimit }").Get("quotas.0")
}

func (w tenant) sync(ctx context.Context) error { return w.server.App.Billing.Sync(ctx) }

// pass moves the clock, and then runs the background tasks that are due.
func (w tenant) pass(d time.Duration) {
	w.t.Helper()
	w.server.Clock.Advance(d)
	require.NoError(w.t, w.sync(w.t.Context()))
}

func (w tenant) passFailing(d time.Duration) {
	w.t.Helper()
	w.server.Clock.Advance(d)
	require.Error(w.t, w.sync(w.t.Context()))
}

func (w tenant) periodEnd(sub *subscription) (end time.Time) {
	w.stripe.Change(func() { end = sub.PeriodEnd })
	return end
}

// closePeriod moves to where the current period's invoice is final, and returns all usage invoiced so far.
func (w tenant) closePeriod(sub *subscription) quantities {
	w.t.Helper()
	w.server.Clock.Set(w.periodEnd(sub))
	w.pass(2 * time.Hour)
	w.deliver(w.stripe.EventAbout(sub))
	return w.stripe.Invoiced(sub.Customer)
}

// killDuring stops the background tasks once Stripe has carried out a call, so that they store nothing more.
// It reports whether there was such a call.
func (w tenant) killDuring(route string) (killed bool) {
	w.t.Helper()
	ctx, kill := context.WithCancel(w.t.Context())
	defer kill()
	held, done := w.stripe.holdNext(route), make(chan struct{})
	go func() {
		defer close(done)
		_ = w.sync(ctx) // It fails if it is killed, and in an outage.
	}()
	select {
	case <-held.reached:
		kill()
		<-done
		killed = true
	case <-done:
	}
	close(held.released)
	harness.Eventually(w.t, "Stripe to finish the call", func() (idle bool) {
		w.stripe.Change(func() {
			delete(w.stripe.holds, route)
			idle = true
			for _, n := range w.stripe.metering {
				idle = idle && n == 0
			}
		})
		return idle
	})
	return killed
}

// discrepancies returns what the operator has been told, oldest first.
func (w tenant) discrepancies() (found []gjson.Result) {
	for _, details := range w.server.DB.Strings(`SELECT details::text FROM billing_discrepancies WHERE workspace_id = $1 ORDER BY reported_at`, w.id) {
		found = append(found, gjson.Parse(details))
	}
	return found
}
