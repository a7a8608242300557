package billing_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestStatusDecidesPlanPeriodAndCheckout(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for status, want := range map[string]struct{ paid, ended bool }{
		"trialing": {paid: true}, "active": {paid: true}, "past_due": {paid: true},
		"incomplete": {}, "unpaid": {}, "paused": {}, "not_invented_yet": {},
		"canceled": {ended: true}, "incomplete_expired": {ended: true},
	} {
		t.Run(status, func(t *testing.T) {
			t.Parallel()
			w := shared.another(t)
			sub := w.subscribe("team")
			w.update(sub, func() { sub.Status = status })

			quota := w.read("quotas { limit periodStart periodEnd }").Get("quotas.0")
			if want.paid {
				assert.Equal(t, "team", w.plan())
				assert.EqualValues(t, 500, quota.Get("limit").Int())
				assert.Equal(t, sub.PeriodStart, quota.Get("periodStart").Time())
				assert.Equal(t, sub.PeriodEnd, quota.Get("periodEnd").Time())
			} else {
				assert.Equal(t, "free", w.plan())
				assert.EqualValues(t, 10, quota.Get("limit").Int())
				assert.Regexp(t, `-01T00:00:00Z$`, quota.Get("periodStart").String())
			}

			if want.ended {
				assert.Equal(t, "null", w.subscription().Raw)
				assert.Equal(t, sub.Customer, w.subscribe("scale").Customer)
				assert.Equal(t, "scale", w.plan())
			} else {
				assert.Equal(t, status, w.subscription().Get("status").String())
				assert.Equal(t, "team", w.subscription().Get("plan.id").String())
				if status != "incomplete" { // TestIncompleteSubscriptionGivesWayToANewCheckout has that one.
					w.checkout("scale").RequireBadInput("planId")
				}
			}
		})
	}
}

func TestRenewalStartsAFreshQuota(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")
	consume := func(quantity int) *harness.Response {
		return w.owner.Do(`mutation($id: ID!, $n: Int64!) { consumeUsage(input: {workspaceId: $id, event: {eventType: "execution", quantity: $n}}) { duplicate } }`,
			harness.Vars{"id": w.id, "n": quantity})
	}
	consume(500).Must()
	consume(1).RequireCode("QUOTA_EXCEEDED")

	w.server.Clock.Set(sub.PeriodEnd.Add(time.Minute))
	consume(200).Must() // The renewal's event is late.
	w.update(sub, func() { sub.PeriodStart, sub.PeriodEnd = sub.PeriodEnd, sub.PeriodEnd.AddDate(0, 0, 31) })

	quota := w.read("quotas { used periodEnd }").Get("quotas.0")
	assert.EqualValues(t, 200, quota.Get("used").Int())
	assert.Equal(t, sub.PeriodEnd, quota.Get("periodEnd").Time())
}

func TestCancellationAtPeriodEndShowsInBothOfStripesForms(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")
	for _, c := range []struct {
		name     string
		flag     bool
		cancelAt int64
		want     bool
	}{
		{"by flag", true, 0, true},
		{"withdrawn", false, 0, false},
		{"by date", false, sub.PeriodEnd.Unix(), true},
		{"in a later period", false, sub.PeriodEnd.Unix() + 1, false},
	} {
		w.update(sub, func() { sub.CancelAtPeriodEnd, sub.CancelAt = c.flag, c.cancelAt })
		assert.Equal(t, c.want, w.subscription().Get("cancelAtPeriodEnd").Bool(), c.name)
		assert.Equal(t, "team", w.plan(), c.name)
	}
}

func TestPriceDecidesThePlan(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")

	w.update(sub, func() { sub.Prices = []string{"price_addon", "price_scale", "price_support"} })
	assert.Equal(t, "scale", w.plan())
	assert.NotContains(t, w.server.Logs.String(), "buys no plan")

	w.update(sub, func() { sub.Prices = []string{"price_unknown"} })
	assert.Equal(t, "free", w.plan())
	assert.Equal(t, "free", w.subscription().Get("plan.id").String())
	assert.Regexp(t, `"WARN".*buys no plan.*price_unknown`, w.server.Logs.String())

	w = w.onReplica(withPlans(t, plans+"    stripe_price: price_unknown\n"))
	w.deliver(w.stripe.EventAbout(sub))
	assert.Equal(t, "partner", w.plan())
}

