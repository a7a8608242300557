package overage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
)

// Each is Stripe's limit, less a margin.
const (
	identifierLife = 23 * time.Hour      // it remembers an identifier for 24 hours
	oldestEvent    = 34 * 24 * time.Hour // it takes a timestamp up to 35 days back
	renewalGrace   = 30 * time.Minute    // it finalises a renewal's invoice after an hour
	closingTime    = time.Minute         // an event sent this near a subscription's end might arrive after it
)

// summaryDelay is how long Stripe is given to count an event, before its absence from a summary is believed.
const summaryDelay = 30 * time.Minute

// billOverage brings a workspace's overage to Stripe.
func (s *Service) billOverage(ctx context.Context, workspaceID uuid.UUID) error {
	if err := s.takePending(ctx, workspaceID); err != nil {
		return err
	}
	if paused, err := s.Leases.AreSendsPaused(ctx, workspaceID); err != nil || paused {
		return err
	}
	open, err := s.openDeltas(ctx, workspaceID)
	if err != nil {
		return err
	}
	sender := s.newSender()
	if slices.ContainsFunc(open, func(d *delta) bool { return d.State == deltaNew }) {
		if sender.recent, err = s.Subscriptions.Recent(ctx, workspaceID); err != nil {
			return errors.Join(err, s.reportStuck(ctx, workspaceID))
		}
	}
	refusals, err := sender.sendAll(ctx, open)
	return errors.Join(refusals, err, s.reportStuck(ctx, workspaceID))
}

// sender is one pass over a workspace's deltas, under its lease.
//
// A delta is only ever sent with a timestamp that an invoice still to be finalised covers.
// So whichever attempt arrives is billed, and the identifier keeps the others from counting.
type sender struct {
	*Service
	subscriptions map[string]*stripe.Subscription // by ID, as read in this pass
	// recent is the stored copy of the subscription, or nil. It spares a workspace in steady overage a read of Stripe for each delta.
	recent *stripe.Subscription
	// inDoubt holds the meters that may or may not have a delta. They get no other, so a summary can tell.
	inDoubt map[string]bool
}

func (s *Service) newSender() *sender {
	return &sender{Service: s, subscriptions: map[string]*stripe.Subscription{}, inDoubt: map[string]bool{}}
}

// sendAll goes on past a delta that Stripe refuses, and stops at any other failure.
func (s *sender) sendAll(ctx context.Context, deltas []*delta) (refusals, err error) {
	for _, d := range deltas {
		switch err := s.send(ctx, d); {
		case errors.Is(err, stripeapi.ErrRefused):
			refusals = errors.Join(refusals, err)
		case err != nil:
			return refusals, err
		}
		if d.State == deltaSending {
			s.inDoubt[d.MeterID] = true
		}
	}
	return refusals, nil
}

func (s *sender) send(ctx context.Context, d *delta) error {
	subscription, err := s.subscriptionOf(ctx, d)
	if err != nil {
		return err
	}
	if d.State == deltaInvoicing {
		return s.invoiceSeparately(ctx, subscription, d)
	}
	item := stripeapi.LiveItem(subscription, d.PriceID)
	if item != nil && s.isClosing(subscription, item) {
		return nil // It is invoiced separately once its item is gone.
	}
	if d.State == deltaSending {
		if err := s.resolveDoubt(ctx, subscription, item, d); err != nil || d.State != deltaMissing {
			return err
		}
	}

	if d.isInTrialOf(subscription) {
		return s.advance(ctx, d, func() { d.State = deltaFree })
	}
	// A meter bills nothing in a trial, which may have been granted after the usage.
	if item == nil || subscription.Status == stripe.SubscriptionStatusTrialing {
		return s.invoiceSeparately(ctx, subscription, d)
	}
	return s.sendAfresh(ctx, subscription, item, d)
}

// isClosing reports an item that a cancellation or a schedule may be about to remove.
func (s *sender) isClosing(subscription *stripe.Subscription, item *stripe.SubscriptionItem) bool {
	end := stripeapi.ScheduledEnd(subscription)
	return end != nil && end.Sub(s.Now()) < closingTime ||
		subscription.Schedule != nil && time.Unix(item.CurrentPeriodEnd, 0).Sub(s.Now()) < closingTime
}

func (d *delta) isInTrialOf(subscription *stripe.Subscription) bool {
	return subscription.TrialStart <= d.UsedAt.Unix() && d.UsedAt.Unix() < subscription.TrialEnd
}

