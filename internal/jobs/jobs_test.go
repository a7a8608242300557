package jobs_test

import (
	"context"
	"errors"
	"log/slog"
	"testing"

	"github.com/riverqueue/river"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"workspaced/internal/e2e/harness"
	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
)

func TestMain(m *testing.M) { harness.Main(m) }

type chore struct{ Name string }

func (chore) Kind() string { return "chore" }

func (chore) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: "chores"} }

type replica struct {
	*jobs.Queue
	db     *postgres.DB
	logs   *harness.Logs
	runner *jobs.Runner
}

func start(t *testing.T, url string, work func(context.Context, *river.Job[chore]) error, tasks ...jobs.Task) replica {
	t.Helper()
	db, err := postgres.Open(t.Context(), url, nil)
	require.NoError(t, err)
	t.Cleanup(db.Close)
	logs := new(harness.Logs)
	logger := slog.New(slog.NewTextHandler(logs, nil))
	queue, err := jobs.New(db, logger)
	require.NoError(t, err)
	jobs.Register(queue, river.WorkFunc(work))
	runner, err := jobs.NewRunner(queue, logger, append(tasks, queue.Tasks()...)...)
	require.NoError(t, err)
	require.NoError(t, queue.Start(t.Context()))
	go runner.Run(t.Context())
	t.Cleanup(func() { assert.NoError(t, queue.Stop(context.Background())) })
	return replica{queue, db, logs, runner}
}

// add queues a chore in a transaction that ends with the given outcome.
func (r replica) add(t *testing.T, name string, outcome error) {
	t.Helper()
	require.Equal(t, outcome, r.db.RunInTx(t.Context(), nil, func(ctx context.Context, tx bun.Tx) error {
		require.NoError(t, r.Add(ctx, tx, chore{name}))
		return outcome
	}))
}

func awaitState(t *testing.T, db *harness.Database, state string) {
	t.Helper()
	harness.Eventually(t, "a job that is "+state, func() bool { return db.Int(`SELECT count(*) FROM river_job WHERE state = $1`, state) > 0 })
}

func TestJobRunsOnlyIfItsTransactionCommits(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	queue := start(t, db.URL, func(context.Context, *river.Job[chore]) error { return nil })

	queue.add(t, "rolled back", errors.New("refused"))
	queue.add(t, "committed", nil)

	awaitState(t, db, "completed")
	assert.Equal(t, []string{"committed"}, db.Strings(`SELECT args ->> 'Name' FROM river_job`))
	assert.Empty(t, queue.logs.String(), "routine work is not logged")
}

func TestPanicIsLoggedAndRetried(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	queue := start(t, db.URL, func(_ context.Context, job *river.Job[chore]) error {
		if job.Attempt == 1 {
			panic("first try")
		}
		return nil
	})

	queue.add(t, "fragile", nil)

	awaitState(t, db, "completed")
	assert.Contains(t, queue.logs.String(), "job panicked")
}

func TestStopHandsBackAJobThatOutlastsTheDeadline(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	started := make(chan struct{})
	queue := start(t, db.URL, func(ctx context.Context, _ *river.Job[chore]) error {
		close(started)
		<-ctx.Done()
		return ctx.Err()
	})
	queue.add(t, "endless", nil)
	<-started

	expired, cancel := context.WithCancel(t.Context())
	cancel()
	require.NoError(t, queue.Stop(expired))

	assert.Equal(t, []string{"available after 0 attempts"}, db.Strings(`SELECT format('%s after %s attempts', state, attempt) FROM river_job`))
}
