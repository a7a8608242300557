package customer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

// Customer ties a workspace to its one customer at Stripe.
type Customer struct {
	bun.BaseModel `bun:"table:stripe_customers"`

	WorkspaceID uuid.UUID `bun:",pk,type:uuid"`
	CustomerID  string
	CheckoutID  string
}

// Find returns a customer without an ID for a workspace that has none.
func Find(ctx context.Context, db bun.IDB, workspaceID uuid.UUID) (Customer, error) {
	found := Customer{WorkspaceID: workspaceID}
	if err := db.NewSelect().Model(&found).WherePK().Scan(ctx); err != nil && !errors.Is(err, sql.ErrNoRows) {
		return found, fmt.Errorf("find the Stripe customer: %w", err)
	}
	return found, nil
}

// SetCheckout stores the one Checkout Session for a subscription whose link may still work.
func (c Customer) SetCheckout(ctx context.Context, tx bun.Tx, sessionID string) error {
	c.CheckoutID = sessionID
	_, err := tx.NewUpdate().Model(&c).Column("checkout_id").WherePK().Exec(ctx)
	return err
}

// Ensure returns the workspace's customer, and makes one if Stripe has none.
// The caller says whether the workspace has a stored subscription.
func (s *Service) Ensure(ctx context.Context, w *workspace.Workspace, isSubscribed bool) (_ Customer, isReplacement bool, _ error) {
	known, err := Find(ctx, s.DB, w.ID)
	if err != nil {
		return known, false, err
	}
	if usable, err := s.isUsable(ctx, known, isSubscribed); usable || err != nil {
		return known, false, err
	}
	createdID, err := s.createCustomer(ctx, w, known.CustomerID)
	if err != nil {
		return known, false, err
	}

	var stored Customer
	// Stored as the access.System(), so that an owner's removal leaves no customer that nothing points to.
	err = s.Workspaces.WithLock(ctx, access.System(), w.ID, func(locked *workspace.Locked) (err error) {
		if stored, err = Find(ctx, locked.Tx, w.ID); err != nil || stored.CustomerID != known.CustomerID {
			return err
		}
		stored = Customer{WorkspaceID: w.ID, CustomerID: createdID}
		_, err = locked.Tx.NewInsert().Model(&stored).On("CONFLICT (workspace_id) DO UPDATE").Exec(ctx)
		return err
	})
	if err == nil && stored.CustomerID != createdID || errors.Is(err, workspace.ErrNotFound) {
		// Another call stored its customer first, or the workspace is gone. Ours was never used, so a failure here harms nobody.
		_, _ = s.Stripe.V1Customers.Delete(ctx, createdID, nil)
	}
	return stored, known.CustomerID != "", err
}

// isUsable reports whether Stripe still has the customer. It has not after a deletion
// in the dashboard, or after the operator went from test keys to live ones.
func (s *Service) isUsable(ctx context.Context, known Customer, isSubscribed bool) (bool, error) {
	if known.CustomerID == "" {
		return false, nil
	}
	found, err := s.Stripe.V1Customers.Retrieve(ctx, known.CustomerID, nil)
	if err == nil {
		return !found.Deleted, nil
	}
	// With a subscription at stake the key may be the wrong one, and a second customer would pay twice.
	if stripeapi.IsMissing(err) && !isSubscribed {
		return false, nil
	}
	return false, stripeapi.Fault(ctx, "find the customer", err)
}

const (
	// Stripe repeats a key's first answer for a day, a failure too, so a key serves only this long.
	customerKeyLife = 5 * time.Minute
	keyInUsePause   = 150 * time.Millisecond
)

// createCustomer gives simultaneous calls the same idempotency key, and so the same customer.
func (s *Service) createCustomer(ctx context.Context, w *workspace.Workspace, replacedID string) (string, error) {
	request := fmt.Appendf(nil, "%d %s %s", s.Now().Truncate(customerKeyLife).Unix(), replacedID, w.Name)
	params := &stripe.CustomerCreateParams{Name: &w.Name, Metadata: stripeapi.Metadata(w.ID)}
	params.SetIdempotencyKey(uuid.NewSHA1(w.ID, request).String())
	for {
		created, err := s.Stripe.V1Customers.Create(ctx, params)
		if err == nil {
			return created.ID, nil
		}
		if !stripeapi.HasCode(err, stripe.ErrorCodeIdempotencyKeyInUse) {
			return "", stripeapi.Fault(ctx, "create a customer", err)
		}
		select {
		case <-ctx.Done():
			return "", fault.Unavailable("Stripe is slow to answer. Try again shortly.", ctx.Err())
		case <-time.After(keyInUsePause):
		}
	}
}

// WorkspaceOf returns the workspace that a customer pays for, which may have been deleted, or uuid.Nil.
func (s *Service) WorkspaceOf(ctx context.Context, customerID string) (workspaceID uuid.UUID, err error) {
	err = s.DB.NewRaw(`SELECT workspace_id FROM stripe_customers WHERE customer_id = ?`, customerID).Scan(ctx, &workspaceID)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return uuid.Nil, fmt.Errorf("find a customer's workspace: %w", err)
	}
	return workspaceID, nil
}
