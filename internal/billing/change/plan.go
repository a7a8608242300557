package change

import (
	"cmp"
	"context"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

var errNoSubscription = fault.BadInput("planId", "This workspace has no subscription to a plan. Start one with createCheckoutSession.")

// move is an owner's change of plan, with the subscription as it was read under the lease.
type move struct {
	caller access.Caller
	view   *workspace.View
	wanted price.Offer
	stored *subscription.Subscription
	remote *stripe.Subscription
}

// ToPlan moves a workspace's subscription to another plan or price. That happens at once (immediate.go), unless the period has
// used more than the new plan allows: then it waits for the period's end (schedule.go). Naming the present plan withdraws a change that waits.
//
// Calls take turns, and each starts from what Stripe says. So the second of a double click finds nothing to change.
func (s *Service) ToPlan(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, planID string, priceID *string) (changed *workspace.View, err error) {
	buyer, err := s.Customers.Authorize(ctx, caller, workspaceID)
	if err != nil {
		return nil, err
	}
	known, err := subscription.Find(ctx, s.DB, workspaceID)
	if err != nil {
		return nil, err
	}
	m, act := move{caller: caller, view: buyer.View}, s.withdraw
	// A withdrawal needs no price that is on sale, since a subscriber may be on an earlier one.
	if !withdraws(known, planID, priceID) {
		if m.wanted, err = s.Prices.Choose(ctx, planID, priceID, buyer.Members); err != nil {
			return nil, err
		}
		act = s.moveTo
	}
	if payer, err := customer.Find(ctx, s.DB, workspaceID); err != nil || payer.CustomerID == "" {
		return nil, cmp.Or(err, errNoSubscription)
	}
	err = s.Leases.With(ctx, workspaceID, lease.Wait, func(ctx context.Context) (err error) {
		if m.stored, m.remote, err = s.Subscriptions.RefreshAndGet(ctx, workspaceID); err != nil {
			return err
		}
		if m.stored == nil || m.stored.PlanID == "" {
			return errNoSubscription
		}
		return act(ctx, m)
	})
	if err != nil {
		return nil, err
	}
	err = s.asOwner(ctx, m, func(locked *workspace.Locked) error {
		changed = locked.View()
		return nil
	})
	return changed, err
}

func withdraws(known *subscription.Subscription, planID string, priceID *string) bool {
	return known != nil && (known.PendingPlanID != "" || known.ConfirmationURL != nil) &&
		known.PlanID == planID && (priceID == nil || *priceID == known.PriceID)
}

// asOwner runs a step under the workspace's lock. The owner may have been removed while Stripe answered.
func (s *Service) asOwner(ctx context.Context, m move, step func(*workspace.Locked) error) error {
	return s.Workspaces.WithPermission(ctx, m.caller, m.view.ID, access.ManageBilling, step)
}

func (s *Service) moveTo(ctx context.Context, m move) error {
	// Otherwise Stripe would credit the unused part of a period, or of a change, that was never paid for.
	if status := m.remote.Status; status != stripe.SubscriptionStatusActive && status != stripe.SubscriptionStatusTrialing {
		return fault.BadInput("planId", "The subscription is %s. Settle its payment in the billing portal before you change the plan.", status)
	}
	if items, _ := itemChanges(m.stored, m.remote, m.wanted); len(items) == 0 {
		return s.withdraw(ctx, m)
	}
	if m.stored.Unpaid != nil {
		return fault.BadInput("planId", "The payment for the last change of plan is not settled yet. A bank debit takes a few days. Try again after that.")
	}
	if m.stored.ConfirmationURL != nil {
		if change, err := subscription.FindChange(ctx, s.DB, m.view.ID); err != nil || change != nil && change.AlignFor == m.wanted.Price {
			return cmp.Or(err, errNeedsConfirmation(*m.stored.ConfirmationURL))
		}
	}
	waits, err := s.mustWait(ctx, m)
	if err != nil {
		return err
	}
	if waits {
		return s.moveAtPeriodEnd(ctx, m)
	}
	return s.moveNow(ctx, m)
}

// withdraw drops a change that waits for the period's end or for the owner's confirmation, if there is one.
func (s *Service) withdraw(ctx context.Context, m move) error {
	if m.stored.PendingPlanID == "" && m.stored.ConfirmationURL == nil {
		return nil
	}
	if err := s.asOwner(ctx, m, func(*workspace.Locked) error { return nil }); err != nil {
		return err
	}
	if err := s.dropWaitingChanges(ctx, m); err != nil {
		return err
	}
	return s.finish(ctx, m.view.ID)
}

// dropWaitingChanges comes before any change of plan, which a schedule or a pending update would later overwrite.
func (s *Service) dropWaitingChanges(ctx context.Context, m move) error {
	if id := m.stored.ConfirmationInvoiceID(); id != "" {
		if err := s.Stripe.VoidInvoice(ctx, id); err != nil {
			return err
		}
	}
	return s.release(ctx, m.remote.Schedule)
}
