package billing

import (
	"errors"
	"log/slog"
	"strings"
	"time"

	"workspaced/internal/jobs"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

// Config is what a Service needs. Without the two secrets, plans work and Stripe is off.
type Config struct {
	DB         *postgres.DB
	Workspaces *workspace.Service
	Plans      *plan.Catalog
	Jobs       *jobs.Queue
	Webhooks   *webhook.Sender
	Usage      *ledger.Service

	SecretKey     string
	WebhookSecret string
	PublicURL     string
	ReturnOrigins []string // where else Checkout may send an owner back to
	APIURL        string   // replaces Stripe's own, for tests

	PollInterval     time.Duration // between looks for background work; zero is the default
	CountDiscrepancy func(kind string)

	Now    func() time.Time
	Logger *slog.Logger
}

func (c Config) checkStripe() error {
	switch {
	case c.SecretKey == "":
		return errors.New("STRIPE_SECRET_KEY: required with STRIPE_WEBHOOK_SECRET")
	case c.WebhookSecret == "":
		return errors.New("STRIPE_WEBHOOK_SECRET: required with STRIPE_SECRET_KEY, or no payment would change a plan")
	case !isSecret(c.SecretKey, "sk_") && !isSecret(c.SecretKey, "rk_"):
		return errors.New("STRIPE_SECRET_KEY: expected a secret key (sk_...) or a restricted key (rk_...)")
	case !isSecret(c.WebhookSecret, "whsec_"):
		return errors.New("STRIPE_WEBHOOK_SECRET: expected the endpoint's signing secret (whsec_...)")
	case c.PublicURL == "":
		return errors.New("PUBLIC_URL: required with STRIPE_SECRET_KEY, as the address that Stripe sends owners back to")
	}
	return nil
}

func isSecret(value, prefix string) bool {
	rest, ok := strings.CutPrefix(value, prefix)
	return ok && rest != "" && !strings.ContainsFunc(rest, func(r rune) bool { return r <= ' ' || r > '~' })
}
