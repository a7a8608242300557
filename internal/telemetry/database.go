package telemetry

import (
	"context"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/prometheus/client_golang/prometheus"

	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
)

const backlogTimeout = 2 * time.Second

var (
	poolConnections = describe("workspaced_pool_connections", "Connections to PostgreSQL.", "state")
	poolSize        = describe("workspaced_pool_max_connections", "The most connections that the pool opens.")
	poolAcquires    = describe("workspaced_pool_acquires_total", "Times a connection was taken from the pool.")
	poolWaits       = describe("workspaced_pool_waits_total", "Times a connection had to be waited for.")
	poolWaitTime    = describe("workspaced_pool_wait_seconds_total", "Time spent in those waits.")

	databaseUp = describe("workspaced_database_up", "Whether PostgreSQL answered during this scrape.")
	jobCount   = describe("workspaced_jobs", "Jobs of all replicas that have not succeeded.", "queue", "state")
	jobDelay   = describe("workspaced_jobs_overdue_seconds", "How long the most overdue job has been waiting for a worker.", "queue")
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc(name, help, labels, nil)
}

func gauge(desc *prometheus.Desc, value float64, labels ...string) prometheus.Metric {
	return prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
}

func counter(desc *prometheus.Desc, value float64) prometheus.Metric {
	return prometheus.MustNewConstMetric(desc, prometheus.CounterValue, value)
}

// databaseCollector reads the pool and the job queue when scraped.
type databaseCollector struct {
	db     *postgres.DB
	logger *slog.Logger
}

func (databaseCollector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{poolConnections, poolSize, poolAcquires, poolWaits, poolWaitTime, databaseUp, jobCount, jobDelay} {
		out <- desc
	}
}

func (c databaseCollector) Collect(out chan<- prometheus.Metric) {
	c.collectPool(out) // first, so that the scrape's own connection does not count as in use
	c.collectBacklog(out)
}

func (c databaseCollector) collectPool(out chan<- prometheus.Metric) {
	total := func(read func(*pgxpool.Stat) float64) (sum float64) {
		for _, pool := range c.db.Pools() {
			sum += read(pool.Stat())
		}
		return sum
	}
	out <- gauge(poolConnections, total(func(s *pgxpool.Stat) float64 { return float64(s.AcquiredConns()) }), "in_use")
	out <- gauge(poolConnections, total(func(s *pgxpool.Stat) float64 { return float64(s.IdleConns()) }), "idle")
	out <- gauge(poolConnections, total(func(s *pgxpool.Stat) float64 { return float64(s.ConstructingConns()) }), "connecting")
	out <- gauge(poolSize, total(func(s *pgxpool.Stat) float64 { return float64(s.MaxConns()) }))
	out <- counter(poolAcquires, total(func(s *pgxpool.Stat) float64 { return float64(s.AcquireCount()) }))
	out <- counter(poolWaits, total(func(s *pgxpool.Stat) float64 { return float64(s.EmptyAcquireCount()) }))
	out <- counter(poolWaitTime, total(func(s *pgxpool.Stat) float64 { return s.EmptyAcquireWaitTime().Seconds() }))
}

// collectBacklog reports a failure as a metric, so that the others are still served while the database is away.
func (c databaseCollector) collectBacklog(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), backlogTimeout)
	defer cancel()

	backlogs, err := jobs.Backlogs(ctx, c.db)
	if err != nil {
		c.logger.WarnContext(ctx, "could not read the job backlog", "error", err)
		out <- gauge(databaseUp, 0)
		return
	}
	for _, backlog := range backlogs {
		out <- gauge(jobCount, float64(backlog.Waiting), backlog.Queue, "waiting")
		out <- gauge(jobCount, float64(backlog.Retrying), backlog.Queue, "retrying")
		out <- gauge(jobCount, float64(backlog.Running), backlog.Queue, "running")
		out <- gauge(jobCount, float64(backlog.Abandoned), backlog.Queue, "abandoned")
		out <- gauge(jobDelay, backlog.OverdueSeconds, backlog.Queue)
	}
	out <- gauge(databaseUp, 1)
}
