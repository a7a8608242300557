package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// row is a line of a Markdown table. Neighbouring rows with the same columns share the table.
type row interface {
	title() string
	columns() []string
	measure(context.Context, *stage) (result, error)
}

type result struct {
	cells []string // one for each column after the title
	short bool     // whether it misses what is required
	// shapeRatio is set where the row counts towards the range over all shapes of query.
	shapeRatio float64
}

// The sections, in the order in which they run. Usage is written before other rows fill its tables,
// so that both sides plan their statements on the same statistics.
const (
	releaseSection = iota
	verifySection
	usageSection
	querySection
	otherSection
	diskSection
	fairnessSection
	tenfoldSection
	sectionCount
)

// sectionNames are what -sections selects by.
var sectionNames = [sectionCount]string{
	releaseSection: "releases", verifySection: "verify", usageSection: "usage", querySection: "queries", otherSection: "other",
	diskSection: "disk", fairnessSection: "fairness", tenfoldSection: "tenfold",
}

var sections [sectionCount][]row

// register adds rows to a section. Call it from init.
func register(section int, rows ...row) { sections[section] = append(sections[section], rows...) }

// report prints each row as soon as it is measured, and then what holds over all of them.
func report(ctx context.Context, s *stage, rows []row) error {
	var columns, short []string
	var shapeRatios []float64
	for _, r := range rows {
		measured, err := r.measure(ctx, s)
		if err != nil {
			return fmt.Errorf("%s: %w", r.title(), err)
		}
		clearProgress()
		if !slices.Equal(columns, r.columns()) {
			columns = r.columns()
			fmt.Printf("\n| %s |\n|%s\n", strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
		}
		if measured.short {
			measured.cells[0] += " **short**"
			short = append(short, r.title())
		}
		if measured.shapeRatio != 0 {
			shapeRatios = append(shapeRatios, measured.shapeRatio)
		}
		fmt.Printf("| %s | %s |\n", r.title(), strings.Join(measured.cells, " | "))
	}

	if len(shapeRatios) > 1 {
		fmt.Printf("\nOver %d shapes of query, the ratio to PostGraphile runs from %.2f to %.2f.\n", len(shapeRatios), slices.Min(shapeRatios), slices.Max(shapeRatios))
	}
	if len(short) > 0 {
		fmt.Printf("\nShort of what is required: %s.\n", strings.Join(short, "; "))
	}
	return nil
}
