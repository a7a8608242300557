// Package importer is the command `workspaced import`: it reads workspaces and their members from a CSV file,
// as spreadsheets save it, checks every line, and hands them to the workspace package in batches.
package importer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime/debug"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"workspaced/internal/audit"
	"workspaced/internal/jobs"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/settings"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

const (
	undefinedTable = "42P01"
	// heapLimit keeps garbage from doubling the memory that the rows of the largest file take. It is a soft limit.
	heapLimit = 190_000_000
)

// Command is the arguments and settings of `workspaced import`.
type Command struct {
	File     string `arg:"" help:"A CSV file with the columns workspace_id, workspace_name, user_id and role, and optionally email, name and plan. - is standard input."`
	DryRun   bool   `help:"Check the file against the database, and write nothing."`
	Encoding string `placeholder:"NAME" help:"The encoding of a file that is not Unicode, such as windows-1252."`

	DatabaseURL   string `name:"database-url"   env:"DATABASE_URL"   placeholder:"URL"    help:"PostgreSQL 15 or later." requiredby:"import"`
	PlansFile     string `name:"plans-file"     env:"PLANS_FILE"     placeholder:"PATH"   help:"The server's YAML file of plans, for the column plan."`
	WebhookURL    string `name:"webhook-url"    env:"WEBHOOK_URL"    placeholder:"URL"    help:"Queues a webhook for each change, which the server delivers." requiredwith:"WEBHOOK_SECRET"`
	WebhookSecret string `name:"webhook-secret" env:"WEBHOOK_SECRET" placeholder:"SECRET" help:"As for the server." secret:"" requiredwith:"WEBHOOK_URL"`
}

// Run imports the file. The result goes to standard output, and progress and remarks to standard error.
func (c Command) Run(ctx context.Context, logger *slog.Logger) error {
	if err := settings.CheckDatabaseURL(c.DatabaseURL); err != nil {
		return err
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(heapLimit)
	}
	plans, err := plan.Load(c.PlansFile, logger)
	if err != nil {
		return err
	}
	db, err := postgres.Open(ctx, c.DatabaseURL, nil)
	if err != nil {
		return err
	}
	defer db.Close()
	queue, err := jobs.New(db, logger) // It is never started: the server works the jobs.
	if err != nil {
		return err
	}
	webhooks, err := webhook.New(c.WebhookURL, c.WebhookSecret, queue)
	if err != nil {
		return err
	}
	file, err := c.read(plans)
	if err != nil {
		return err
	}
	if !c.DryRun {
		if err := db.Migrate(ctx, logger); err != nil {
			return err
		}
	}
	importer := workspace.NewImporter(db, audit.New(db, queue, webhooks), plans, time.Now)
	return c.checkAndApply(ctx, &run{file: file, importer: importer, plans: plans, progress: os.Stderr})
}

func (c Command) read(plans *plan.Catalog) (*File, error) {
	if c.File == "-" {
		return Read(os.Stdin, c.Encoding, plans)
	}
	source, err := os.Open(c.File)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	return Read(source, c.Encoding, plans)
}

func (c Command) checkAndApply(ctx context.Context, r *run) error {
	expected, err := r.check(ctx)
	printRemarks(os.Stderr, "note: ", r.file.Notes)
	badLines := printRemarks(os.Stderr, "", r.file.Problems)
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == undefinedTable {
		return errors.New("the database lacks this version's migrations, and a dry run applies none. Run `workspaced migrate` first")
	}
	switch {
	case err != nil:
		return fmt.Errorf("check the file against the database: %w", err)
	case badLines > 0:
		return fmt.Errorf("the file has %s, so nothing was imported", plural(badLines, "bad line"))
	case c.DryRun:
		fmt.Printf("Dry run: would import %s.\n", &expected)
		return nil
	}

	done, err := r.apply(ctx)
	if err != nil {
		return fmt.Errorf("stopped after %s. Run the command again to go on. The cause: %w", &done, err)
	}
	fmt.Printf("Imported %s.\n", &done)
	return nil
}
