// Package period does the arithmetic of billing periods. It needs no database.
package period

import "time"

// Period is a stretch of time that includes its start and excludes its end.
type Period struct{ Start, End time.Time }

// Contains reports whether the time lies in the period.
func (p Period) Contains(t time.Time) bool { return !t.Before(p.Start) && t.Before(p.End) }

// IsEmpty reports whether no time lies in the period.
func (p Period) IsEmpty() bool { return !p.Start.Before(p.End) }

// Equal reports whether both periods start and end at the same instants.
func (p Period) Equal(other Period) bool { return p.Start.Equal(other.Start) && p.End.Equal(other.End) }

// Within returns the part of the period that also lies in the other. It may be empty.
func (p Period) Within(other Period) Period {
	return Period{Later(p.Start, other.Start), Earlier(p.End, other.End)}
}

// Earlier returns the earlier of two times.
func Earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

// Later returns the later of two times.
func Later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// CalendarMonth returns the month of UTC that contains the time.
func CalendarMonth(t time.Time) Period {
	t = t.UTC()
	start := time.Date(t.Year(), t.Month(), 1, 0, 0, 0, 0, time.UTC)
	return Period{start, start.AddDate(0, 1, 0)}
}
