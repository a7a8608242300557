package change

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

// updateTimeout covers a call to Stripe and its one retry.
const updateTimeout = 2*stripeapi.CallTimeout + 2*time.Second

var errDeclined = fault.BadInput("planId", "The payment failed, so the plan is as it was. Change the payment method in the billing portal, and try again.")

func errNeedsConfirmation(url string) error {
	return fault.BadInput("planId", "The bank wants this payment confirmed, so the plan is as it was for now. It changes once you confirm at %s", url)
}

// moveNow changes the subscription, and charges or credits the difference.
func (s *Service) moveNow(ctx context.Context, m move) error {
	items, removed := itemChanges(m.stored, m.remote, m.wanted)
	params, err := s.updateParams(ctx, m, items)
	if err != nil {
		return err
	}
	if err := s.prepareMeters(ctx, m.view.ID, m.remote, removed, m.wanted); err != nil {
		return err
	}
	err = s.update(ctx, m, params, removed)

	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), updateTimeout)
	defer cancel()
	resuming := s.Leases.PauseSends(ctx, m.view.ID, s.Now())
	if err != nil && !fault.Is(err, fault.CodeBadUserInput) {
		return err // Stripe may have made the change all the same. The background task finds out.
	}
	return cmp.Or(s.finish(ctx, m.view.ID), err, resuming)
}

func (s *Service) updateParams(ctx context.Context, m move, items []*stripe.SubscriptionUpdateItemParams) (*stripe.SubscriptionUpdateParams, error) {
	// A pending update would not do here. It cannot remove an item, and could take effect hours after the overage was sent.
	params := &stripe.SubscriptionUpdateParams{Items: items, ProrationBehavior: new("always_invoice"), PaymentBehavior: new("error_if_incomplete")}
	if m.remote.Status == stripe.SubscriptionStatusTrialing {
		// One plan's trial must not give away a plan that has none.
		if present := s.Plans.Find(m.stored.PlanID); present != nil && present.TrialDays != nil && m.wanted.Plan.TrialDays == nil {
			params.TrialEndNow = new(true)
		}
		return params, nil
	}
	// In flexible billing mode, Stripe starts a new period only if told to.
	restarts, err := s.changesInterval(ctx, m.stored, m.remote, m.wanted)
	if restarts {
		params.BillingCycleAnchorNow = new(true)
		if m.remote.PendingInvoiceItemInterval != nil { // It may not be longer than the new interval. The next change of seats sets it again.
			params.AddUnsetField(stripe.SubscriptionUpdateParamsUnsetFieldPendingInvoiceItemInterval)
		}
	}
	return params, err
}

// update holds the workspace to the new plan's limits before it checks them for the last time.
// So no use can slip in between that check and Stripe's answer.
func (s *Service) update(ctx context.Context, m move, params *stripe.SubscriptionUpdateParams, removed []*stripe.SubscriptionItem) error {
	if err := s.begin(ctx, m, ""); err != nil {
		return err
	}
	waits, err := s.mustWait(ctx, m)
	if err != nil {
		return err
	}
	if waits {
		return s.schedule(ctx, m)
	}
	if err := s.dropWaitingChanges(ctx, m); err != nil {
		return err
	}
	if err := s.useFlexibleMode(ctx, m.remote, removed, m.wanted); err != nil {
		return err
	}

	// A caller who gives up must not free the lease while Stripe is still at work.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*updateTimeout)
	defer cancel()
	switch err := s.updateWithTax(ctx, m, *params); {
	case err == nil:
		return nil
	case needsConfirmation(err) && m.stored.PriceID != m.wanted.Price:
		return s.askForConfirmation(ctx, m, params)
	case stripeapi.HasStatus(err, http.StatusPaymentRequired):
		return cmp.Or(s.restorePendingPlan(ctx, m), errDeclined)
	default:
		return stripeapi.Fault(ctx, "change the subscription", err)
	}
}

func (s *Service) begin(ctx context.Context, m move, alignFor string) error {
	return s.asOwner(ctx, m, func(locked *workspace.Locked) error {
		return subscription.BeginChange(ctx, locked, alignFor, &m.wanted.Plan.ID)
	})
}

// updateWithTax turns Stripe Tax on for a subscriber from before the plans file asked for it, if Stripe knows their address.
func (s *Service) updateWithTax(ctx context.Context, m move, params stripe.SubscriptionUpdateParams) error {
	if s.Plans.Checkout().Tax && stripeapi.LacksTax(m.remote) {
		taxed := params
		taxed.AutomaticTax = &stripe.SubscriptionUpdateAutomaticTaxParams{Enabled: new(true)}
		if _, err := s.Stripe.V1Subscriptions.Update(ctx, m.remote.ID, &taxed); !stripeapi.HasCode(err, stripe.ErrorCodeCustomerTaxLocationInvalid) {
			return err
		}
		s.Logger.WarnContext(ctx, "a subscriber from before tax was turned on has no address, so their change of plan is not taxed", "workspace_id", m.view.ID)
	}
	_, err := s.Stripe.V1Subscriptions.Update(ctx, m.remote.ID, &params)
	return err
}

// needsConfirmation reports a payment that needs 3-D Secure, which Stripe says in several ways.
func needsConfirmation(err error) bool {
	answer, ok := errors.AsType[*stripe.Error](err)
	return ok && (strings.HasSuffix(string(answer.Code), "payment_intent_requires_action") ||
		answer.Code == stripe.ErrorCodeAuthenticationRequired || answer.DeclineCode == stripe.DeclineCodeAuthenticationRequired)
}

// askForConfirmation makes a pending update, which Stripe applies once the owner has paid its invoice, and discards within a day.
// It changes only the plan's price. The metered items follow afterwards, in finish.
func (s *Service) askForConfirmation(ctx context.Context, m move, whole *stripe.SubscriptionUpdateParams) error {
	if err := s.begin(ctx, m, m.wanted.Price); err != nil {
		return err
	}
	_, err := s.Stripe.V1Subscriptions.Update(ctx, m.remote.ID, &stripe.SubscriptionUpdateParams{
		Items: whole.Items[:1], ProrationBehavior: whole.ProrationBehavior, PaymentBehavior: new("pending_if_incomplete"),
		BillingCycleAnchorNow: whole.BillingCycleAnchorNow, TrialEndNow: whole.TrialEndNow,
	})
	if err != nil {
		return stripeapi.Fault(ctx, "change the subscription", err)
	}
	stored, _, err := s.Subscriptions.RefreshAndGet(ctx, m.view.ID)
	switch {
	case err != nil:
		return err
	case stored != nil && stored.ConfirmationURL != nil:
		return errNeedsConfirmation(*stored.ConfirmationURL)
	case stored != nil && stored.PriceID == m.wanted.Price:
		return nil // This time the bank did not ask.
	default:
		return errDeclined
	}
}
