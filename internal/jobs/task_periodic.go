package jobs

import (
	"context"
	"fmt"
	"time"

	"github.com/riverqueue/river"
)

const (
	// A long pass must not take a worker from the jobs that follow a request, so tasks have their own queue.
	taskQueue = "tasks"
	// No task is urgent, so that queue is polled less often than the others.
	taskPollInterval = 15 * time.Second
	// taskTimeout is also how long River takes to notice that a pass has lost its process. Later passes do not wait for that.
	taskTimeout = 6 * time.Hour
)

// taskArgs is one pass of a task with OneReplica.
type taskArgs struct {
	Name string `json:"name"`
}

func (taskArgs) Kind() string { return "run_task" }

func (r *Runner) addPeriodicJobs(queue *Queue) error {
	config := river.QueueConfig{FetchPollInterval: taskPollInterval}
	for _, task := range r.tasks {
		if !task.OneReplica {
			continue
		}
		config.MaxWorkers++
		config.FetchPollInterval = max(min(config.FetchPollInterval, task.Every), river.FetchCooldownDefault)
		queue.client.PeriodicJobs().Add(river.NewPeriodicJob(river.PeriodicInterval(task.Every), func() (river.JobArgs, *river.InsertOpts) {
			return taskArgs{task.Name}, &river.InsertOpts{Queue: taskQueue}
		}, nil))
	}
	if config.MaxWorkers == 0 {
		return nil
	}
	river.AddWorker(queue.workers, &taskWorker{runner: r})
	if err := queue.client.Queues().Add(taskQueue, config); err != nil {
		return fmt.Errorf("open the queue of tasks: %w", err)
	}
	return nil
}

type taskWorker struct {
	river.WorkerDefaults[taskArgs]
	runner *Runner
}

func (*taskWorker) Timeout(*river.Job[taskArgs]) time.Duration { return taskTimeout }

// Work never fails the job: the runner reports a failed pass, and the next one is its retry.
func (w *taskWorker) Work(ctx context.Context, job *river.Job[taskArgs]) error {
	task := w.runner.find(job.Args.Name)
	if task == nil {
		return nil // Another release queued it.
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(w.runner.stopping, cancel)()
	w.runner.pass(ctx, task)
	return nil
}
