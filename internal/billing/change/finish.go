package change

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/workspace"
)

// FinishTask completes the changes that no request is waiting for: one that was interrupted,
// one that its owner has confirmed, one whose payment has failed, and one that was waiting for the period's end.
func (s *Service) FinishTask() lease.Task {
	return lease.Task{
		Name: "changes", Every: 30 * time.Second, Retry: 2 * time.Minute, Candidates: subscription.SelectUnfinished,
		Run: func(ctx context.Context, workspaceID uuid.UUID) error {
			return subscription.IgnoreDeleted(s.finishInBackground(ctx, workspaceID))
		},
	}
}

func (s *Service) finishInBackground(ctx context.Context, workspaceID uuid.UUID) error {
	// The new period is paid for at the pending plan's price, also if Stripe cannot be asked.
	err := s.asSystem(ctx, workspaceID, func(locked *workspace.Locked) error {
		stored, err := subscription.Find(ctx, locked.Tx, workspaceID)
		if err != nil || !s.isPendingPlanDue(stored) {
			return err
		}
		return subscription.BeginChange(ctx, locked, "", &stored.PendingPlanID)
	})
	if err != nil {
		return err
	}
	return s.finish(ctx, workspaceID)
}

func (s *Service) isPendingPlanDue(stored *subscription.Subscription) bool {
	return stored != nil && stored.PendingPlanID != "" && !s.Now().Before(stored.PeriodEnd)
}

func (s *Service) asSystem(ctx context.Context, workspaceID uuid.UUID, step func(*workspace.Locked) error) error {
	return s.Workspaces.WithLock(ctx, access.System(), workspaceID, step)
}

// finish reads what has become of a change, and does what is left. The caller holds the lease.
func (s *Service) finish(ctx context.Context, workspaceID uuid.UUID) error {
	stored, remote, err := s.Subscriptions.RefreshAndGet(ctx, workspaceID)
	if err == nil && stored != nil && stored.Unpaid != nil && stored.Unpaid.Failed {
		if err = s.undoUnpaid(ctx, stored, remote); err == nil {
			stored, remote, err = s.Subscriptions.RefreshAndGet(ctx, workspaceID)
		}
	}
	if err != nil || remote != nil && remote.PendingUpdate != nil || s.isPendingPlanDue(stored) {
		return err
	}
	change, err := subscription.FindChange(ctx, s.DB, workspaceID)
	if err != nil || change == nil {
		return err
	}
	if stored != nil && stored.PriceID == change.AlignFor {
		if err := s.alignMeteredItems(ctx, stored, remote); err != nil {
			return err
		}
	}
	return s.asSystem(ctx, workspaceID, func(locked *workspace.Locked) error { return subscription.EndChange(ctx, locked) })
}

// undoUnpaid puts back the price that was paid for. It makes no proration, which would credit what was never paid.
func (s *Service) undoUnpaid(ctx context.Context, stored *subscription.Subscription, remote *stripe.Subscription) error {
	paid, quantity := stored.Unpaid, int64(1)
	err := s.asSystem(ctx, stored.WorkspaceID, func(locked *workspace.Locked) (err error) {
		if p := s.Plans.Find(paid.PlanID); p != nil && p.PerSeat {
			if quantity, err = locked.CountMembers(ctx); err != nil {
				return err
			}
		}
		return subscription.BeginChange(ctx, locked, paid.PriceID, nil)
	})
	if err != nil {
		return err
	}
	_, err = s.Stripe.V1Subscriptions.Update(ctx, remote.ID, &stripe.SubscriptionUpdateParams{
		Items:             []*stripe.SubscriptionUpdateItemParams{{ID: &stripeapi.LiveItem(remote, stored.PriceID).ID, Price: &paid.PriceID, Quantity: &quantity}},
		ProrationBehavior: new("none"),
	})
	if err != nil {
		return stripeapi.Fault(ctx, "undo a change that was not paid for", err)
	}
	s.Logger.WarnContext(ctx, "undid a change of plan whose payment failed", "workspace_id", stored.WorkspaceID, "invoice", paid.InvoiceID)
	return nil
}

// alignMeteredItems gives a subscription the metered items of its plan, after a change that could not touch them.
func (s *Service) alignMeteredItems(ctx context.Context, stored *subscription.Subscription, remote *stripe.Subscription) error {
	p := s.Plans.Find(stored.PlanID)
	if p == nil {
		return nil
	}
	wanted := price.Offer{Plan: p, Price: stored.PriceID, Metered: price.MeteredIDs(p)}
	items, removed := itemChanges(stored, remote, wanted)
	if len(items) == 0 {
		return nil
	}
	if err := s.prepareMeters(ctx, stored.WorkspaceID, remote, removed, wanted); err != nil {
		return err
	}
	if err := s.useFlexibleMode(ctx, remote, removed, wanted); err != nil {
		return err
	}
	// The invoice has only overage that is owed already, so the items change whether or not it is paid at once.
	_, err := s.Stripe.V1Subscriptions.Update(ctx, remote.ID, &stripe.SubscriptionUpdateParams{Items: items, ProrationBehavior: new("always_invoice")})
	if err != nil {
		return stripeapi.Fault(ctx, "change the subscription's metered prices", err)
	}
	_, err = s.Subscriptions.Refresh(ctx, stored.WorkspaceID)
	return errors.Join(err, s.Leases.PauseSends(ctx, stored.WorkspaceID, s.Now()))
}
