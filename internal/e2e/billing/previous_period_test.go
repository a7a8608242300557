package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/period"
)

func TestPreviousBillingPeriodIsTheOneThatReallyCameBefore(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	expect := func(what string, start, end time.Time) {
		t.Helper()
		read := w.read("billingPeriod { start } previousBillingPeriod { start end }")
		got := period.Period{Start: read.Get("previousBillingPeriod.start").Time(), End: read.Get("previousBillingPeriod.end").Time()}
		assert.Equal(t, period.Period{Start: start, End: end}, got, what)
		assert.Equal(t, end, read.Get("billingPeriod.start").Time(), what)
	}
	expectLastMonth := func(what string) {
		t.Helper()
		monthStart := period.CalendarMonth(w.server.Clock.Now()).Start
		expect(what, monthStart.AddDate(0, -1, 0), monthStart)
	}
	expectLastMonth("with no subscription")

	sub := w.subscribe("team")
	subscribed := sub.PeriodStart
	day := func(n int) time.Time { return subscribed.AddDate(0, 0, n) }
	w.update(sub, func() { sub.Status, sub.PeriodEnd = "trialing", day(14) })
	expect("in the first period", period.CalendarMonth(subscribed).Start, subscribed)

	startPeriod := func(start, end time.Time) {
		w.server.Clock.Set(start)
		w.update(sub, func() { sub.Status, sub.PeriodStart, sub.PeriodEnd = "active", start, end })
	}
	startPeriod(day(14), day(21))
	expect("after a trial", subscribed, day(14))

	w.server.Clock.Set(day(22))
	expect("before word of the renewal", day(14), day(21))

	startPeriod(day(23), day(23).AddDate(1, 0, 0))
	expect("after a change of interval", day(21), day(23))

	w.update(sub, func() { sub.Status = "canceled" })
	expectLastMonth("after the subscription")
}
