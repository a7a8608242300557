package jobs_test

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
	"workspaced/internal/jobs"
)

func TestFailedTaskIsCountedAndRetriedSooner(t *testing.T) {
	t.Parallel()
	var passes atomic.Int64
	queue := start(t, harness.NewDatabase(t).URL, succeed, jobs.Task{
		Name: "fragile", Every: time.Hour, RetryAfter: time.Millisecond,
		Run: func(context.Context) error {
			switch passes.Add(1) {
			case 1:
				return errors.New("refused")
			case 2:
				panic("broken")
			}
			return nil
		},
	})

	harness.Eventually(t, "a success", func() bool { return !queue.runner.Statuses()[0].LastSuccess.IsZero() })
	assert.Equal(t, 2, queue.runner.Statuses()[0].Failures)
	assert.EqualValues(t, 3, passes.Load())
	assert.Contains(t, queue.logs.String(), "task=fragile error=refused")
	assert.Contains(t, queue.logs.String(), "panic: broken")
}

func TestTaskForOneReplicaIsRepeatedAsAJob(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	var passes atomic.Int64
	task := jobs.Task{Name: "shared", Every: 300 * time.Millisecond, OneReplica: true, Run: func(context.Context) error {
		passes.Add(1)
		return nil
	}}
	start(t, db.URL, succeed, task)
	start(t, db.URL, succeed, task)

	const atStart = 2
	harness.Eventually(t, "three further passes", func() bool { return passes.Load() >= atStart+3 })
	assert.LessOrEqual(t, int(passes.Load())-atStart, db.Int(`SELECT count(*) FROM river_job WHERE kind = 'run_task'`))
}

func TestTasksRunWhileTheLeaderIsOfAnotherRelease(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	db.Exec(`INSERT INTO river_leader (leader_id, elected_at, expires_at) VALUES ('earlier release', now(), now() + interval '1 hour')`)
	var own, shared atomic.Int64
	count := func(passes *atomic.Int64) func(context.Context) error {
		return func(context.Context) error { passes.Add(1); return nil }
	}
	start(t, db.URL, succeed,
		jobs.Task{Name: "own", Every: 10 * time.Millisecond, Run: count(&own)},
		jobs.Task{Name: "shared", Every: 10 * time.Millisecond, OneReplica: true, Run: count(&shared)})

	harness.Eventually(t, "the passes", func() bool { return own.Load() > 5 && shared.Load() > 0 })
	assert.EqualValues(t, 1, shared.Load(), "it runs at the start, and then waits for a leader that knows it")
}

func TestTwoTasksCannotShareAName(t *testing.T) {
	t.Parallel()
	task := jobs.Task{Name: "twin", Every: time.Second, Run: func(context.Context) error { return nil }}
	_, err := jobs.NewRunner(nil, nil, task, task)
	require.ErrorContains(t, err, `"twin"`)
}
