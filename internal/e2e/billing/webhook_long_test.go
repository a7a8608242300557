//go:build long

package billing_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestEventFailsWhileStripeIsDownSoThatItIsSentAgain(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	payload := w.stripe.EventAbout(w.stripe.Pay(link(w.checkout("team"))))
	mend := w.stripe.fail(listSubscriptions, outage)
	w.post(payload).RequireStatus(http.StatusServiceUnavailable)

	mend()
	w.deliver(payload)
	assert.Equal(t, "team", w.plan())
}
