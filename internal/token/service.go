package token

import (
	"log/slog"
	"time"

	"workspaced/internal/audit"
	"workspaced/internal/jobs"
	"workspaced/internal/mail"
	"workspaced/internal/postgres"
	"workspaced/internal/token/ci"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

// Config is what a Service works with.
type Config struct {
	DB         *postgres.DB
	Workspaces *workspace.Service
	Audit      *audit.Log
	Jobs       *jobs.Queue
	Mailer     *mail.Mailer
	Webhooks   *webhook.Sender
	Scopes     DeclaredScopes
	Issuers    ci.Issuers
	PublicURL  string
	Now        func() time.Time
	Logger     *slog.Logger
}

// Service applies the rules of access tokens.
type Service struct {
	db         *postgres.DB
	workspaces *workspace.Service
	audit      *audit.Log
	jobs       *jobs.Queue
	mailer     *mail.Mailer
	webhooks   *webhook.Sender
	scopes     DeclaredScopes
	issuers    ci.Issuers
	publicURL  string
	now        func() time.Time
	logger     *slog.Logger

	lookUps           postgres.Batcher[lookUpKind, Hash, storedSecret]
	uses, keylessUses pendingUses
	recentKeyless     recentTokens
}

// New returns a Service, whose tokens end with their memberships. It registers its jobs.
func New(config Config) *Service {
	s := &Service{
		db: config.DB, workspaces: config.Workspaces, audit: config.Audit, jobs: config.Jobs, mailer: config.Mailer, webhooks: config.Webhooks,
		scopes: config.Scopes, issuers: config.Issuers, publicURL: config.PublicURL, now: config.Now, logger: config.Logger,
	}
	s.lookUps.Run, s.lookUps.MaxSize, s.lookUps.StallAfter = s.lookUp, maxLookUpBatch, lookUpStallsAfter
	s.workspaces.OnMembershipsEnd(deleteOfMemberships)
	s.workspaces.FindTokensWith(`SELECT id, workspace_id, user_id, expires_at FROM access_tokens WHERE id = ANY ($1::uuid[])`)
	s.workspaces.OnSuspension(deleteOfMemberships)
	s.workspaces.OnDelete(deleteOfWorkspace)
	s.audit.Register(deletedTokens)
	jobs.Register(s.jobs, &shortener{service: s})
	s.mailer.SendTokenNotices(s.isStillExpiring)
	return s
}

// Scopes returns the names that a token can be given.
func (s *Service) Scopes() DeclaredScopes { return s.scopes }

// Issuers returns the CI systems that a keyless token can trust.
func (s *Service) Issuers() ci.Issuers { return s.issuers }
