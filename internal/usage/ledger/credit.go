package ledger

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// The first two keep the sum of a workspace's credits within an int64.
const (
	maxCreditQuantity = 1_000_000_000_000_000
	maxLiveCredits    = 1000 // for one event type of a workspace
	maxNoteLength     = 500
)

// Credit is a quantity of one event type, which usage draws on once the period's allowance is used up.
type Credit struct {
	bun.BaseModel `bun:"table:credits,alias:c"`

	WorkspaceID    uuid.UUID `bun:",pk"`
	ID             uuid.UUID `bun:",pk"`
	EventType      string
	IdempotencyKey string
	Quantity       int64
	Remaining      int64
	Note           *string
	ExpiresAt      *time.Time
	RevokedAt      *time.Time
	CreatedAt      time.Time
}

// Cursor is the credit's place in its workspace's list.
func (c *Credit) Cursor() postgres.Cursor { return postgres.Cursor{Time: c.CreatedAt, ID: c.ID} }

// applyExpiry zeroes what is left of a credit that has expired, since nothing writes to its row then.
func (c *Credit) applyExpiry(now time.Time) {
	if c.ExpiresAt != nil && !c.ExpiresAt.After(now) {
		c.Remaining = 0
	}
}

func (c *Credit) auditValues() audit.Values {
	values := audit.Values{
		"eventType": c.EventType, "quantity": c.Quantity, "remaining": c.Remaining, "idempotencyKey": c.IdempotencyKey, "note": c.Note, "expiresAt": nil,
	}
	if c.ExpiresAt != nil {
		values["expiresAt"] = c.ExpiresAt.UTC()
	}
	return values
}

// Credits returns a page of each workspace's credits, newest first.
func (s *Service) Credits(ctx context.Context, standings []access.Standing, request postgres.PageRequest) ([]postgres.Page[*Credit], error) {
	ids, err := access.WorkspaceIDs(standings, access.ViewResources)
	if err != nil {
		return nil, err
	}
	query := postgres.Select[*Credit](s.config.DB).ForEach("c.workspace_id", ids)
	pages, err := postgres.Pages(ctx, query, postgres.NewestFirst("created_at"), request)
	now := s.now()
	for _, page := range pages {
		for _, credit := range page.Nodes {
			credit.applyExpiry(now)
		}
	}
	return pages, err
}

// Grant is a credit as a caller asks for it.
type Grant struct {
	WorkspaceID    uuid.UUID
	EventType      string
	Quantity       int64
	IdempotencyKey string
	ExpiresAt      *time.Time
	Note           *string

	// IsOwed is set for a credit that was paid for, which the cap on live credits must not refuse.
	IsOwed bool
}

func (g Grant) check() error {
	if err := input.Label("eventType", g.EventType); err != nil {
		return err
	}
	if err := input.Label("idempotencyKey", g.IdempotencyKey); err != nil {
		return err
	}
	switch {
	case g.Quantity < 1 || g.Quantity > maxCreditQuantity:
		return fault.BadInput("quantity", "quantity must be from 1 to 10^15, not %d.", g.Quantity)
	case g.Note == nil:
		return nil
	case utf8.RuneCountInString(*g.Note) > maxNoteLength:
		return fault.BadInput("note", "note may have at most %d characters.", maxNoteLength)
	default:
		return input.Text("note", *g.Note)
	}
}

// GrantCredit adds a credit, or returns the one that was granted under the same key.
func (s *Service) GrantCredit(ctx context.Context, caller access.Caller, grant Grant) (credit *Credit, err error) {
	if err := caller.Require(access.SetEntitlements); err != nil {
		return nil, err
	}
	if err := grant.check(); err != nil {
		return nil, err
	}
	err = s.config.Workspaces.WithLock(ctx, caller, grant.WorkspaceID, func(l *workspace.Locked) (err error) {
		if _, limited := l.Workspace.Terms(s.config.Plans).LimitOf(grant.EventType); !limited {
			s.config.Logger.WarnContext(ctx, "a credit is granted for an event type that the workspace's plan does not limit, so nothing draws on it: check its spelling",
				"workspace_id", grant.WorkspaceID, "event_type", grant.EventType)
		}
		credit, err = s.GrantLocked(ctx, l, grant)
		return err
	})
	return credit, err
}

