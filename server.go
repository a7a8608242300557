// Workspaced is the workspace layer of a SaaS product: members, invitations, access tokens and usage, over GraphQL.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/alecthomas/kong"

	"workspaced/internal/app"
	"workspaced/internal/devmode"
	"workspaced/internal/importer"
	"workspaced/internal/postgres"
	"workspaced/internal/settings"
)

// version is set by the Makefile.
var version = "devel"

type commands struct {
	Serve   serveCommand     `cmd:"" help:"Apply pending migrations, then serve."`
	Dev     devmode.Command  `cmd:"" help:"Run on loopback, with an embedded PostgreSQL, local sign-in and demo data."`
	Migrate migrateCommand   `cmd:"" help:"Apply pending migrations and exit."`
	Import  importer.Command `cmd:"" help:"Import workspaces and their members from a CSV file."`
	Help    helpCommand      `cmd:"" help:"List the commands, or one command's settings."`
	Version versionCommand   `cmd:"" help:"Print the version and exit."`

	VersionFlag kong.VersionFlag  `name:"version" help:"Print the version and exit."`
	LogLevel    settings.LogLevel `env:"LOG_LEVEL" placeholder:"LEVEL" help:"debug, info (the default), warn or error."`
}

func main() {
	app.PaceCollector()
	var cli commands
	chosen := kong.Parse(&cli, kong.Name("workspaced"), kong.Vars{"version": "workspaced " + version}, settings.ParserOption(),
		kong.Description("Workspaces, members, invitations, access tokens and usage, over GraphQL."))

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // A second signal ends the process at once.
	chosen.BindTo(ctx, (*context.Context)(nil))
	logger := slog.New(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: slog.Level(cli.LogLevel)}))
	quotedHeaders, err := settings.CleanOTelVariables()
	chosen.FatalIfErrorf(err)
	for _, name := range append(settings.QuotedSecrets(chosen), quotedHeaders...) {
		logger.WarnContext(ctx, name+" is in quotes, which count as part of the secret: remove them unless that is meant")
	}
	// Being told to stop during start-up is no failure, but an unfinished `migrate` or `import` is.
	mustFinish := slices.Contains([]string{"migrate", "import"}, chosen.Selected().Name)
	if err := chosen.Run(logger); !errors.Is(err, context.Canceled) || mustFinish {
		chosen.FatalIfErrorf(err)
	}
}

type helpCommand struct {
	Command string `arg:"" optional:"" help:"The command to describe."`
}

// BeforeReset runs before the settings are read, so that a malformed one cannot hide the help.
func (helpCommand) BeforeReset(parsed *kong.Context) error {
	args := slices.DeleteFunc(slices.Clone(parsed.Args), func(arg string) bool { return arg == "help" })
	_, err := parsed.Parse(append(args, "--help"))
	return err
}

type versionCommand struct{}

// BeforeReset does what --version does.
func (versionCommand) BeforeReset(parser *kong.Kong, vars kong.Vars) error {
	return kong.VersionFlag(true).BeforeReset(parser, vars)
}

type serveCommand struct {
	settings.Settings
	ListenAddr string `env:"LISTEN_ADDR" placeholder:"ADDR" help:"Where to listen. By default the port in PORT, or else :8080."`
	Port       string `env:"PORT"        placeholder:"PORT" help:"A port to listen on, on every interface, unless LISTEN_ADDR is set."`
}

func (c serveCommand) Run(ctx context.Context, logger *slog.Logger) error {
	addr, setting := c.ListenAddr, "LISTEN_ADDR"
	if addr == "" && c.Port != "" {
		addr, setting = ":"+c.Port, "PORT"
	}
	addr = cmp.Or(addr, ":8080")
	if err := settings.CheckAddr(addr); err != nil {
		return fmt.Errorf("%s: %w", setting, err)
	}
	guessedURL := c.PublicURL == ""
	if guessedURL {
		_, port, _ := net.SplitHostPort(addr)
		c.PublicURL = "http://localhost:" + port
	}

	app.LimitHeap(int(c.MemoryMB))
	service, err := app.New(ctx, app.Config{Settings: c.Settings, Logger: logger, Version: version})
	if err != nil && ctx.Err() != nil {
		logger.InfoContext(ctx, "stopped during start-up")
		return nil
	}
	if err != nil {
		return err
	}
	defer service.Close()
	if guessedURL {
		logger.WarnContext(ctx, "PUBLIC_URL is not set, so links lead to this machine", "public_url", c.PublicURL)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", addr)
	if err != nil {
		return fmt.Errorf("%s: %w", setting, err)
	}
	return service.Serve(ctx, listener)
}

type migrateCommand struct {
	DatabaseURL string `name:"database-url" env:"DATABASE_URL" placeholder:"URL" help:"PostgreSQL 15 or later." requiredby:"migrate"`
}

func (c migrateCommand) Run(ctx context.Context, logger *slog.Logger) error {
	if err := settings.CheckDatabaseURL(c.DatabaseURL); err != nil {
		return err
	}
	db, err := postgres.Open(ctx, c.DatabaseURL, nil)
	if err != nil {
		return err
	}
	defer db.Close()
	return db.Migrate(ctx, logger)
}
