package graph

import (
	"workspaced/graph/limits"
	"workspaced/internal/budget"
	"workspaced/internal/usage/report"
)

// What the parts of an answer take while it is built. TestEstimateCoversWhatAnAnswerTakes compares the first two with the heap.
const (
	fieldBytes = 80
	nodeBytes  = 400
	errorBytes = 256
	stackBytes = 12 << 10 // of a suspended field

	// assuredStacks is how many fields an operation may suspend even when the replica has no room for more.
	assuredStacks = 32
)

// AnswerBytes is the most memory that an operation of this size takes to run.
func AnswerBytes(size limits.Size) int64 {
	fields := size.Fields + size.ListItems + size.Introspected
	if size.HasSeries {
		fields += report.MaxReportFields // A series' length shows only as it is read.
	}
	return fields*fieldBytes + size.Nodes*nodeBytes + min(size.Fields, limits.MaxFieldErrors)*errorBytes + min(size.Nodes, assuredStacks)*stackBytes
}

// reserveAnswer waits for the memory to run an operation. Without a credential, only its introspection will run.
func reserveAnswer(claim *budget.Claim, size limits.Size) error {
	if claim.Anonymous() {
		size = limits.Size{Fields: min(size.Fields, limits.MaxFieldErrors), Introspected: size.Introspected}
	}
	return claim.Reserve(budget.Answers, AnswerBytes(size))
}
