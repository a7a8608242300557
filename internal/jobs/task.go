package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"runtime/debug"
	"sync"
	"time"
)

// maxTaskRetryWait caps the doubling of Task.RetryAfter.
const maxTaskRetryWait = 5 * time.Minute

// Task is work that repeats for as long as the service runs. Each replica runs it when it starts, and then at intervals.
type Task struct {
	Name  string // in snake case; it labels the task's metrics and log lines
	Every time.Duration
	// Run makes one pass. Several replicas may call it at once, and ctx may end at any point. The Runner logs its error.
	Run func(ctx context.Context) error

	// OneReplica has River's leader repeat the task as a periodic job, which one replica works. It suits an infrequent pass
	// over shared tables that can wait out an upgrade: a leader of an earlier release does not queue it.
	OneReplica bool
	// RetryAfter, if set, is the wait after a failure, and doubles with each further one. It does not apply with OneReplica.
	RetryAfter time.Duration
	// WaitFirst leaves out the run at the start.
	WaitFirst bool
}

// TaskStatus is how a task has fared on this replica.
type TaskStatus struct {
	Name        string
	Every       time.Duration
	LastSuccess time.Time // zero before the first
	Failures    int
}

// Runner repeats tasks, and keeps their status.
type Runner struct {
	tasks  []*runningTask
	logger *slog.Logger
	// stopping ends with Run's context, and interrupts the passes that River has started.
	stopping context.Context
	stop     context.CancelFunc
}

type runningTask struct {
	Task
	inPass sync.Mutex

	mu          sync.Mutex
	lastSuccess time.Time
	failures    int
}

// NewRunner returns a runner of the given tasks. Call it before the queue starts, and once for a queue.
func NewRunner(queue *Queue, logger *slog.Logger, tasks ...Task) (*Runner, error) {
	r := &Runner{logger: logger}
	for _, task := range tasks {
		if task.Name == "" || task.Every <= 0 || task.Run == nil || r.find(task.Name) != nil {
			return nil, fmt.Errorf("task %q needs a name of its own, an interval and a function", task.Name)
		}
		r.tasks = append(r.tasks, &runningTask{Task: task})
	}
	r.stopping, r.stop = context.WithCancel(context.Background())
	return r, r.addPeriodicJobs(queue)
}

func (r *Runner) find(name string) *runningTask {
	for _, task := range r.tasks {
		if task.Name == name {
			return task
		}
	}
	return nil
}

// Run repeats the tasks until ctx ends, and returns when their passes have.
func (r *Runner) Run(ctx context.Context) {
	var loops sync.WaitGroup
	for _, task := range r.tasks {
		loops.Go(func() { r.repeat(ctx, task) })
	}
	<-ctx.Done()
	r.stop()
	loops.Wait()
}

func (r *Runner) repeat(ctx context.Context, task *runningTask) {
	if task.OneReplica {
		// River's schedule starts anew with each leader, so without this frequent restarts could put the task off for ever.
		if !task.WaitFirst {
			r.pass(ctx, task)
		}
		return
	}
	if task.WaitFirst && !sleep(ctx, task.Every) {
		return
	}
	for retry := task.RetryAfter; ; {
		wait := task.Every
		if succeeded := r.pass(ctx, task); succeeded {
			retry = task.RetryAfter
		} else if retry > 0 {
			wait, retry = min(retry, wait), min(2*retry, maxTaskRetryWait)
		}
		if !sleep(ctx, wait) {
			return
		}
	}
}

// pass runs the task once, unless this replica is running it already, and records the outcome.
func (r *Runner) pass(ctx context.Context, task *runningTask) (succeeded bool) {
	if !task.inPass.TryLock() {
		return false
	}
	defer task.inPass.Unlock()
	err := runRecovering(ctx, task.Run)
	if err != nil && errors.Is(ctx.Err(), context.Canceled) {
		return false // The replica is stopping.
	}
	if err != nil {
		r.logger.WarnContext(ctx, "task failed, and will run again", "task", task.Name, "error", err)
	}
	task.mu.Lock()
	defer task.mu.Unlock()
	if err != nil {
		task.failures++
		return false
	}
	task.lastSuccess = time.Now()
	return true
}

func runRecovering(ctx context.Context, run func(context.Context) error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
		}
	}()
	return run(ctx)
}

// sleep reports whether the wait ended before ctx did. Jitter keeps replicas, and tasks that share a lock, out of step.
func sleep(ctx context.Context, wait time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(wait + rand.N(wait/10+1)): //nolint:gosec // It need not be unpredictable.
		return true
	}
}

// Statuses returns the status of every task.
func (r *Runner) Statuses() []TaskStatus {
	statuses := make([]TaskStatus, len(r.tasks))
	for i, task := range r.tasks {
		task.mu.Lock()
		statuses[i] = TaskStatus{Name: task.Name, Every: task.Every, LastSuccess: task.lastSuccess, Failures: task.failures}
		task.mu.Unlock()
	}
	return statuses
}
