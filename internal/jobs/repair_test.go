package jobs_test

import (
	"context"
	"testing"

	"github.com/riverqueue/river"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func succeed(context.Context, *river.Job[chore]) error { return nil }

func TestOnlyJobsDiscardedForTheirKindAreRequeued(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	const stuck = "Stuck job rescued by JobRescuer"
	discard := func(name string, attempt int, lastError string) {
		db.Exec(`
			INSERT INTO river_job (kind, queue, args, state, finalized_at, attempt, max_attempts, errors, unique_key, unique_states)
			VALUES ('chore', 'chores', jsonb_build_object('Name', $1::text), 'discarded', now(), $2, 5,
				ARRAY[jsonb_build_object('error', $3::text)], convert_to($1, 'UTF8'), B'11110001')`, name, attempt, lastError)
	}
	discard("out of attempts", 5, stuck)
	discard("given up by hand", 1, "refused")
	discard("queued again", 1, stuck)
	db.Exec(`
		INSERT INTO river_job (kind, queue, args, state, scheduled_at, max_attempts, unique_key, unique_states)
		SELECT kind, queue, args, 'scheduled', '2200-01-01Z', 5, unique_key, unique_states FROM river_job WHERE args ->> 'Name' = 'queued again'`)
	discard("unknown to the leader", 1, stuck)

	queue := start(t, db.URL, succeed)

	awaitState(t, db, "completed")
	assert.Equal(t, []string{
		"out of attempts: discarded", "given up by hand: discarded", "queued again: discarded", "queued again: scheduled", "unknown to the leader: completed",
	}, db.Strings(`SELECT format('%s: %s', args ->> 'Name', state) FROM river_job ORDER BY id`))
	assert.NotContains(t, queue.logs.String(), "task failed")
}

func TestIndexLeftByAnInterruptedReindexIsDropped(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	indexes := func() []string {
		return db.Strings(`SELECT indexrelid::regclass::text FROM pg_index WHERE indrelid = 'river_job'::regclass ORDER BY 1`)
	}
	before := indexes()

	// The rebuild waits for this writer until it is cancelled.
	writer, err := db.Pool.Begin(t.Context())
	require.NoError(t, err)
	defer func() { _ = writer.Rollback(context.Background()) }()
	_, err = writer.Exec(t.Context(), `LOCK river_job IN ROW EXCLUSIVE MODE`)
	require.NoError(t, err)
	rebuilt := make(chan error, 1)
	go func() {
		_, err := db.Pool.Exec(t.Context(), `REINDEX INDEX CONCURRENTLY river_job_kind`)
		rebuilt <- err
	}()
	harness.Eventually(t, "the rebuild to wait", func() bool {
		return db.Exec(`SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'virtualxid'`) > 0
	})
	require.Error(t, <-rebuilt)
	require.NoError(t, writer.Rollback(t.Context()))
	require.Contains(t, indexes(), "river_job_kind_ccnew")

	queue := start(t, db.URL, succeed)

	harness.Eventually(t, "the repair", func() bool { return queue.logs.Contains("dropped an invalid index") })
	assert.Equal(t, before, indexes())
}
