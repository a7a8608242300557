package telemetry

import (
	"github.com/prometheus/client_golang/prometheus"

	"workspaced/internal/jobs"
)

var (
	taskLastSuccess = describe("workspaced_task_last_success_timestamp_seconds", "When this replica last finished a pass of the task, or 0.", "task")
	taskFailures    = describe("workspaced_task_failures_total", "Passes of the task that failed on this replica.", "task")
	taskInterval    = describe("workspaced_task_interval_seconds", "The time between two passes of the task.", "task")
)

// WatchTasks adds the metrics of the runner's tasks. Call it once.
func (m *Metrics) WatchTasks(runner *jobs.Runner) {
	m.registry.MustRegister(prometheus.CollectorFunc(func(out chan<- prometheus.Metric) {
		for _, task := range runner.Statuses() {
			out <- gauge(taskLastSuccess, float64(max(task.LastSuccess.Unix(), 0)), task.Name)
			out <- prometheus.MustNewConstMetric(taskFailures, prometheus.CounterValue, float64(task.Failures), task.Name)
			out <- gauge(taskInterval, task.Every.Seconds(), task.Name)
		}
	}))
}
