package period

import "time"

// Carry remembers a period that was cut short, so that starting another does not renew the quotas.
// A subscription's period that starts no later than Until counts the usage since From. The zero value carries nothing.
type Carry struct{ From, Until time.Time }

// CountedAt returns the time whose usage counts against the quotas of the period that contains t.
func (c Cycle) CountedAt(t time.Time) Period {
	counted := c.At(t)
	if !c.Known.IsEmpty() && !c.Carry.Until.IsZero() && !counted.Start.After(c.Carry.Until) {
		counted.Start = Earlier(counted.Start, c.Carry.From.UTC())
	}
	return counted
}

// CarryInto returns the Carry once the known period becomes next, which is empty where no subscription is in force any more.
//
// A first subscription carries nothing, since it has paid for a whole period. One that follows a subscription which ended early does.
func (c Cycle) CarryInto(next Period, now time.Time) Carry {
	const instant = time.Microsecond
	switch {
	case c.Known.IsEmpty():
		if !next.IsEmpty() && next.Start.After(c.Carry.From) && next.Start.Before(c.Carry.Until) {
			return Carry{c.Carry.From, next.Start}
		}
	case next.IsEmpty():
		if c.Known.Contains(now) {
			cut := c.CountedAt(now)
			return Carry{cut.Start, cut.End.Add(-instant)}
		}
	case next.Start.After(c.Known.Start):
		if cut := c.CountedAt(next.Start.Add(-instant)); cut.End.After(next.Start) {
			return Carry{cut.Start, next.Start}
		}
	}
	return c.Carry
}
