package retention_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestKeyOfAVoidedEventLastsAsLongAsTheEventWouldHave(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(execution("2025-01-01T00:00:00Z", 1), execution("2025-03-01T00:00:00Z", 2))
	s.Service().Must(`mutation($id: ID!) {
		voidUsage(input: {workspaceId: $id, eventType: "execution", from: "2025-01-01T00:00:00Z", to: "2025-04-01T00:00:00Z", reason: "A test"}) { events } }`, vars{"id": s.id})
	s.purge()
	assert.Equal(t, []string{"2025-03-01T00:00:00Z"}, s.DB.Strings(`SELECT idempotency_key FROM usage_events`))
	s.recordOn(s.Server, execution("2025-01-01T00:00:00Z", 1)).RequireBadInput("events[0].timestamp")
}
