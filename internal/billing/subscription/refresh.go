package subscription

import (
	"context"
	"fmt"
	"maps"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/audit"
	"workspaced/internal/billing/trial"
	"workspaced/internal/workspace"
)

// Refresh copies a workspace's present subscription from Stripe, and returns what it found.
//
// Readings may overlap and finish in any order. Each takes a number before it asks, and is stored
// only if no higher one has been. The highest began after every event so far, so it has seen them all.
func (s *Service) Refresh(ctx context.Context, workspaceID uuid.UUID) (found Reading, err error) {
	var customerID string
	var number int64
	err = s.DB.NewRaw(`UPDATE stripe_customers SET last_reading = last_reading + 1 WHERE workspace_id = ? RETURNING customer_id, last_reading`,
		workspaceID).Scan(ctx, &customerID, &number)
	if err != nil {
		return found, fmt.Errorf("number a reading of Stripe: %w", err)
	}
	if found, err = s.read(ctx, workspaceID, customerID); err != nil {
		return found, err
	}
	if len(found.Live) > 1 {
		s.Logger.WarnContext(ctx, "a workspace has several subscriptions at Stripe, and only one decides its plan", "workspace_id", workspaceID, "customer", customerID)
	}

	return found, s.Workspaces.WithLock(ctx, access.System(), workspaceID, func(locked *workspace.Locked) error {
		result, err := locked.Tx.NewRaw(`UPDATE stripe_customers SET stored_reading = ?0 WHERE workspace_id = ?1 AND stored_reading < ?0`,
			number, workspaceID).Exec(ctx)
		if err != nil {
			return fmt.Errorf("store a reading of Stripe: %w", err)
		}
		if isLatest, err := result.RowsAffected(); err != nil || isLatest == 0 {
			return err
		}
		if found.paymentPending {
			if err := s.Jobs.Add(ctx, locked.Tx, paymentCheck{WorkspaceID: workspaceID}); err != nil {
				return err
			}
		}
		stored, err := Find(ctx, locked.Tx, workspaceID)
		if err != nil {
			return err
		}
		current, _ := s.describe(workspaceID, found, stored)
		if current != nil {
			current.setReading(number)
			if current.QuantityStale, err = isQuantityStale(ctx, locked, stored, current); err != nil {
				return err
			}
		}
		return s.applySubscription(ctx, locked, stored, current)
	})
}

// RefreshAndGet refreshes, and returns the subscription that decides the plan, in both forms of one reading. Both are nil if there is none.
func (s *Service) RefreshAndGet(ctx context.Context, workspaceID uuid.UUID) (*Subscription, *stripe.Subscription, error) {
	found, err := s.Refresh(ctx, workspaceID)
	if err != nil {
		return nil, nil, err
	}
	// A later reading may have been stored instead of this one.
	stored, err := Find(ctx, s.DB, workspaceID)
	if err != nil {
		return nil, nil, err
	}
	current, remote := s.describe(workspaceID, found, stored)
	if current == nil {
		return nil, nil, nil
	}
	current.QuantityStale = stored != nil && stored.QuantityStale && stored.StripeID == current.StripeID && stored.PriceID == current.PriceID
	return current, remote, nil
}

// applySubscription stores a subscription, or nil for none, with all that follows from it.
func (s *Service) applySubscription(ctx context.Context, locked *workspace.Locked, before, after *Subscription) error {
	if err := storeSubscription(ctx, locked, after); err != nil {
		return fmt.Errorf("store the subscription: %w", err)
	}
	if err := followOverage(ctx, locked, before, after); err != nil {
		return err
	}
	if err := s.announce(ctx, locked, before, after); err != nil {
		return err
	}

	// A plan that the backend has set outlasts renewals and the subscription's end, but not a purchase.
	switch was, is := before.paidPlanID(), after.paidPlanID(); {
	case is == was:
		return nil
	case is != "":
		return s.Workspaces.SetPlan(ctx, locked, &is)
	case s.Plans.IDOrDefault(locked.Workspace.PlanID) == was:
		return s.Workspaces.SetPlan(ctx, locked, nil)
	default:
		return nil
	}
}

// announce audits a subscription that has changed, and has it read again when its period ends.
func (s *Service) announce(ctx context.Context, locked *workspace.Locked, before, after *Subscription) error {
	if maps.Equal(before.values(), after.values()) {
		return nil
	}
	err := locked.Audit(ctx, audit.Change{Action: audit.SubscriptionChanged, SubjectID: locked.Workspace.ID, Before: before.values(), After: after.values()})
	if err != nil {
		return err
	}
	if after != nil && after.PlanID == "" {
		s.Logger.WarnContext(ctx, "a subscription's price is not in PLANS_FILE, so it buys no plan", "workspace_id", after.WorkspaceID, "price", after.PriceID)
	}
	if after != nil && (before == nil || !before.PeriodEnd.Equal(after.PeriodEnd)) {
		if err := s.Jobs.Add(ctx, locked.Tx, renewalCheck{WorkspaceID: after.WorkspaceID, PeriodEnd: after.PeriodEnd}); err != nil {
			return err
		}
	}
	return nil
}

func storeSubscription(ctx context.Context, locked *workspace.Locked, subscription *Subscription) (err error) {
	w := locked.Workspace
	var start, end *time.Time
	if subscription.isInForce() {
		start, end = &subscription.PeriodStart, &subscription.PeriodEnd
	}
	if err := locked.SetPeriod(ctx, start, end); err != nil {
		return err
	}
	if subscription == nil {
		_, err = locked.Tx.NewDelete().Model(&Subscription{WorkspaceID: w.ID}).WherePK().Exec(ctx)
		return err
	}
	if _, err := locked.Tx.NewInsert().Model(subscription).On("CONFLICT (workspace_id) DO UPDATE").Exec(ctx); err != nil {
		return err
	}
	if subscription.TrialEnd != nil {
		if err := trial.MarkStarted(ctx, locked.Tx, w.ID); err != nil {
			return err
		}
	}
	return keepMeteredPrices(ctx, locked.Tx, subscription)
}
