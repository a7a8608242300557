package period

import "time"

// Cycle is how a workspace's quotas renew. The zero value renews each calendar month.
type Cycle struct {
	// Known is any one period of a subscription. It repeats, so that no usage goes uncounted while word of a renewal is on its way.
	Known Period
	// Monthly cuts a longer period into months.
	Monthly bool
	Carry   Carry
}

// At returns the period that contains the time.
func (c Cycle) At(t time.Time) Period {
	if c.Known.IsEmpty() {
		return CalendarMonth(t)
	}
	known := Period{c.Known.Start.UTC(), c.Known.End.UTC()}
	whole := known.repeatedUntil(t)
	if !c.Monthly {
		return whole
	}
	day, spansMonths := known.renewalDay()
	if !spansMonths {
		day = whole.Start.Day()
	}
	month := nthPeriod(t, monthsBetween(whole.Start, t), func(n int) time.Time { return addMonths(whole.Start, n, day) })
	month.End = Earlier(month.End, whole.End) // A trial, or a weekly price, ends sooner.
	return month
}

// Before returns the period that is under way just before the time, cut off there.
func (c Cycle) Before(t time.Time) Period {
	return Period{c.At(t.Add(-time.Nanosecond)).Start, t}
}

// renewalDay returns the day of the month on which a period of whole months renews.
// A subscription from 31 January renews on 28 February, and then on 31 March.
func (p Period) renewalDay() (day int, spansMonths bool) {
	day = max(p.Start.Day(), p.End.Day())
	return day, addMonths(p.Start, 0, day).Equal(p.Start) && addMonths(p.Start, monthsBetween(p.Start, p.End), day).Equal(p.End)
}

// repeatedUntil steps by whole months if the period spans such, and otherwise by its length.
func (p Period) repeatedUntil(t time.Time) Period {
	if day, spansMonths := p.renewalDay(); spansMonths {
		months := monthsBetween(p.Start, p.End)
		return nthPeriod(t, monthsBetween(p.Start, t)/months, func(n int) time.Time { return addMonths(p.Start, n*months, day) })
	}
	length := p.End.Sub(p.Start)
	return nthPeriod(t, int(t.Sub(p.Start)/length), func(n int) time.Time { return p.Start.Add(time.Duration(n) * length) })
}

// nthPeriod returns the period that contains t, given an estimate of its number that may be one too high.
func nthPeriod(t time.Time, n int, startOf func(n int) time.Time) Period {
	if startOf(n).After(t) {
		n--
	}
	return Period{startOf(n), startOf(n + 1)}
}

func monthsBetween(from, to time.Time) int {
	return 12*(to.Year()-from.Year()) + int(to.Month()-from.Month())
}

// addMonths moves to that day of a later month, or to its last day if it is shorter.
func addMonths(t time.Time, months, day int) time.Time {
	first := time.Date(t.Year(), t.Month()+time.Month(months), 1, t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
	return first.AddDate(0, 0, min(day, first.AddDate(0, 1, -1).Day())-1)
}
