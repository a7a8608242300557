package period_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/period"
)

func date(month time.Month, day int) time.Time {
	return time.Date(2025, month, day, 9, 30, 7, 0, time.UTC)
}

func months(start time.Time, count int) period.Period {
	return period.Period{Start: start, End: start.AddDate(0, count, 0)}
}

func TestOnlyAPeriodThatIsCutShortCarriesItsUse(t *testing.T) {
	type change struct {
		at time.Time
		to period.Period
	}
	start := func(at time.Time, count int) change { return change{at, months(at, count)} }
	first, end := start(date(3, 10), 1), func(at time.Time) change { return change{at: at} }
	for name, c := range map[string]struct {
		monthly     bool
		changes     []change
		now, counts time.Time
	}{
		"a first subscription":                {false, []change{first}, date(3, 11), date(3, 10)},
		"a renewal":                           {false, []change{first, start(date(4, 10), 1)}, date(4, 11), date(4, 10)},
		"monthly to yearly":                   {false, []change{first, start(date(3, 20), 12)}, date(9, 1), date(3, 10)},
		"and back again":                      {false, []change{first, start(date(3, 20), 12), start(date(3, 21), 1)}, date(3, 22), date(3, 10)},
		"the period after that":               {false, []change{first, start(date(3, 20), 12), start(date(3, 21), 1)}, date(4, 22), date(4, 21)},
		"into the first of monthly quotas":    {true, []change{first, start(date(3, 20), 12)}, date(4, 19), date(3, 10)},
		"but not the second":                  {true, []change{first, start(date(3, 20), 12)}, date(4, 21), date(4, 20)},
		"only the month that was cut":         {true, []change{start(date(1, 10), 12), start(date(3, 20), 1)}, date(3, 21), date(3, 10)},
		"a change just as a month ends":       {true, []change{start(date(1, 10), 12), start(date(3, 10), 1)}, date(3, 21), date(3, 10)},
		"cancelled, and bought again":         {false, []change{first, end(date(3, 12)), start(date(3, 15), 1)}, date(3, 16), date(3, 10)},
		"a year cancelled, and months bought": {false, []change{start(date(1, 10), 12), end(date(3, 12)), start(date(3, 15), 1)}, date(4, 16), date(4, 15)},
		"bought again after its full length":  {false, []change{first, end(date(3, 12)), start(date(4, 10), 1)}, date(4, 16), date(4, 10)},
		"ended when due, and bought again":    {false, []change{first, end(date(4, 11)), start(date(4, 15), 1)}, date(4, 16), date(4, 15)},
		"unpaid for a while":                  {false, []change{first, end(date(3, 12)), {date(3, 15), first.to}}, date(4, 11), date(4, 10)},
		"cancelled for good":                  {false, []change{first, end(date(4, 2))}, date(4, 3), time.Date(2025, 4, 1, 0, 0, 0, 0, time.UTC)},
	} {
		cycle := period.Cycle{Monthly: c.monthly}
		for _, change := range c.changes {
			cycle.Carry, cycle.Known = cycle.CarryInto(change.to, change.at), change.to
		}
		assert.Equal(t, period.Period{Start: c.counts, End: cycle.At(c.now).End}, cycle.CountedAt(c.now), name)
	}
}
