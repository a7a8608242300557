package main

import "workspaced/internal/e2e/release"

// Each release has a partner of its own that runs this binary, so that both sides of a row have the same past.
// Otherwise one might have stored its tokens' times of use already, or have other statistics.
var (
	first, besideFirst       = target{name: "first", scale: 1, commit: release.First}, target{name: "beside_first", scale: 1}
	previous, besidePrevious = target{name: "previous", scale: 1, commit: release.Previous}, target{name: "beside_previous", scale: 1}
)

func init() {
	register(releaseSection, releaseComparison{"verify / " + release.First, verify(besideFirst), verify(first)})
	compare := func(name string, work func(target) side) {
		register(releaseSection, releaseComparison{name + " / " + release.Previous, work(besidePrevious), work(previous)})
	}
	compare("verify", verify)
	for _, work := range usageWorks {
		compare(work.name, work.side)
	}
	for _, sh := range append([]shape{membersShape}, otherShapes...) {
		compare("query: "+sh.name, sh.ourSide)
	}
	compare("a million events, last page", func(t target) side { return eventPage(t, "last").onOneConnection() })
	for _, work := range []usageWork{consumeSpread, consumeInOne} {
		compare(work.name+", on credits", work.onCredits) // These come last, since they change the plans.
	}
}
