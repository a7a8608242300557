//go:build long

package usage_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestVoidTakesTenThousandEventsInACall(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.seed(30_003, 1, 48*time.Hour)
	for _, want := range []string{"[10000,true]", "[1,false]", "[0,false]"} {
		assert.Equal(t, want, s.void(s.service, "eventType", "type-1").Must().Get("it.[events,hasMore]").Raw)
	}
	assert.EqualValues(t, 20_002, s.read(`usage(`+march+`) { events }`).Get("usage.events").Int())
	s.assertBooksAgree()
}
