package usage_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

func TestOnlyAServiceKeyCountsAnEventTypeThatIsRecordedByService(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	earlier, unused := s.hold(s.owner, 10), s.hold(s.owner, 10)
	token := s.owner.CreateToken(s.id, "")

	path := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(path, []byte(plans+"meters:\n  execution: { name: Executions, recorded_by: service }\n  export: Exports\n"), 0o600))
	guarded := s.Replica(func(c *app.Config) { c.Settings.PlansFile = path })
	other := execution(1, "eventType", "export")

	for _, caller := range []*harness.Client{s.owner.On(guarded.Endpoint), token.On(guarded.Endpoint)} {
		assert.Contains(t, s.record(caller, other, execution(1)).RequireCode("FORBIDDEN").Message, `events[1].eventType "execution"`)
		s.consume(caller, execution(1)).RequireCode("FORBIDDEN")
		s.reserve(caller, execution(1, "idempotencyKey", "job")).RequireCode("FORBIDDEN")
		s.settle(caller, earlier, 1).RequireCode("FORBIDDEN")
		s.settle(caller, unused, 0).Must()
		assert.Zero(t, s.rows("usage_events"))
	}
	s.record(s.owner.On(guarded.Endpoint), other).Must()
	for _, key := range []*harness.Client{guarded.Service(), guarded.Operator()} {
		s.consume(key, execution(1, "userId", s.owner.UserID())).Must()
	}
}

func TestCreditForAnEventTypeWithNoLimitIsGrantedWithAWarning(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.grant(5)
	assert.False(t, s.Logs.Contains("does not limit"))
	s.grant(5, "eventType", "executions")
	assert.Regexp(t, `"WARN".*does not limit.*"event_type":"executions"`, s.Logs.String())
}

func TestDeletedWorkspaceLeavesItsTotalsByMonthAndType(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.setPlan("team")
	s.anotherWorkspace().record(s.owner, execution(99)).Must()
	s.record(s.service, execution(3, "timestamp", "2024-12-31T23:59:59Z"), execution(4, "timestamp", "2025-01-01T00:00:00Z", "userId", s.owner.UserID())).Must()
	s.summarize()
	s.record(s.owner, execution(5), execution(6), execution(7, "eventType", "export"), execution(50, "eventType", "mistake")).Must()
	s.void(s.service, "eventType", "mistake").Must()
	s.hold(s.service, 20)

	s.deleteWorkspace().Must()
	harness.Eventually(t, "the purge", func() bool { return s.Logs.Contains("purged a deleted workspace's usage") })
	assert.Zero(t, s.rows("usage_events")+s.rows("usage_reservations")+s.summaryRows())
	assert.Equal(t, []string{"2024-12-01 execution team 1 3 0", "2025-01-01 execution team 1 4 0", "2025-03-01 execution team 2 11 20", "2025-03-01 export team 1 7 0"},
		s.DB.Strings(`SELECT concat_ws(' ', month, event_type, plan_id, events, quantity, reserved) FROM deleted_workspace_usage ORDER BY month, event_type`))
}
