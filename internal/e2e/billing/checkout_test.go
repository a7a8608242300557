package billing_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/devmode/fakestripe"
	"workspaced/internal/e2e/harness"
)

func TestOwnerSubscribesThroughCheckout(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	neighbour := w.another(t)

	opened := link(w.checkout("team"))
	back := w.server.URL + "/workspaces/" + w.id + "/settings"
	assert.Equal(t, url.Values{"name": {"Acme"}, "metadata[workspace_id]": {w.id}}, w.stripe.callsTo(createCustomer)[0].form)
	assert.Equal(t, url.Values{
		"mode": {"subscription"}, "customer": {"cus_1"}, "client_reference_id": {w.id},
		"line_items[0][price]": {"price_team"}, "line_items[0][quantity]": {"1"},
		"metadata[price]": {"price_team"}, "subscription_data[metadata][workspace_id]": {w.id},
		"success_url": {back + "?paid=plan"}, "cancel_url": {back}, "managed_payments[enabled]": {"false"},
	}, w.stripe.callsTo(createCheckout)[0].form)
	assert.Equal(t, "free", w.plan(), "opening a checkout buys nothing")

	sub := w.stripe.Pay(opened)
	w.deliver(event("checkout.session.completed", object{"object": "checkout.session", "customer": sub.Customer}))
	assert.Equal(t, "team", w.plan())
	assert.JSONEq(t, `{"status": "active", "plan": {"id": "team"}, "cancelAtPeriodEnd": false, "periodEnd": "`+sub.PeriodEnd.Format(time.RFC3339)+`"}`,
		w.subscription().Raw)
	assert.Equal(t, "free", neighbour.plan())
	assert.Equal(t, "null", neighbour.subscription().Raw)

	assert.Equal(t, w.stripe.URL+"/portal/cus_1", link(w.portal()))
	assert.Equal(t, back, w.stripe.callsTo(createPortal)[0].form.Get("return_url"))
	assert.Equal(t, w.stripe.URL+"/portal/cus_2", link(neighbour.portal()), "each workspace has a customer of its own")
}

func TestOnlySignedInOwnersManageBilling(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	for name, c := range map[string]struct {
		caller *harness.Client
		code   string
	}{
		"admin":         {w.owner.AddMember(w.id, "admin@example.com", "ADMIN").Client, "FORBIDDEN"},
		"member":        {w.owner.AddMember(w.id, "member@example.com", "MEMBER").Client, "FORBIDDEN"},
		"owner's token": {w.owner.CreateToken(w.id, "OWNER").Client, "FORBIDDEN"},
		"service key":   {w.server.Service(), "FORBIDDEN"},
		"stranger":      {w.server.User("stranger@example.com"), "NOT_FOUND"},
		"nobody":        {w.server.Nobody(), "UNAUTHENTICATED"},
	} {
		assert.Equal(t, c.code, w.as(c.caller).checkout("team").Code(), name)
		assert.Equal(t, c.code, w.as(c.caller).portal().Code(), name)
	}
	assert.Empty(t, w.stripe.callsTo(""))
}

func TestCheckoutRefusesPlanThatIsNotForSale(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	for _, planID := range []string{"free", "partner", "absent", "", "te\x00am"} {
		w.checkout(planID).RequireBadInput("planId")
	}
	assert.Empty(t, w.stripe.callsTo(""))
	assert.Equal(t, `[false,true,true,false]`, w.owner.Must(`{ plans { purchasable } }`, nil).Get("plans.#.purchasable").Raw)
}

func TestClicksOnTwoReplicasShareOneCustomerAndOneLink(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	replicas := []tenant{w, w.onReplica()}

	clicks := harness.Concurrently(8, func(i int) *harness.Response { return replicas[i%2].checkout("team") })
	for _, click := range clicks {
		assert.Equal(t, []string{link(click)}, w.stripe.openLinks())
	}
	assert.Len(t, w.stripe.existingCustomers(), 1)
}

func TestSecondClickWaitsForTheCustomerOfTheFirst(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	w.server.Clock.Set(time.Now().Truncate(time.Hour)) // Both clicks fall into the life of one idempotency key.

	second := make(chan *harness.Response, 1)
	first := w.interrupt(createCustomer, w.portal, func() {
		go func() { second <- w.portal() }()
		harness.Eventually(t, "the second click to reach Stripe", func() bool { return len(w.stripe.callsTo(createCustomer)) > 1 })
	})
	assert.Equal(t, link(first), link(<-second))
	assert.Equal(t, []string{"cus_1"}, w.stripe.existingCustomers())
	assert.Empty(t, w.stripe.callsTo(deleteCustomer))
}

func TestCustomerThatLosesARaceIsDeleted(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	var fast string
	slow := w.interrupt(createCustomer, w.portal, func() {
		w.server.Clock.Advance(time.Hour) // The second click gets another idempotency key.
		fast = link(w.portal())
	})
	assert.Equal(t, fast, link(slow))
	assert.Equal(t, []string{"cus_2"}, w.stripe.existingCustomers())
}

func TestOnlyOneOfManyTabsCanBePaid(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	replicas, planIDs := []tenant{w, w.onReplica()}, []string{"team", "team", "scale", "scale", "team", "scale"}

	paid := 0
	for _, tab := range harness.Concurrently(len(planIDs), func(i int) *harness.Response { return replicas[i%2].checkout(planIDs[i]) }) {
		if w.stripe.Pay(link(tab)) != nil {
			paid++
		}
	}
	assert.Equal(t, 1, paid)
}

