// Package pack turns a paid checkout for a credit pack into a credit, exactly once, and revokes that after a refund or a dispute.
//
// A purchase is stored before its link is handed out. An event from Stripe only says which purchase to look at,
// and a background task looks at each by itself too, ever less often. So events may be lost, late or repeated.
package pack

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"

	"workspaced/internal/billing/discrepancy"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/workspace"
)

// A purchase goes through these states in this order, and may skip some.
const (
	stateOpen       = "open"       // its checkout can be paid
	stateProcessing = "processing" // its payment takes days
	stateGranted    = "granted"
	stateOver       = "over" // it expired, its payment failed or was taken back, or its workspace is gone
)

// maxOpenPurchases bounds a workspace's unpaid checkouts, each of which costs reads of Stripe.
const maxOpenPurchases = 20

// purchase holds the pack's terms as they were sold, since the plans file may change before the payment arrives.
type purchase struct {
	bun.BaseModel `bun:"table:credit_purchases"`

	WorkspaceID  uuid.UUID `bun:",pk,type:uuid"`
	CheckoutID   string    `bun:",pk"`
	MembershipID uuid.UUID `bun:",type:uuid"` // of the owner who has the link
	PackName     string
	EventType    string
	Quantity     int64
	ValidDays    *int

	State           string
	Abandoned       bool      // its owner or its workspace has gone, so its link must stop working
	PaymentIntentID string    `bun:",nullzero"`
	CreditID        uuid.UUID `bun:",type:uuid,nullzero"`
	CreatedAt       time.Time
	CheckAt         time.Time `bun:",nullzero"` // zero once only an event can lead to another look
}

// Service keeps the purchases of credit packs.
type Service struct {
	DB            *postgres.DB
	Workspaces    *workspace.Service
	Stripe        *stripeapi.Client
	Credits       *ledger.Service
	Discrepancies *discrepancy.Reporter
	Now           func() time.Time
	Logger        *slog.Logger
}

// Register adds the service's part in ending a membership and deleting a workspace.
func (s *Service) Register() {
	if s.Stripe != nil {
		s.Workspaces.OnMembershipsEnd(abandon)
		s.Workspaces.OnDelete(abandonAll)
	}
}

func abandon(ctx context.Context, locked *workspace.Locked, membershipIDs []uuid.UUID) error {
	_, err := postgres.Exec(ctx, locked.Tx, `
		UPDATE credit_purchases SET abandoned = true, check_at = $3 WHERE workspace_id = $1 AND state = 'open' AND membership_id = ANY ($2)`,
		locked.Workspace.ID, postgres.RawIDs(membershipIDs), locked.Now)
	if err != nil {
		return fmt.Errorf("close the member's checkouts: %w", err)
	}
	return nil
}

func abandonAll(ctx context.Context, locked *workspace.Locked) error {
	_, err := postgres.Exec(ctx, locked.Tx, `UPDATE credit_purchases SET abandoned = true, check_at = $2 WHERE workspace_id = $1 AND state = 'open'`,
		locked.Workspace.ID, locked.Now)
	if err != nil {
		return fmt.Errorf("close the workspace's checkouts: %w", err)
	}
	return nil
}

// Add stores the purchase that an owner's new checkout is for.
func Add(ctx context.Context, locked *workspace.Locked, pack *plan.CreditPack, checkoutID string) error {
	open, err := locked.Tx.NewSelect().Model((*purchase)(nil)).Where("workspace_id = ? AND state = ?", locked.Workspace.ID, stateOpen).Count(ctx)
	if err != nil {
		return fmt.Errorf("count the open checkouts: %w", err)
	}
	if open >= maxOpenPurchases {
		return fault.New(fault.CodeQuotaExceeded, "A workspace can have %d unpaid checkouts for credit packs. Pay one, or try again in an hour or two.", maxOpenPurchases)
	}
	_, err = locked.Tx.NewInsert().Model(&purchase{
		WorkspaceID: locked.Workspace.ID, CheckoutID: checkoutID, MembershipID: locked.Membership.ID,
		PackName: pack.Name, EventType: pack.EventType, Quantity: pack.Quantity, ValidDays: pack.ValidDays,
		State: stateOpen, CreatedAt: locked.Now, CheckAt: locked.Now.Add(firstCheck),
	}).Exec(ctx)
	if err != nil {
		return fmt.Errorf("store the purchase: %w", err)
	}
	return nil
}
