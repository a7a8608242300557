//go:build long

package retention_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestReplicasPurgeTogetherWhileUsageIsRecorded(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	for i := range 3 {
		s.recordEvery(time.Second, at("2024-05-01T00:00:00Z").AddDate(0, i, 0), 900)
	}
	replicas := []*harness.Server{s.Replica(keepUsage(35)), s.Replica(keepUsage(35))}
	harness.Concurrently(22, func(i int) bool {
		if i < len(replicas) {
			_, err := replicas[i].App.UsageUpkeep.PurgeExpired(t.Context())
			return assert.NoError(t, err)
		}
		assert.Empty(t, s.recordOn(replicas[i%2], vars{"eventType": "execution"}).Code())
		// A resend is a duplicate until the mark is set, and refused from then on.
		resent := s.recordOn(s.Server, execution("2024-05-01T00:00:00Z", 1))
		return assert.Contains(t, []string{"", "BAD_USER_INPUT"}, resent.Code())
	})
	assert.Equal(t, 20, s.rows("usage_events"))
	assert.EqualValues(t, 2720, s.quantity("2024-01-01T00:00:00Z", "2026-01-01T00:00:00Z"))
}
