// Package devmode is `workspaced dev`: the whole service on loopback, with its own PostgreSQL,
// a local issuer in Auth0's place, demo data, and mail saved as files.
package devmode

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"

	"workspaced/internal/app"
	"workspaced/internal/devmode/database"
	"workspaced/internal/settings"
)

// Command holds dev mode's settings.
type Command struct {
	settings.Settings `embed:""`

	ListenAddr string `name:"listen-addr" env:"LISTEN_ADDR" placeholder:"ADDR" help:"A loopback address to listen on (default: 127.0.0.1:8080)."`
	DataDir    string `name:"data-dir"    env:"DATA_DIR"    placeholder:"PATH" help:"Where the database and mail are kept (default: .data)."`

	StripeStandIn bool `name:"stripe-stand-in" env:"STRIPE_STAND_IN" help:"Sell the plans through a stand-in for Stripe, which moves no money."`
}

// Run serves until the context ends, and leaves no process behind.
func (c *Command) Run(ctx context.Context, logger *slog.Logger) error {
	err := c.run(ctx, logger)
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		return nil // Ctrl-C during start-up.
	}
	return err
}

func (c *Command) run(ctx context.Context, logger *slog.Logger) (err error) {
	if c.MetricsAddr != "" {
		if c.MetricsAddr, err = loopbackAddr(c.MetricsAddr); err != nil {
			return fmt.Errorf("METRICS_ADDR: %w", err)
		}
	}
	listener, err := listenOnLoopback(ctx, cmp.Or(c.ListenAddr, "127.0.0.1:8080"))
	if err != nil {
		return err
	}
	defer listener.Close()
	dir, err := openDataDir(cmp.Or(c.DataDir, ".data"))
	if err != nil {
		return err
	}
	config, err := c.appConfig(ctx, listener, dir, logger)
	if err != nil {
		return err
	}
	banner := c.banner(listener, dir, config)
	var standIn *stripeStandIn
	if c.StripeStandIn {
		if standIn, err = startStripe(ctx, urlOf(listener), dir, &config); err != nil {
			return err
		}
		defer standIn.close()
	}

	if c.DatabaseURL == "" {
		postgres, startErr := database.Start(ctx, database.Options{Dir: dir.postgres(), Logger: logger})
		if startErr != nil {
			return startErr
		}
		defer func() { err = errors.Join(err, postgres.Close()) }()
		config.Settings.DatabaseURL = postgres.URL("postgres")
		banner.databaseURL = config.Settings.DatabaseURL
	}

	service, _, err := newApp(ctx, listener, dir, config)
	if err != nil {
		return err
	}
	defer service.Close()
	if standIn != nil {
		standIn.mountOn(service)
	}
	// Early requests wait in the listener's queue, so none sees the demo data half made.
	if err := seedOnce(ctx, service.DB, dir, config); err != nil {
		return err
	}
	banner.print(os.Stdout)
	return service.Serve(ctx, listener)
}

// appConfig fills in what the developer has not set.
func (c *Command) appConfig(ctx context.Context, listener net.Listener, dir dataDir, logger *slog.Logger) (app.Config, error) {
	config := app.Config{Settings: c.Settings, Logger: logger, DevSignIn: true}
	config.Settings.PublicURL = cmp.Or(c.PublicURL, urlOf(listener))
	if c.Auth0Domain != "" {
		logger.WarnContext(ctx, "dev mode signs people in itself, and ignores the AUTH0_ settings")
	}
	if c.SMTPURL == "" {
		config.MailDir = dir.mail()
	}
	for file, keys := range map[string]*[]string{"service-key": &config.Settings.ServiceKeys, "operator-key": &config.Settings.OperatorKeys} {
		if len(*keys) == 0 {
			key, err := dir.key(file)
			if err != nil {
				return config, err
			}
			*keys = []string{key}
		}
	}
	if c.PlansFile == "" {
		config.Settings.PlansFile = dir.plans()
		return config, dir.writeSamplePlans()
	}
	return config, nil
}

// banner leaves out the secrets that the developer set, which may be real ones.
func (c *Command) banner(listener net.Listener, dir dataDir, config app.Config) banner {
	b := banner{url: urlOf(listener), dataDir: string(dir), mailDir: config.MailDir}
	switch {
	case c.StripeStandIn:
		b.stripe = "a stand-in, which moves no money"
	case c.StripeSecretKey == "":
		b.stripe = "off; to try billing, start with --stripe-stand-in"
	}
	if len(c.ServiceKeys) == 0 {
		b.serviceKey = config.Settings.ServiceKeys[0]
	}
	if len(c.OperatorKeys) == 0 {
		b.operatorKey = config.Settings.OperatorKeys[0]
	}
	return b
}
