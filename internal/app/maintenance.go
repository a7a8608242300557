package app

import (
	"slices"

	"workspaced/internal/jobs"
)

// wireTasks gathers the periodic work of every package.
func (a *App) wireTasks() (err error) {
	a.tasks, err = jobs.NewRunner(a.jobs, a.logger, slices.Concat(
		a.jobs.Tasks(),
		a.Workspaces.Tasks(),
		a.Tokens.Tasks(),
		a.auditRetention.Tasks(a.logger),
		a.UsageUpkeep.Tasks(),
		a.Billing.Tasks(),
	)...)
	if err == nil && a.metrics != nil {
		a.metrics.WatchTasks(a.tasks)
	}
	return err
}
