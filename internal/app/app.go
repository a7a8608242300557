// Package app wires the domain packages into one service, and runs it.
package app

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/multitracer"

	"workspaced/graph"
	"workspaced/internal/audit"
	"workspaced/internal/brand"
	"workspaced/internal/console"
	"workspaced/internal/httpapi"
	"workspaced/internal/identity"
	"workspaced/internal/jobs"
	"workspaced/internal/postgres"
	"workspaced/internal/settings"
	"workspaced/internal/telemetry"
	"workspaced/internal/usage/upkeep"
)

// Config is the operator's settings, and what only dev mode and tests set.
type Config struct {
	Settings settings.Settings
	Logger   *slog.Logger
	Version  string // for metrics and traces

	Now         func() time.Time // time.Now if nil
	QueryTracer pgx.QueryTracer  // sees every SQL statement
	MailDir     string           // saves mail as files when there is no SMTP_URL
	DevSignIn   bool             // the issuer is dev mode's, so the playground may sign in by itself

	BillingPoll time.Duration // between looks for billing's background work; zero is the default
}

// App is the whole service.
type App struct {
	graph.Services
	UsageUpkeep *upkeep.Service
	DB          *postgres.DB
	// Handler may be wrapped before Serve is called.
	Handler http.Handler

	jobs      *jobs.Queue
	tasks     *jobs.Runner
	logger    *slog.Logger
	memoryMiB int

	auditRetention audit.Retention

	traces      *telemetry.Traces  // nil when off
	metrics     *telemetry.Metrics // nil when off
	metricsAddr string
}

// New checks the settings, connects to the database and applies pending migrations.
func New(ctx context.Context, config Config) (_ *App, err error) {
	if config.Now == nil {
		config.Now = time.Now
	}
	config.Version = cmp.Or(config.Version, "unknown")
	if config.Settings, err = config.Settings.Checked(); err != nil {
		return nil, err
	}
	a := &App{logger: config.Logger, memoryMiB: int(config.Settings.MemoryMB), metricsAddr: config.Settings.MetricsAddr}
	defer func() {
		if err != nil {
			a.Close()
		}
	}()

	if a.traces, err = telemetry.NewTraces(ctx, config.Version, a.logger); err != nil {
		return nil, err
	}
	if a.DB, err = postgres.Open(ctx, config.Settings.DatabaseURL, a.withSQLSpans(config.QueryTracer)); err != nil {
		return nil, err
	}
	if a.metricsAddr != "" {
		a.metrics = telemetry.NewMetrics(a.DB, config.Version, a.logger)
	}
	// Wiring needs no database, so a bad setting is reported before anything connects or migrates.
	if err := a.wire(config); err != nil {
		return nil, err
	}
	if err := a.DB.Migrate(ctx, a.logger); err != nil {
		return nil, err
	}
	return a, nil
}

// Close releases the database, and sends the last traces.
func (a *App) Close() {
	if a.DB != nil {
		a.DB.Close()
	}
	if a.traces != nil {
		a.traces.Close()
	}
}

// withSQLSpans adds tracing to a tracer that may be nil. With neither, pgx calls nothing.
func (a *App) withSQLSpans(tracer pgx.QueryTracer) pgx.QueryTracer {
	switch {
	case a.traces == nil:
		return tracer
	case tracer == nil:
		return a.traces.SQL()
	default:
		return multitracer.New(tracer, a.traces.SQL())
	}
}

func (a *App) wire(config Config) (err error) {
	s := config.Settings
	a.Users, err = identity.New(a.DB, identity.Config{
		Issuer: s.Auth0Domain, Audience: s.Auth0Audience, ClaimNamespace: s.Auth0ClaimNamespace, Now: config.Now, Logger: a.logger,
	})
	if err != nil {
		return err
	}
	product, err := brand.Load(s.ProductName, s.ProductLogoFile)
	if err != nil {
		return err
	}
	if err := a.wireServices(config, product); err != nil {
		return err
	}
	if err := a.wireTasks(); err != nil {
		return err
	}
	basePath, err := httpapi.ParseBasePath(s.PublicURL)
	if err != nil {
		return fmt.Errorf("PUBLIC_URL: %w", err)
	}
	a.Handler = httpapi.New(httpapi.Config{
		DB: a.DB, Services: a.Services, ServiceKeys: s.ServiceKeys, OperatorKeys: s.OperatorKeys, CORSOrigins: s.CORSOrigins, Logger: a.logger,
		RateLimit: float64(s.RateLimit), MemoryMiB: a.memoryMiB, Now: config.Now, BasePath: basePath,
		Console: console.Handler(console.Config{
			BasePath: basePath, Issuer: a.Users.IssuerURL(), ClientID: s.Auth0ClientID, Audience: s.Auth0Audience, DevSignIn: config.DevSignIn, Brand: product,
		}),
		Metrics: a.metrics, Traces: a.traces,
	})
	return nil
}
