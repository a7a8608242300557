package billing_test

import (
	"bytes"
	"math/rand/v2"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestEventNeedsAFreshSignatureOfItsOwnBody(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	payload := w.stripe.EventAbout(w.stripe.Pay(link(w.checkout("team"))))
	for name, header := range map[string]string{
		"none":           "",
		"malformed":      "nonsense",
		"another secret": signature(payload, "whsec_other", time.Now()),
		"another body":   signature(append(bytes.Clone(payload), ' '), webhookSecret, time.Now()),
		"too old":        signature(payload, webhookSecret, time.Now().Add(-6*time.Minute)),
	} {
		assert.Equal(t, http.StatusBadRequest, w.postSigned(payload, header).Status, name)
	}
	assert.Equal(t, "free", w.plan())

	w.deliver(payload)
	assert.Equal(t, "team", w.plan())
}

func TestSignedBodyThatIsNoEventIsRefused(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	for _, body := range []string{"", "{", "[]", "{}", string(event("invoice.paid", object{"customer": "cus_\x00"}))} {
		assert.Equal(t, http.StatusBadRequest, w.post([]byte(body)).Status, body)
	}
}

func TestEventsOfOtherBusinessAreAcceptedAndIgnored(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	w.portal().Must()
	before := len(w.stripe.callsTo(""))

	w.deliver(event("customer.subscription.created", object{"customer": "cus_other", "status": "active", "metadata": object{"workspace_id": w.id}}))
	w.deliver(event("checkout.session.completed", object{"customer": nil, "client_reference_id": w.id}))
	w.deliver(event("charge.succeeded", object{"customer": "cus_1"}))
	assert.Len(t, w.stripe.callsTo(""), before)
	assert.Equal(t, "free", w.plan())
}

func TestEventOfAnotherAPIVersionCounts(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	w.stripe.Pay(link(w.checkout("team")))
	w.deliver([]byte(`{"object": "event", "api_version": "2019-12-03", "type": "customer.subscription.created",
		"data": {"object": {"customer": "cus_1", "current_period_end": 1, "plan": {"id": "price_team"}, "items": []}}}`))
	assert.Equal(t, "team", w.plan())
}

func TestEventsTwiceAndOutOfOrderEndInStripesState(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	replicas := []tenant{w, w.onReplica()}
	first := w.stripe.Pay(link(w.checkout("team")))
	var events [][]byte
	for _, status := range []string{"incomplete", "active", "past_due", "canceled"} {
		w.stripe.Change(func() { first.Status = status })
		events = append(events, w.stripe.EventAbout(first))
	}
	events = append(events, w.stripe.EventAbout(w.stripe.Pay(link(w.checkout("scale")))))
	events = append(events, events...)
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })

	for _, response := range harness.Concurrently(len(events), func(i int) *harness.Response { return replicas[i%2].post(events[i]) }) {
		requireAccepted(t, response)
	}
	for _, again := range events {
		w.deliver(again)
		assert.Equal(t, "scale", w.plan())
	}
	assert.Len(t, w.audited("subscription.changed"), 1)
	assert.Len(t, w.audited("plan.changed"), 1)
}

func TestSlowReadingOfStripeDoesNotUndoALaterOne(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	other := w.onReplica()
	sub := w.subscribe("team")

	requireAccepted(t, w.interrupt(listSubscriptions, func() *harness.Response { return w.post(w.stripe.EventAbout(sub)) }, func() {
		other.update(sub, func() { sub.Status = "canceled" })
	}))
	assert.Equal(t, "free", w.plan())
}

func TestEndIsNoticedAfterThePeriodWithoutAnyEvent(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	sub := w.subscribe("team")
	w.stripe.Change(func() { sub.Status = "canceled" })

	// The job queue follows the real clock, so the test brings the job forward.
	assert.EqualValues(t, 1, w.server.DB.Exec(`UPDATE river_job SET state = 'available', scheduled_at = now() WHERE scheduled_at = $1`, sub.PeriodEnd.Add(time.Hour)))
	harness.Eventually(t, "the default plan", func() bool { return w.plan() == "free" })
}
