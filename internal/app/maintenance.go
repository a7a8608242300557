package app

import (
	"slices"
	"time"

	"workspaced/internal/jobs"
)

// wireTasks gathers the periodic work of every package.
func (a *App) wireTasks() (err error) {
	a.tasks, err = jobs.NewRunner(a.jobs, a.logger, slices.Concat(
		a.jobs.Tasks(),
		a.Tokens.Tasks(),
		a.auditRetention.Tasks(a.logger),
		a.usageTasks(),
		a.Billing.Tasks(),
	)...)
	if err == nil && a.metrics != nil {
		a.metrics.WatchTasks(a.tasks)
	}
	return err
}

func (a *App) usageTasks() []jobs.Task {
	return []jobs.Task{
		{Name: "summarize_usage", Every: time.Minute, Run: a.Usage.Summarize},
		jobs.PurgeTask("usage", a.logger, a.Usage.PurgeExpired),
		jobs.PurgeTask("reservation", a.logger, a.Usage.PurgeReservations),
	}
}
