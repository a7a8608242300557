// Package settings declares and checks what an operator can set. Each setting is a flag and an environment variable.
package settings

// Settings are those that `serve` and `dev` share. ParserOption reads the tags secret, requiredby and requiredwith.
// A URL is not tagged secret even where it holds a password: none begins with a quote, so stripping quotes is safe.
type Settings struct {
	DatabaseURL string `name:"database-url" env:"DATABASE_URL" placeholder:"URL" help:"PostgreSQL 15 or later." requiredby:"serve"`
	PublicURL   string `name:"public-url"   env:"PUBLIC_URL"   placeholder:"URL" help:"Base of links in mail and of Stripe's return URLs."`

	Auth0Domain         string `name:"auth0-domain"          env:"AUTH0_DOMAIN"          placeholder:"DOMAIN" help:"The Auth0 tenant: a domain or an issuer URL." requiredby:"serve"`
	Auth0Audience       string `name:"auth0-audience"        env:"AUTH0_AUDIENCE"        placeholder:"ID"     help:"The identifier of the API at Auth0." requiredby:"serve"`
	Auth0ClaimNamespace string `name:"auth0-claim-namespace" env:"AUTH0_CLAIM_NAMESPACE" placeholder:"PREFIX" help:"Prefix of the profile claims in access tokens."`
	Auth0ClientID       string `name:"auth0-client-id"       env:"AUTH0_CLIENT_ID"       placeholder:"ID"     help:"The console's application at Auth0."`

	ServiceKeys  []string `name:"service-keys" env:"SERVICE_KEYS" placeholder:"KEY"    help:"Keys of your own backend, at least 32 characters each." secret:""`
	OperatorKeys []string `name:"operator-keys" env:"OPERATOR_KEYS" placeholder:"KEY" help:"Keys of whoever runs the service, at least 32 characters each." secret:""`
	CORSOrigins  []string `name:"cors-origins" env:"CORS_ORIGINS" placeholder:"ORIGIN" help:"Origins whose pages may call the API."`
	RateLimit    Rate     `name:"rate-limit"   env:"RATE_LIMIT"   default:"100"        help:"GraphQL requests a second for one user or token on one replica; 0 is off."`

	ProductName     string `name:"product-name"      env:"PRODUCT_NAME"      placeholder:"NAME" help:"What the console and mail call the product."`
	ProductLogoFile string `name:"product-logo-file" env:"PRODUCT_LOGO_FILE" placeholder:"PATH" help:"Its logo, a PNG or SVG file."`

	TokenScopes []string `name:"token-scopes" env:"TOKEN_SCOPES" placeholder:"SCOPE"  help:"Your product's own scopes for access tokens, such as builds:run."`
	CIIssuers   []string `name:"ci-issuers"   env:"CI_ISSUERS"   placeholder:"ISSUER" help:"CI systems that keyless tokens may trust: github, gitlab, github=URL or gitlab=URL."`

	SMTPURL  string `name:"smtp-url"  env:"SMTP_URL"  placeholder:"URL"     help:"The mail server for invitations and notices."`
	MailFrom string `name:"mail-from" env:"MAIL_FROM" placeholder:"ADDRESS" help:"The sender of that mail." requiredwith:"SMTP_URL"`

	PlansFile           string `name:"plans-file"            env:"PLANS_FILE"            placeholder:"PATH"   help:"A YAML file of plans. Without it, everything is unlimited."`
	StripeSecretKey     string `name:"stripe-secret-key"     env:"STRIPE_SECRET_KEY"     placeholder:"KEY"    help:"Turns on Checkout and the billing portal." secret:"" requiredwith:"STRIPE_WEBHOOK_SECRET"`
	StripeWebhookSecret string `name:"stripe-webhook-secret" env:"STRIPE_WEBHOOK_SECRET" placeholder:"SECRET" help:"Signs Stripe's events to /webhooks/stripe." secret:"" requiredwith:"STRIPE_SECRET_KEY"`
	StripeAPIURL        string `name:"stripe-api-url"        env:"STRIPE_API_URL"        placeholder:"URL"    help:"A stand-in for Stripe's API on loopback, for tests."`

	WebhookURL    string `name:"webhook-url"    env:"WEBHOOK_URL"    placeholder:"URL"    help:"Where audit and quota events are posted." requiredwith:"WEBHOOK_SECRET"`
	WebhookSecret string `name:"webhook-secret" env:"WEBHOOK_SECRET" placeholder:"SECRET" help:"Signs those events: whsec_ and base64." secret:"" requiredwith:"WEBHOOK_URL"`

	UsageRetentionDays UsageRetention `name:"usage-retention-days" env:"USAGE_RETENTION_DAYS" placeholder:"DAYS" help:"Deletes older usage events and keeps their sums: 35 to 36500. Off by default."`
	AuditRetentionDays AuditRetention `name:"audit-retention-days" env:"AUDIT_RETENTION_DAYS" placeholder:"DAYS" help:"Deletes older audit events: 1 to 36500. Off by default."`

	MemoryMB Memory `name:"memory-mb" env:"MEMORY_MB" placeholder:"MIB" help:"The memory that one replica may use, in MiB: 512 (the default) or more."`

	MetricsAddr string `name:"metrics-addr" env:"METRICS_ADDR" placeholder:"ADDR" help:"A separate listener for Prometheus."`
}
