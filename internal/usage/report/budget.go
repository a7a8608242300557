package report

import "workspaced/internal/fault"

// The size of a series shows only once it is read, so each request has a budget of intervals to sum and fields to write.
const (
	MaxReportFields = 250_000
	// MinFieldsInBucket stands for the memory that any bucket takes.
	MinFieldsInBucket = 10

	maxReportIntervals = 50_000
	fieldsForReport    = 1000 // stands for the work of a report, however small its answer
)

var (
	errTooManyReports   = fault.New(fault.CodeQueryTooComplex, "This request's usage reports are too large together. Ask for them in several requests.")
	errTooManyIntervals = fault.New(fault.CodeQueryTooComplex, "This request's usage series span too many intervals together. Ask for them in several requests, or with a lower `top`.")
	errTooManyBuckets   = fault.New(fault.CodeQueryTooComplex, "This request's usage series have too many buckets. Choose a longer interval, a shorter range, or fewer groups or fields.")
)

// Budget is what one request has spent on reports. The zero value is a fresh one.
type Budget struct{ intervals, fields int }

func (b *Budget) isSpent() bool { return b.fields+fieldsForReport > MaxReportFields }

// exhaust keeps the next report from doing the same work only to be refused too.
func (b *Budget) exhaust() { b.fields = MaxReportFields }

// admit charges for one report whose series span so many intervals. Each ranking is as much work as a report.
func (b *Budget) admit(intervals, rankings int) error {
	fields := fieldsForReport * (1 + rankings)
	switch {
	case b.fields+fields > MaxReportFields:
		return errTooManyReports
	case b.intervals+intervals > maxReportIntervals:
		return errTooManyIntervals
	}
	b.intervals += intervals
	b.fields += fields
	return nil
}
