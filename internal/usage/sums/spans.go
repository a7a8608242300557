package sums

import (
	"time"

	"workspaced/internal/period"
	"workspaced/internal/postgres"
)

// spans cuts intervals of time into runs of whole grains, as long as will fit. What is left at the edges is read from single events.
type spans struct {
	firsts, lasts []int // each interval's spans, counted from 1

	grains       []int64 // 0 for single events
	starts, ends []time.Time
}

// cutIntoSpans takes the grains from longest to shortest. An interval is made of one or more periods.
func cutIntoSpans(intervals [][]period.Period, grains []time.Duration) *spans {
	s := new(spans)
	for _, interval := range intervals {
		s.firsts = append(s.firsts, len(s.grains)+1)
		for _, p := range interval {
			s.cover(p, grains)
		}
		s.lasts = append(s.lasts, len(s.grains))
	}
	return s
}

func (s *spans) cover(p period.Period, grains []time.Duration) {
	if p.IsEmpty() {
		return
	}
	if len(grains) == 0 {
		s.add(0, p)
		return
	}
	grain, finer := grains[0], grains[1:]
	whole := period.Period{Start: p.Start.Add(grain - 1).Truncate(grain), End: p.End.Truncate(grain)}
	if whole.IsEmpty() {
		s.cover(p, finer)
		return
	}
	s.cover(period.Period{Start: p.Start, End: whole.Start}, finer)
	s.add(grain, whole)
	s.cover(period.Period{Start: whole.End, End: p.End}, finer)
}

func (s *spans) add(grain time.Duration, p period.Period) {
	s.grains, s.starts, s.ends = append(s.grains, Seconds(grain)), append(s.starts, p.Start), append(s.ends, p.End)
}

// intervalTable is the SQL for the table `target`, with a row for each interval, numbered from 1 in n.
func (s *spans) intervalTable(params *postgres.Params) string {
	return `unnest(` + params.Add(s.firsts, "int[]") + `, ` + params.Add(s.lasts, "int[]") + `) WITH ORDINALITY AS target (first_span, last_span, n)`
}

// spanTable is the SQL for the table `span`, with the spans of one `target`.
func (s *spans) spanTable(params *postgres.Params) string {
	slice := func(array any, sqlType string) string {
		return `(` + params.Add(array, sqlType) + `)[target.first_span:target.last_span]`
	}
	return `unnest(` + slice(s.grains, "bigint[]") + `, ` + slice(s.starts, "timestamptz[]") + `, ` + slice(s.ends, "timestamptz[]") +
		`) AS span (grain, starts_at, ends_at)`
}
