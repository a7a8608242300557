package billing_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

func (w tenant) requireSeats(sub *subscription, want int64, after string) {
	w.t.Helper()
	w.pass(2 * time.Minute)
	require.Equal(w.t, want, w.stripe.quantityOf(sub), after)
	require.Equal(w.t, want, w.read("subscription { seats }").Get("subscription.seats").Int(), after)
}

func TestQuantityFollowsTheMembers(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	opened := link(w.checkout("team"))
	removed := w.owner.AddMember(w.id, "removed@example.com", "MEMBER")
	sub := w.stripe.Pay(opened)
	w.deliver(w.stripe.EventAbout(sub))
	w.requireSeats(sub, 2, "one who joined during checkout")

	leaver, erased := w.owner.AddMember(w.id, "leaver@example.com", "MEMBER"), w.owner.AddMember(w.id, "erased@example.com", "MEMBER")
	w.owner.Invite(w.id, "pending@example.com", "MEMBER")
	w.requireSeats(sub, 4, "two who accepted, and an invitation")
	w.owner.RemoveMember(w.id, removed.MembershipID)
	w.requireSeats(sub, 3, "a removal")
	leaver.Must(`mutation($id: ID!) { leaveWorkspace(input: {workspaceId: $id}) { __typename } }`, harness.Vars{"id": w.id})
	w.requireSeats(sub, 2, "leaving")
	w.server.Operator().Must(`mutation($id: ID!) { eraseUser(input: {userId: $id}) { __typename } }`, harness.Vars{"id": erased.UserID()})
	w.requireSeats(sub, 1, "an erasure")
	w.server.Operator().Must(`mutation($id: ID!, $user: ID!) { appointOwner(input: {workspaceId: $id, userId: $user}) { __typename } }`,
		harness.Vars{"id": w.id, "user": leaver.UserID()})
	w.requireSeats(sub, 2, "an appointment")
	w.update(sub, func() { sub.Item("price_seat").Quantity = 1 })
	w.requireSeats(sub, 2, "a change in the portal")

	assert.Equal(t, "create_prorations", w.stripe.callsTo(updateSubscription)[0].form.Get("proration_behavior"))
	assert.EqualValues(t, 2, w.audited("subscription.changed")[0].Get("details.after.seats").Int())
	calls := len(w.stripe.callsTo(""))
	w.pass(time.Hour)
	assert.Len(t, w.stripe.callsTo(""), calls, "nothing is left to do")
}

func TestSeatsConvergeAfterABurstAnOutageAndAKill(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	sub := w.subscribe("team")
	calls := len(w.stripe.callsTo(""))
	members := harness.Concurrently(5, func(i int) harness.Member {
		return w.owner.AddMember(w.id, fmt.Sprintf("p%d@example.com", i), "MEMBER")
	})
	assert.Len(t, w.stripe.callsTo(""), calls, "joining does not call Stripe")

	mend := w.stripe.fail(updateSubscription, outage)
	w.passFailing(time.Minute)
	w.owner.RemoveMember(w.id, members[0].MembershipID)
	mend()
	w.server.Clock.Advance(2 * time.Minute)
	require.True(t, w.killDuring(updateSubscription))
	w.requireSeats(sub, 5, "a kill")
	assert.Len(t, w.stripe.callsTo(updateSubscription), 2, "one that failed, and one for the whole burst")

	w.owner.RemoveMember(w.id, members[1].MembershipID)
	w.interrupt(updateSubscription, func() *harness.Response {
		w.server.Clock.Advance(2 * time.Minute)
		assert.NoError(t, w.sync(t.Context()))
		return nil
	}, func() { w.owner.RemoveMember(w.id, members[2].MembershipID) })
	w.requireSeats(sub, 3, "a removal while Stripe was answering")
}

func TestFlatPriceIsNeverMultipliedByTheMembers(t *testing.T) {
	t.Parallel()
	w := newRevenueTenant(t)
	w.owner.AddMember(w.id, "member@example.com", "MEMBER")
	sub := w.subscribe("team")
	w.update(sub, func() { sub.Prices, sub.Items["price_basic"] = []string{"price_basic"}, sub.Item("price_seat") })
	w.pass(time.Minute)
	assert.EqualValues(t, 1, w.stripe.quantityOf(sub), "after a change in the portal that kept the quantity")
	assert.Equal(t, "null", w.read("subscription { seats }").Get("subscription.seats").Raw)

	newPrice := w.onReplica(withPlans(t, strings.Replace(revenuePlans, "price_basic", "price_new\n    per_seat: true", 1)))
	newPrice.deliver(w.stripe.EventAbout(sub))
	newPrice.pass(2 * time.Minute)
	assert.EqualValues(t, 1, w.stripe.quantityOf(sub), "on a former price of a plan that is now per seat")

	w.update(sub, func() { sub.Item("price_basic").Quantity = 7 })
	w.pass(2 * time.Minute)
	assert.EqualValues(t, 7, w.stripe.quantityOf(sub), "set by the operator")

	w.onReplica(withPlans(t, strings.Replace(revenuePlans, "price_basic", "price_basic\n    per_seat: true", 1))).requireSeats(sub, 2, "its own price became per seat")
}

func TestSeatsAndOverageReachStripeInTheBackground(t *testing.T) {
	t.Parallel()
	w, _ := newOverageTenant(t, 5, func(c *app.Config) { c.BillingPoll = 50 * time.Millisecond })
	w.consume(allowance + 5).Must()
	team := w.another(t)
	sub := team.subscribe("team")
	team.owner.AddMember(team.id, "member@example.com", "MEMBER")
	harness.Eventually(t, "both", func() bool { return w.stripe.quantityOf(sub) == 2 && len(w.stripe.meterEvents()) == 1 })
}
