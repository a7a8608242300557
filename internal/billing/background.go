package billing

import (
	"context"
	"errors"
	"time"

	"workspaced/internal/jobs"
)

const defaultPollInterval = 10 * time.Second

// Tasks returns billing's periodic work. Without Stripe there is none.
func (s *Service) Tasks() []jobs.Task {
	if s.stripe == nil {
		return nil
	}
	tasks := []jobs.Task{s.Prices.Task()}
	for _, task := range s.tasks {
		tasks = append(tasks, jobs.Task{
			Name: "billing_" + task.Name, Every: s.pollInterval, WaitFirst: true,
			Run: func(ctx context.Context) error { return s.leases.RunDue(ctx, task) },
		})
	}
	return tasks
}

// Sync runs each task that works on workspaces once, for those where it is due. It lets a test decide when.
func (s *Service) Sync(ctx context.Context) (err error) {
	for _, task := range s.tasks {
		err = errors.Join(err, s.leases.RunDue(ctx, task))
	}
	return err
}