func TestChoosingAnotherPlanClosesTheEarlierLink(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	team, scale := link(w.checkout("team")), link(w.checkout("scale"))
	assert.Nil(t, w.stripe.Pay(team))
	w.deliver(w.stripe.EventAbout(w.stripe.Pay(scale)))
	assert.Equal(t, "scale", w.plan())
}

func TestOvertakenCheckoutClosesTheOneThatOvertookIt(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	slow := w.interrupt(createCheckout, func() *harness.Response { return w.checkout("team") }, func() { w.checkout("scale").Must() })
	assert.Equal(t, []string{link(slow)}, w.stripe.openLinks())
}

func TestLinkAboutToExpireIsReplaced(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	old := link(w.checkout("team"))
	w.server.Clock.Advance(23*time.Hour + 30*time.Minute)
	fresh := link(w.checkout("team"))
	assert.NotEqual(t, old, fresh)
	assert.Equal(t, []string{fresh}, w.stripe.openLinks())
}

func TestCheckoutIsRefusedAfterPaymentEvenBeforeItsEvent(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	w.stripe.Pay(link(w.checkout("team")))

	assert.Contains(t, w.checkout("scale").RequireBadInput("planId").Message, "billing portal")
	assert.Empty(t, w.stripe.openLinks())
	assert.Equal(t, "team", w.plan())
}

func TestPaymentWhileAnotherTabOpensIsNoticed(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	first := link(w.checkout("team"))
	w.interrupt(getCheckout, func() *harness.Response { return w.checkout("scale") }, func() {
		require.NotNil(t, w.stripe.Pay(first))
	}).RequireBadInput("planId")
	assert.Empty(t, w.stripe.openLinks())
}

func TestNoSecondLinkWhileTheFirstCannotBeClosed(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	first := link(w.checkout("team"))
	w.stripe.fail(expireCheckout, outage)
	w.checkout("scale").RequireCode("UNAVAILABLE")
	assert.Equal(t, []string{first}, w.stripe.openLinks())
}

func TestOwnerRemovedDuringTheCallGetsNoLink(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	for route, request := range map[string]func(tenant) *harness.Response{
		createCheckout: func(w tenant) *harness.Response { return w.checkout("team") },
		createPortal:   tenant.portal,
	} {
		leaver := w.owner.AddMember(w.id, "second@example.com", "OWNER")
		w.interrupt(route, func() *harness.Response { return request(w.as(leaver.Client)) }, func() {
			w.owner.RemoveMember(w.id, leaver.MembershipID)
		}).RequireCode("NOT_FOUND")
	}
	assert.Empty(t, w.stripe.openLinks())
}

func TestStripeFailureIsUnavailableAndARetryWorks(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for _, route := range []string{createCustomer, listSubscriptions, createCheckout} {
		w := shared.another(t)
		mend := w.stripe.fail(route, outage)
		assert.Contains(t, w.checkout("team").RequireCode("UNAVAILABLE").Message, "Stripe cannot be reached", route)
		mend()
		w.checkout("team").Must()
	}

	shared.stripe.fail(createPortal, refusal(http.StatusBadRequest, "", "No portal configuration"))
	message := shared.portal().RequireCode("UNAVAILABLE").Message
	assert.Contains(t, message, "Stripe refused to open the billing portal")
	assert.NotContains(t, message, "No portal configuration")
	assert.Contains(t, shared.server.Logs.String(), "No portal configuration")
	assert.NotContains(t, shared.server.Logs.String(), secretKey)

	unreachable := shared.onReplica(withStripe("http://" + harness.FreeAddr(t)))
	assert.Contains(t, unreachable.checkout("team").RequireCode("UNAVAILABLE").Message, "Stripe cannot be reached")
}

func TestWaitingForStripeHoldsNoConnectionOrLock(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for _, route := range []string{createCustomer, listSubscriptions, createCheckout} {
		w := shared.another(t)
		w.interrupt(route, func() *harness.Response { return w.checkout("team") }, func() {
			// The job queue borrows connections too, but only for moments.
			harness.Eventually(t, "an idle pool", func() bool { return w.server.App.DB.Pool.Stat().AcquiredConns() == 0 })
			w.owner.Must(`mutation($id: ID!) { consumeUsage(input: {workspaceId: $id, event: {eventType: "execution"}}) { duplicate } }`, harness.Vars{"id": w.id})
		}).Must()
	}
}

func TestDeletedCustomerIsReplaced(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for _, eventArrives := range []bool{true, false} {
		w := shared.another(t)
		former := w.subscribe("team").Customer
		w.stripe.Change(func() { w.stripe.DeleteCustomer(former) })
		if eventArrives {
			w.deliver(event("customer.deleted", object{"object": "customer", "id": former}))
		} else {
			w.portal().Must()
		}
		assert.Equal(t, "free", w.plan())
		assert.NotEqual(t, former, w.subscribe("scale").Customer)
		assert.Equal(t, "scale", w.plan())
	}
}

func TestKeysOfAnotherAccountReplaceOnlyCustomersWithoutASubscription(t *testing.T) {
	t.Parallel()
	subscriber := newStripeTenant(t)
	visitor := subscriber.another(t)
	sub := subscriber.subscribe("team")
	visitor.checkout("team").Must()
	subscriber.stripe.Change(func() {
		subscriber.stripe.Customers = map[string]*fakestripe.Customer{"cus_a": {}, "cus_b": {}}
		clear(subscriber.stripe.Checkouts)
	})

	visitor.subscribe("team")
	assert.Equal(t, "team", visitor.plan())

	subscriber.checkout("scale").RequireCode("UNAVAILABLE")
	subscriber.post(subscriber.stripe.EventAbout(sub)).RequireStatus(http.StatusServiceUnavailable)
	assert.Equal(t, "team", subscriber.plan())
}