// sendAfresh sends a delta that the meter is known not to have.
func (s *sender) sendAfresh(ctx context.Context, subscription *stripe.Subscription, item *stripe.SubscriptionItem, d *delta) error {
	meter, err := s.usableMeter(ctx, item)
	if err != nil || s.inDoubt[meter.ID] {
		return err
	}
	at := d.UsedAt.Truncate(time.Second)
	billable, err := s.isBillableAt(ctx, subscription, item, at)
	if err != nil {
		return err
	}
	if !billable {
		at = time.Unix(max(s.Now().Unix(), item.Created, item.CurrentPeriodStart), 0)
		s.Logger.InfoContext(ctx, "carrying overage into the open period", "workspace_id", d.WorkspaceID, "delta", d.ID, "used_at", d.UsedAt)
	}
	return s.attempt(ctx, meter, d, func() {
		d.State, d.CustomerID, d.MeterID, d.MeteredAt, d.FirstAttemptAt = deltaSending, subscription.Customer.ID, meter.ID, at, s.Now()
	})
}

func (s *sender) attempt(ctx context.Context, meter *stripe.BillingMeter, d *delta, prepare func()) error {
	if err := s.advance(ctx, d, func() { prepare(); d.LastAttemptAt = s.Now() }); err != nil {
		return err
	}
	if err := s.sendMeterEvent(ctx, meter, d); err != nil {
		return err
	}
	return s.advance(ctx, d, func() { d.State = deltaSent })
}

// resolveDoubt repeats an unanswered event while that is safe, and otherwise looks whether it arrived.
func (s *sender) resolveDoubt(ctx context.Context, subscription *stripe.Subscription, item *stripe.SubscriptionItem, d *delta) error {
	if item != nil && s.Now().Sub(d.FirstAttemptAt) < identifierLife {
		billable, err := s.isBillableAt(ctx, subscription, item, d.MeteredAt)
		if err != nil {
			return err
		}
		if billable {
			meter, err := s.usableMeter(ctx, item)
			if err != nil {
				return err
			}
			return s.attempt(ctx, meter, d, func() {})
		}
	}
	if s.Now().Sub(d.LastAttemptAt) < summaryDelay {
		return nil
	}
	switch surplus, err := s.surplus(ctx, d.WorkspaceID, minutesAround(d.CustomerID, d.MeterID, d.MeteredAt, d.MeteredAt)); {
	case err != nil:
		return err
	case surplus == d.Quantity:
		return s.advance(ctx, d, func() { d.State = deltaSent })
	case surplus == 0:
		return s.advance(ctx, d, func() { d.State = deltaMissing })
	default:
		return s.abandon(ctx, d, "the meter's summary does not show whether it arrived")
	}
}

// isBillableAt reports whether an event with this timestamp, sent now, would reach an invoice.
func (s *sender) isBillableAt(ctx context.Context, subscription *stripe.Subscription, item *stripe.SubscriptionItem, at time.Time) (bool, error) {
	switch {
	case at.Unix() < item.Created || s.Now().Sub(at) > oldestEvent:
		return false, nil
	case at.Unix() >= item.CurrentPeriodStart:
		return true, nil
	case s.Now().Sub(time.Unix(item.CurrentPeriodStart, 0)) > renewalGrace:
		return false, nil
	}
	// Only a renewal's invoice takes late usage, and only as a draft.
	start := time.Unix(item.CurrentPeriodStart, 0)
	invoices, err := s.Stripe.InvoicesSince(ctx, subscription.ID, start)
	invoice := stripeapi.OpeningInvoice(invoices, start)
	return invoice != nil && invoice.BillingReason == stripe.InvoiceBillingReasonSubscriptionCycle &&
		invoice.Status == stripe.InvoiceStatusDraft && at.Unix() >= invoice.PeriodStart, err
}

func (s *sender) usableMeter(ctx context.Context, item *stripe.SubscriptionItem) (*stripe.BillingMeter, error) {
	if !stripeapi.IsMetered(item) {
		return nil, fmt.Errorf("%w: the price %s has no meter", stripeapi.ErrRefused, item.Price.ID)
	}
	meter, err := s.Stripe.FindMeter(ctx, item.Price.Recurring.Meter)
	if err == nil && stripeapi.MeterProblem(meter) != "" {
		return nil, fmt.Errorf("%w: the price %s cannot bill overage: %s", stripeapi.ErrRefused, item.Price.ID, stripeapi.MeterProblem(meter))
	}
	return meter, err
}

// subscriptionOf uses the stored copy only for a first attempt that is free or goes to a meter.
func (s *sender) subscriptionOf(ctx context.Context, d *delta) (_ *stripe.Subscription, err error) {
	id := d.SubscriptionID
	if recent := s.recent; recent != nil && recent.ID == id && d.State == deltaNew && stripeapi.LiveItem(recent, d.PriceID) != nil &&
		(recent.Status != stripe.SubscriptionStatusTrialing || d.isInTrialOf(recent)) {
		return recent, nil
	}
	if s.subscriptions[id] == nil {
		s.subscriptions[id], err = s.Stripe.ReadSubscription(ctx, id)
	}
	return s.subscriptions[id], err
}
