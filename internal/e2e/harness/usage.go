package harness

import "time"

// RecordLongAgo leaves usage at dates before 2000, as earlier releases could store it. The database must have no other usage.
// record must pass each date through later. Afterwards the events and their sums are moved back.
func (d *Database) RecordLongAgo(earliest time.Time, record func(later func(time.Time) time.Time)) {
	d.t.Helper()
	const longestGrain = 16 // days
	days := max(2002-earliest.Year(), 0) * 366 / longestGrain * longestGrain
	record(func(t time.Time) time.Time { return t.AddDate(0, 0, days) })
	d.Exec(`UPDATE usage_events SET occurred_at = occurred_at - $1::int * interval '24 hours'`, days)
	for _, table := range []string{"usage_pending", "usage_summaries", "usage_type_summaries", "usage_rollups"} {
		d.Exec(`UPDATE `+table+` SET starts_at = starts_at - $1::int * interval '24 hours'`, days)
	}
}
