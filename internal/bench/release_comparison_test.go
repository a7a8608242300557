package main

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestRatesDecideOnlyWhenTheirNoiseCannotChangeTheVerdict(t *testing.T) {
	for _, test := range []struct {
		ratios []float64
		want   bool
	}{
		{[]float64{1.00, 1.01, 1.02}, true},
		{[]float64{0.50, 0.60, 0.70}, true},
		{[]float64{0.80, 1.00, 1.20}, false},
		{[]float64{0.96, 1.00, 1.20}, false},
		{[]float64{0.75, 0.85, 0.94}, false},
		{[]float64{0.50, 0.50}, false},
	} {
		assert.Equal(t, test.want, settles(test.ratios, releaseRatio), test.ratios)
	}
}

func TestFlagsSelectSectionsAndLeaveOutNodePeers(t *testing.T) {
	titles := func(o options) (titles []string) {
		for _, r := range o.selectedRows() {
			titles = append(titles, r.title())
		}
		return titles
	}
	all := titles(options{sections: []string{"verify", "queries"}})
	withoutNode := titles(options{sections: []string{"verify", "queries"}, noNode: true})

	assert.Subset(t, all, []string{"verify / Better Auth", "query: members / PostGraphile", "query: members / PostGraphile, 1 connection"})
	assert.NotContains(t, all, "batches of 100 / pgbench insert")
	assert.Contains(t, withoutNode, "verify / pgbench look-up")
	for _, title := range withoutNode {
		assert.NotRegexp(t, "Better Auth|PostGraphile", title)
	}
	assert.False(t, slices.Contains(sectionNames[:], ""), "a section has no name")
}
