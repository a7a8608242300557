package app

import (
	"fmt"
	"slices"

	"workspaced/internal/audit"
	"workspaced/internal/billing"
	"workspaced/internal/brand"
	"workspaced/internal/erasure"
	"workspaced/internal/jobs"
	"workspaced/internal/mail"
	"workspaced/internal/plan"
	"workspaced/internal/token"
	"workspaced/internal/token/ci"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/usage/report"
	"workspaced/internal/usage/upkeep"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

// wireServices builds everything that lives inside a workspace, each after what it depends on.
func (a *App) wireServices(config Config, product brand.Brand) (err error) {
	s := config.Settings
	if a.Plans, err = plan.Load(s.PlansFile, a.logger); err != nil {
		return err
	}
	if a.jobs, err = jobs.New(a.DB, a.logger); err != nil {
		return err
	}
	webhooks, err := webhook.New(s.WebhookURL, s.WebhookSecret, a.jobs)
	if err != nil {
		return err
	}
	mailer, err := mail.New(mail.Config{SMTPURL: s.SMTPURL, From: s.MailFrom, Dir: config.MailDir, Brand: product, PublicURL: s.PublicURL, Logger: a.logger}, a.jobs)
	if err != nil {
		return err
	}
	scopes, err := token.DeclareScopes(s.TokenScopes)
	if err != nil {
		return fmt.Errorf("TOKEN_SCOPES: %w", err)
	}
	issuers, err := ci.ParseIssuers(s.CIIssuers, config.Now, a.logger)
	if err != nil {
		return fmt.Errorf("CI_ISSUERS: %w", err)
	}

	a.Audit = audit.New(a.DB, a.jobs, webhooks)
	a.auditRetention = audit.Retention{DB: a.DB, Days: int(s.AuditRetentionDays), Now: config.Now}
	a.Workspaces = workspace.New(workspace.Config{
		DB: a.DB, Audit: a.Audit, Mailer: mailer, Plans: a.Plans, PublicURL: s.PublicURL, Now: config.Now,
	})
	a.Tokens = token.New(token.Config{
		DB: a.DB, Workspaces: a.Workspaces, Audit: a.Audit, Jobs: a.jobs, Mailer: mailer, Webhooks: webhooks, Scopes: scopes, Issuers: issuers,
		PublicURL: s.PublicURL, Now: config.Now, Logger: a.logger,
	})
	a.Usage = ledger.New(ledger.Config{
		DB: a.DB, Workspaces: a.Workspaces, Plans: a.Plans, Webhooks: webhooks, Now: config.Now, Logger: a.logger,
		Jobs: a.jobs, RetentionDays: int(s.UsageRetentionDays),
	})
	a.Reports = report.New(a.DB)
	erasureSteps := slices.Concat(a.Workspaces.ErasureSteps(), audit.ErasureSteps(workspace.InviteeKeySQL), upkeep.ErasureSteps())
	a.Workspaces.EraseWith(erasure.New(a.DB, a.jobs, a.logger, erasureSteps, audit.HasUnwritten, token.HasUnwritten))
	countDiscrepancy := func(string) {}
	if a.metrics != nil {
		countDiscrepancy = a.metrics.DiscrepancyCounter(billing.DiscrepancyKinds())
	}
	a.Billing, err = billing.New(billing.Config{
		DB: a.DB, Workspaces: a.Workspaces, Plans: a.Plans, Jobs: a.jobs, Now: config.Now, Logger: a.logger,
		SecretKey: s.StripeSecretKey, WebhookSecret: s.StripeWebhookSecret, PublicURL: s.PublicURL, APIURL: s.StripeAPIURL,
		Usage: a.Usage, ReturnOrigins: s.CORSOrigins, Webhooks: webhooks, PollInterval: config.BillingPoll, CountDiscrepancy: countDiscrepancy,
	})
	if err != nil {
		return err
	}
	a.Usage.BillOverageThrough(a.Billing.Biller())
	a.UsageUpkeep = upkeep.New(upkeep.Config{
		DB: a.DB, Workspaces: a.Workspaces, Plans: a.Plans, Jobs: a.jobs, Now: config.Now, Logger: a.logger,
		SubscriptionCycle: a.Billing.SubscriptionCycle, RetentionDays: int(s.UsageRetentionDays),
	})
	return nil
}