func TestSubscriberKeepsThePlanWhenItsPriceIsReplaced(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")
	w = w.onReplica(withPlans(t, strings.Replace(plans, "price_team", "price_dearer", 1)))
	w.update(sub, func() { sub.PeriodEnd = sub.PeriodEnd.AddDate(0, 1, 0) })
	assert.Equal(t, "team", w.plan())
}

func TestNewestPayingSubscriptionCountsAndNoneIsCancelled(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	first := w.subscribe("team")
	second := w.stripe.AddSubscription(first.Customer, "price_scale")

	w.deliver(w.stripe.EventAbout(first))
	assert.Equal(t, "scale", w.plan())
	w.update(second, func() { second.Status = "unpaid" })
	assert.Equal(t, "team", w.plan())
	assert.Contains(t, w.server.Logs.String(), "several subscriptions")
	assert.Empty(t, w.stripe.callsTo(cancelSubscription))
}

func TestSetPlanOutlastsRenewalAndEndButNotAPurchase(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	w.setPlan("partner")
	sub := w.subscribe("team")
	assert.Equal(t, "team", w.plan(), "after a purchase")

	w.setPlan("partner")
	w.update(sub, func() { sub.PeriodEnd = sub.PeriodEnd.AddDate(0, 1, 0) })
	assert.Equal(t, "partner", w.plan(), "after a renewal")
	assert.Equal(t, "team", w.subscription().Get("plan.id").String())

	w.update(sub, func() { sub.Prices = []string{"price_scale"} })
	assert.Equal(t, "scale", w.plan(), "after a change in the portal")

	w.setPlan("partner")
	w.update(sub, func() { sub.Status = "canceled" })
	assert.Equal(t, "partner", w.plan(), "after the end")
}

func TestSettingTheSubscriptionsOwnPlanHandsBackToIt(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")
	w.setPlan("partner")
	w.setPlan("team")
	w.update(sub, func() { sub.Status = "canceled" })
	assert.Equal(t, "free", w.plan())
}

func TestSubscriptionChangesAreAudited(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")
	w.update(sub, func() { sub.Status = "past_due" })
	w.update(sub, func() { sub.Status = "canceled" })

	var statuses []string
	for _, e := range w.audited("subscription.changed") {
		statuses = append(statuses, e.Get("details.before.status").String()+">"+e.Get("details.after.status").String())
		assert.Equal(t, "null", e.Get("actor").Raw)
		assert.Equal(t, w.id, e.Get("subjectId").String())
	}
	assert.Equal(t, []string{"past_due>", "active>past_due", ">active"}, statuses)

	changes := w.audited("plan.changed")
	require.Len(t, changes, 2)
	assert.JSONEq(t, `{"before": {"planId": "team"}, "after": {"planId": "free"}}`, changes[0].Get("details").Raw)
	assert.JSONEq(t, `{"before": {"planId": "free"}, "after": {"planId": "team"}}`, changes[1].Get("details").Raw)
}

func TestSubscriptionsOfManyWorkspacesLoadTogether(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	var got string
	list := func() {
		got = w.owner.Must(`{ viewer { memberships { nodes { workspace { subscription { plan { id } } } } } } }`, nil).
			Get("viewer.memberships.nodes.#.workspace.subscription").Raw
	}
	w.subscribe("team")
	forOne := w.server.Statements(list)
	w.another(t)
	w.another(t).subscribe("scale")

	assert.Len(t, w.server.Statements(list), len(forOne))
	assert.JSONEq(t, `[{"plan": {"id": "team"}}, null, {"plan": {"id": "scale"}}]`, got)
}
