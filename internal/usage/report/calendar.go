package report

import (
	"regexp"
	"time"
	_ "time/tzdata" // A host may have no zone files.

	"workspaced/internal/fault"
	"workspaced/internal/period"
)

// maxSeriesIntervals is the most hours, days, weeks or months that a series may span.
const maxSeriesIntervals = 10_000

// Interval is the length of a series' buckets.
type Interval string

// The intervals, as the API spells them.
const (
	Hour  Interval = "HOUR"
	Day   Interval = "DAY"
	Week  Interval = "WEEK"
	Month Interval = "MONTH"
)

// around returns the interval that holds a wall-clock reading. Readings are written as if they were UTC.
func (i Interval) around(wall time.Time) period.Period {
	midnight := wall.Truncate(24 * time.Hour)
	switch i {
	case Hour:
		start := wall.Truncate(time.Hour)
		return period.Period{Start: start, End: start.Add(time.Hour)}
	case Week:
		monday := midnight.AddDate(0, 0, -(int(wall.Weekday())+6)%7)
		return period.Period{Start: monday, End: monday.AddDate(0, 0, 7)}
	case Month:
		first := midnight.AddDate(0, 0, 1-wall.Day())
		return period.Period{Start: first, End: first.AddDate(0, 1, 0)}
	default:
		return period.Period{Start: midnight, End: midnight.AddDate(0, 0, 1)}
	}
}

// The capital letter rules out a host's own files, such as localtime and right/UTC.
var zoneName = regexp.MustCompile(`^[A-Z][\w+-]{1,31}(/[\w+-]{1,32}){0,2}$`)

func loadZone(name string) (*time.Location, error) {
	if name != "Local" && zoneName.MatchString(name) {
		if zone, err := time.LoadLocation(name); err == nil {
			return zone, nil
		}
	}
	return nil, fault.BadInput("timeZone", "timeZone must be an IANA zone such as Europe/Berlin or UTC, not %.64q.", name)
}

// slot is one interval of a local calendar.
type slot struct {
	start time.Time
	// parts is what lies in the report's range. A clock set back across midnight makes two.
	parts []period.Period
}

// cutIntoSlots follows the zone's clock through the range. It never turns a reading back into an
// instant, because around a change of offset a reading can stand for two instants or for none.
func cutIntoSlots(within period.Period, interval Interval, zone *time.Location) ([]*slot, error) {
	type label struct {
		wallStart int64
		offset    time.Duration // tells a repeated hour from its first run
	}
	var slots []*slot
	labelled := map[label]*slot{}

	// Setting out early finds where the first interval began, whatever the offset.
	const lead = 72 * time.Hour
	for at := interval.around(within.Start.Add(-lead)).Start.Add(-lead); at.Before(within.End); {
		offset, offsetEnds := offsetAt(at, zone)
		wall := interval.around(at.Add(offset))
		end := period.Earlier(wall.End.Add(-offset), offsetEnds)

		key := label{wallStart: wall.Start.Unix()}
		if interval == Hour {
			key.offset = offset
		}
		if labelled[key] == nil {
			labelled[key] = &slot{start: at}
		}
		if part := (period.Period{Start: at, End: end}).Within(within); !part.IsEmpty() {
			if labelled[key].parts == nil {
				slots = append(slots, labelled[key])
			}
			labelled[key].extend(part)
		}
		if len(slots) > maxSeriesIntervals {
			return nil, fault.BadInput("interval", "This range has more than %d buckets of one %s. Choose a longer interval or a shorter range.", maxSeriesIntervals, interval)
		}
		at = end
	}
	return slots, nil
}

func (s *slot) extend(part period.Period) {
	if last := len(s.parts) - 1; last >= 0 && s.parts[last].End.Equal(part.Start) {
		s.parts[last].End = part.End
	} else {
		s.parts = append(s.parts, part)
	}
}

// offsetAt returns the zone's offset at an instant, and a later instant until which it holds.
func offsetAt(at time.Time, zone *time.Location) (offset time.Duration, until time.Time) {
	local := at.In(zone)
	_, offsetSeconds := local.Zone()
	switch _, until = local.ZoneBounds(); {
	case until.IsZero():
		until = at.AddDate(1, 0, 0)
	case !until.After(at):
		// Where a zone's rules are extrapolated, Go ends a leap year's last offset a day early.
		until = at.Truncate(time.Hour).Add(time.Hour)
	}
	return time.Duration(offsetSeconds) * time.Second, until.UTC()
}