// GrantLocked is GrantCredit for another package, which has checked both the caller and the grant.
func (s *Service) GrantLocked(ctx context.Context, l *workspace.Locked, grant Grant) (*Credit, error) {
	credit, err := findCredit(ctx, l, "idempotency_key = ?", grant.IdempotencyKey)
	if !errors.Is(err, sql.ErrNoRows) {
		return credit, err
	}
	return s.addCredit(ctx, l, grant)
}

var countLiveCredits = `SELECT count(*) FROM (` + selectLiveCredits("$1", "$2", "$3") + `) AS live`

func (s *Service) addCredit(ctx context.Context, l *workspace.Locked, grant Grant) (*Credit, error) {
	credit := &Credit{
		WorkspaceID: grant.WorkspaceID, ID: postgres.NewID(), EventType: grant.EventType, IdempotencyKey: grant.IdempotencyKey,
		Quantity: grant.Quantity, Remaining: grant.Quantity, Note: grant.Note, CreatedAt: l.Now,
	}
	// Checked only now, so that a retry still finds a credit that has expired since.
	if grant.ExpiresAt != nil {
		if credit.ExpiresAt = new(postgres.Timestamp(*grant.ExpiresAt)); !credit.ExpiresAt.After(l.Now) {
			return nil, fault.BadInput("expiresAt", "expiresAt must be in the future. Leave it out for a credit that never expires.")
		}
	}
	var live int
	if err := postgres.QueryRow(ctx, l.Tx, countLiveCredits, credit.WorkspaceID, credit.EventType, l.Now).Scan(&live); err != nil {
		return nil, fmt.Errorf("count the credits: %w", err)
	}
	if live >= maxLiveCredits && !grant.IsOwed {
		return nil, fault.New(fault.CodeQuotaExceeded, "A workspace can have %d live credits for %q. Revoke some, and grant their sum as one.", maxLiveCredits, credit.EventType)
	}
	if _, err := l.Tx.NewInsert().Model(credit).Exec(ctx); err != nil {
		return nil, fmt.Errorf("insert the credit: %w", err)
	}
	var mark pgx.Batch
	l.Workspace.QueueMarkCreditOrReservation(&mark)
	if err := postgres.SendBatch(ctx, l.Tx, &mark); err != nil {
		return nil, fmt.Errorf("mark the workspace as having credits: %w", err)
	}
	if err := s.resetAlerts(ctx, l, credit.EventType); err != nil {
		return nil, err
	}
	return credit, l.Audit(ctx, audit.Change{Action: audit.CreditGranted, SubjectID: credit.ID, After: credit.auditValues()})
}

// RevokeCredit takes back what is left of a credit. What it has paid for stays paid, and revoking again changes nothing.
func (s *Service) RevokeCredit(ctx context.Context, caller access.Caller, workspaceID, id uuid.UUID) (credit *Credit, err error) {
	if err := caller.Require(access.SetEntitlements); err != nil {
		return nil, err
	}
	err = s.config.Workspaces.WithLock(ctx, caller, workspaceID, func(l *workspace.Locked) (err error) {
		credit, err = s.RevokeLocked(ctx, l, id)
		return err
	})
	return credit, err
}

// RevokeLocked is RevokeCredit for another package, which has checked the caller.
func (s *Service) RevokeLocked(ctx context.Context, l *workspace.Locked, id uuid.UUID) (*Credit, error) {
	credit, err := findCredit(ctx, l, "id = ?", id)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return nil, fault.NotFound("No such credit in this workspace. Its field credits lists them.")
	case err != nil || credit.RevokedAt != nil:
		return credit, err
	}
	before := credit.auditValues()
	credit.Remaining, credit.RevokedAt = 0, &l.Now
	if _, err := l.Tx.NewUpdate().Model(credit).Column("remaining", "revoked_at").WherePK().Exec(ctx); err != nil {
		return nil, fmt.Errorf("revoke the credit: %w", err)
	}
	return credit, l.Audit(ctx, audit.Change{Action: audit.CreditRevoked, SubjectID: id, Before: before, After: credit.auditValues()})
}

func findCredit(ctx context.Context, l *workspace.Locked, condition string, value any) (*Credit, error) {
	credit := new(Credit)
	if err := l.Tx.NewSelect().Model(credit).Where("workspace_id = ?", l.Workspace.ID).Where(condition, value).Scan(ctx); err != nil {
		return nil, fmt.Errorf("find the credit: %w", err)
	}
	credit.applyExpiry(l.Now)
	return credit, nil
}
