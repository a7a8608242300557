//go:build long

package billing_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

var meteredPrices = map[string]map[string]string{
	"scale": {"execution": "price_run", "storage": "price_byte"},
	"max":   {"execution": "price_cheap_run", "storage": "price_byte"},
}

// history is one workspace's random life. It learns what is owed from the API alone.
type history struct {
	tenant
	random   *rand.Rand
	replicas []tenant
	sub      *subscription
	owed     quantities
	mend     func() // ends the present outage
	kills    int
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// use notes by how much an event raises the overage that the API reports.
func (h *history) use() {
	w := pick(h.random, h.replicas...)
	if left := h.periodEnd(h.sub).Sub(h.server.Clock.Now()); left < 2*time.Minute {
		h.server.Clock.Advance(left) // The real clock must not end the period between the two readings.
	}
	h.deliverIfPossible()
	eventType := pick(h.random, "execution", "execution", "storage")
	overage := func() int64 {
		return w.read("quotas { eventType overage }").Get(`quotas.#(eventType=="` + eventType + `").overage`).Int()
	}
	before, quantity := overage(), 1+h.random.Int64N(120)
	if eventType == "execution" && h.random.IntN(2) == 0 {
		assert.Contains(h.t, []string{"", "QUOTA_EXCEEDED"}, w.consume(quantity).Code())
	} else {
		w.record(eventType, quantity)
	}
	if added := overage() - before; added != 0 {
		h.owed[meteredPrices[w.plan()][eventType]] += added
	}
}

func (h *history) deliverIfPossible() {
	if h.random.IntN(3) == 0 {
		h.post(h.stripe.EventAbout(h.sub))
	}
}

func (h *history) step() {
	switch n := h.random.IntN(20); {
	case n < 7:
		h.use()
	case n < 11:
		h.server.Clock.Advance(pick(h.random, time.Minute, 6*time.Minute, 6*time.Minute, 40*time.Minute, 26*time.Hour))
		harness.Concurrently(2, func(i int) error { return h.replicas[i].sync(h.t.Context()) })
	case n < 14:
		h.server.Clock.Advance(6 * time.Minute)
		if pick(h.random, h.replicas...).killDuring(pick(h.random, createMeterEvent, createMeterEvent, createMeterEvent, getSubscription, createInvoiceItem)) {
			h.kills++
		}
	case n < 16:
		h.mend()
		route := pick(h.random, createMeterEvent, createMeterEvent, getSubscription, listSummaries, createInvoiceItem)
		h.mend = pick(h.random, h.stripe.loseAnswers, func(route string) func() { return h.stripe.fail(route, outage) })(route)
	case n < 17:
		h.mend()
	case n < 19:
		if nearEnd := h.periodEnd(h.sub).Add(-pick(h.random, 4*time.Minute, 10*time.Minute)); nearEnd.After(h.server.Clock.Now()) {
			h.server.Clock.Set(nearEnd)
		}
		h.use()
	default:
		h.changePlan()
	}
}

// changePlan tries again in a minute, as an owner is told to while Stripe is still counting.
func (h *history) changePlan() {
	planID := pick(h.random, "scale", "max")
	for range 2 {
		h.server.Clock.Advance(time.Minute)
		if h.changeTo(planID, nil).Code() != "UNAVAILABLE" {
			return
		}
		h.use()
	}
}

func TestInvoicesEqualOurOverageAfterRandomUsageKillsOutagesAndRenewals(t *testing.T) {
	t.Parallel()
	for seed := range uint64(4) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w, sub := newOverageTenant(t, 400)
			w.setLimit("storage", 300).Must()
			w.stripe.Change(func() { w.stripe.CountingLag = time.Duration(seed%2) * 20 * time.Second })
			h := &history{tenant: w, random: rand.New(rand.NewPCG(seed, 16)), replicas: []tenant{w, w.onReplica()}, sub: sub, owed: quantities{}, mend: func() {}}
			for range 250 {
				h.step()
			}
			h.mend()
			for range 4 {
				w.pass(40 * time.Minute)
			}
			w.closePeriod(sub)
			w.pass(2 * day)

			assert.Equal(t, h.owed, w.stripe.Invoiced(sub.Customer))
			assert.Zero(t, w.stripe.overlaps)
			for _, found := range w.discrepancies() {
				assert.Contains(t, found.Get("reason").String(), "still being retried")
			}
			assert.Len(t, h.owed, 3, "each price was used")
			assert.Greater(t, h.kills, 3)
			assert.Greater(t, len(w.stripe.renewals(sub)), 3)
			t.Logf("owed %v, over %d renewals and %d kills", h.owed, len(w.stripe.renewals(sub)), h.kills)
		})
	}
}

func TestKilledBinaryNeitherRepeatsNorDropsOverage(t *testing.T) {
	t.Parallel()
	stripe := newStandIn(t)
	process := harness.NewProcess(t, harness.Env{
		"PLANS_FILE": writePlans(t, revenuePlans), "STRIPE_API_URL": stripe.URL, "STRIPE_SECRET_KEY": secretKey, "STRIPE_WEBHOOK_SECRET": webhookSecret,
	})
	w := tenant{server: &harness.Server{Endpoint: process.Endpoint, DB: process.DB}, stripe: stripe, owner: process.User("owner@example.com")}.another(t)
	w.subscribe("scale")
	w.setLimit("execution", 100).Must()
	held := stripe.holdNext(createMeterEvent)
	w.consume(allowance + 7).Must()
	harness.Eventually(t, "the event", func() bool { return len(stripe.meterEvents()) == 1 })
	w.consume(20).Must()
	process.Kill()
	close(held.released)

	// The binary follows the real clock, so the test brings the lease's end and the retry forward.
	process.DB.Exec(`UPDATE billing_leases SET expires_at = now()`)
	process.DB.Exec(`UPDATE billing_schedule SET due_at = now()`)
	process.Restart()
	harness.Eventually(t, "the rest", func() bool { return len(stripe.meterEvents()) == 2 })
	events := stripe.meterEvents()
	require.Equal(t, []int64{7, 20}, []int64{events[0].Value, events[1].Value})
	assert.Len(t, stripe.callsTo(createMeterEvent), 3)
}
