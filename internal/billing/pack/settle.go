package pack

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/access"
	"workspaced/internal/billing/discrepancy"
	"workspaced/internal/usage/ledger"
	"workspaced/internal/workspace"
)

// outcome is what has become of a checkout that is no longer open.
type outcome int

const (
	pending   outcome = iota // the payment takes days
	paid                     // also with a promotion code that leaves nothing to pay
	neverPaid                // the checkout expired, or its payment failed
	takenBack                // by a refund, of any part, or a dispute
)

func outcomeOf(session *stripe.CheckoutSession) outcome {
	payment := cmp.Or(session.PaymentIntent, &stripe.PaymentIntent{})
	switch charge := payment.LatestCharge; {
	case session.Status != stripe.CheckoutSessionStatusComplete:
		return neverPaid
	case charge != nil && (charge.Refunded || charge.AmountRefunded > 0 || charge.Disputed):
		return takenBack
	case session.PaymentStatus == stripe.CheckoutSessionPaymentStatusPaid, session.PaymentStatus == stripe.CheckoutSessionPaymentStatusNoPaymentRequired:
		return paid
	case payment.Status == stripe.PaymentIntentStatusCanceled, payment.Status == stripe.PaymentIntentStatusRequiresPaymentMethod:
		return neverPaid
	default:
		return pending
	}
}

// settle stores an outcome together with its credit. Looks at one purchase may overlap and finish in any
// order, so it reads the purchase again under the workspace's lock, and only ever moves its state forward.
func (s *Service) settle(ctx context.Context, p *purchase, session *stripe.CheckoutSession) error {
	result := outcomeOf(session)
	err := s.Workspaces.WithLock(ctx, access.System(), p.WorkspaceID, func(locked *workspace.Locked) error {
		if err := locked.Tx.NewSelect().Model(p).WherePK().Scan(ctx); err != nil || p.State == stateOver {
			return err
		}
		if session.PaymentIntent != nil {
			p.PaymentIntentID = session.PaymentIntent.ID
		}
		if err := s.apply(ctx, locked, p, result); err != nil {
			return err
		}
		return s.store(ctx, locked.Tx, p)
	})
	if errors.Is(err, workspace.ErrNotFound) {
		return s.settleDeleted(ctx, p, result)
	}
	return err
}

// settleDeleted reports a payment for a workspace that is gone, and waits for one that is still on its way.
func (s *Service) settleDeleted(ctx context.Context, p *purchase, result outcome) error {
	if result == paid && p.State != stateGranted {
		err := s.Discrepancies.Report(ctx, discrepancy.Finding{
			WorkspaceID: p.WorkspaceID, Kind: discrepancy.Unfulfilled, EventType: p.EventType, CheckoutID: &p.CheckoutID,
			Reason: "a credit pack was paid for, but its workspace is deleted, so it is left for you to refund",
			From:   p.CreatedAt, To: p.CreatedAt, Expected: p.Quantity,
		})
		if err != nil {
			return err
		}
	}
	if p.State = stateOver; result == pending {
		p.State = stateProcessing
	}
	return s.store(ctx, s.DB, p)
}

func (s *Service) apply(ctx context.Context, locked *workspace.Locked, p *purchase, result outcome) error {
	switch {
	case p.State == stateGranted && result == takenBack:
		p.State = stateOver
		_, err := s.Credits.RevokeLocked(ctx, locked, p.CreditID)
		return err
	case p.State == stateGranted:
	case result == paid:
		grant := ledger.Grant{
			WorkspaceID: p.WorkspaceID, EventType: p.EventType, Quantity: p.Quantity, IdempotencyKey: "stripe:" + p.CheckoutID, Note: &p.PackName, IsOwed: true,
		}
		if p.ValidDays != nil {
			grant.ExpiresAt = new(locked.Now.AddDate(0, 0, *p.ValidDays))
		}
		credit, err := s.Credits.GrantLocked(ctx, locked, grant)
		if err != nil {
			return err
		}
		p.State, p.CreditID = stateGranted, credit.ID
	case result == pending:
		p.State = stateProcessing
	default:
		p.State = stateOver
	}
	return nil
}

func (s *Service) store(ctx context.Context, db bun.IDB, p *purchase) error {
	p.CheckAt = p.nextCheck(s.Now())
	if _, err := db.NewUpdate().Model(p).Column("state", "payment_intent_id", "credit_id", "check_at").WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("store the purchase: %w", err)
	}
	return nil
}
