package app

import (
	"cmp"
	"slices"
	"time"

	"workspaced/internal/jobs"
)

// wireTasks gathers the periodic work of every package.
func (a *App) wireTasks(config Config) (err error) {
	a.tasks, err = jobs.NewRunner(a.jobs, a.logger, slices.Concat(
		a.jobs.Tasks(),
		a.Tokens.Tasks(),
		a.auditRetention.Tasks(a.logger),
		a.usageTasks(),
		a.billingTasks(config),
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

func (a *App) billingTasks(config Config) []jobs.Task {
	if config.Settings.StripeSecretKey == "" {
		return nil
	}
	return []jobs.Task{
		{Name: "read_prices", Every: time.Hour, RetryAfter: time.Second, Run: a.Billing.ReadPrices},
		{Name: "sync_billing", Every: cmp.Or(config.BillingPoll, 10*time.Second), WaitFirst: true, Run: a.Billing.Sync},
	}
}
