package change

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
)

// moveAtPeriodEnd leaves the subscription as it is until it renews.
func (s *Service) moveAtPeriodEnd(ctx context.Context, m move) error {
	if m.stored.PendingPriceID == m.wanted.Price {
		return nil
	}
	if err := s.schedule(ctx, m); err != nil {
		return err
	}
	return s.finish(ctx, m.view.ID)
}

func (s *Service) schedule(ctx context.Context, m move) error {
	if m.stored.CancelAt != nil { // A schedule would undo the cancellation.
		return fault.BadInput("planId", "This period has used more than %s allows, so the change would wait for the period's end, "+
			"but the subscription is set to end. Keep it in the billing portal first.", m.wanted.Plan.Name)
	}
	if err := s.dropWaitingChanges(ctx, m); err != nil {
		return err
	}
	_, removed := itemChanges(m.stored, m.remote, m.wanted)
	if err := s.useFlexibleMode(ctx, m.remote, removed, m.wanted); err != nil {
		return err
	}
	return s.attachSchedule(ctx, m)
}

// restorePendingPlan brings back the pending plan that a change has dropped, once that change has failed.
func (s *Service) restorePendingPlan(ctx context.Context, m move) error {
	pending := s.Plans.Find(m.stored.PendingPlanID)
	if pending == nil {
		return nil
	}
	members, err := s.Subscriptions.CountMembers(ctx, m.view.ID)
	if err != nil {
		return err
	}
	m.wanted = price.OfferOf(pending, m.stored.PendingPriceID, members)
	return s.attachSchedule(ctx, m)
}

// attachSchedule has Stripe itself make the change as it renews, so the renewal's invoice is for the new plan.
func (s *Service) attachSchedule(ctx context.Context, m move) error {
	restarts, err := s.changesInterval(ctx, m.stored, m.remote, m.wanted)
	if err != nil {
		return err
	}
	// A caller who gives up must not leave half a schedule, which would keep the portal from cancelling.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*updateTimeout)
	defer cancel()
	created, err := s.Stripe.V1SubscriptionSchedules.Create(ctx, &stripe.SubscriptionScheduleCreateParams{FromSubscription: &m.remote.ID})
	if err != nil {
		return stripeapi.Fault(ctx, "schedule the change", err)
	}
	present := created.Phases[0]
	current, next := phaseLike(present), phaseLike(present)
	current.StartDate, current.EndDate = &present.StartDate, &present.EndDate
	if present.TrialEnd != 0 {
		current.TrialEnd = &present.TrialEnd
	}
	current.Items, next.Items = phaseItems(present, m.remote), nextItems(phaseItems(present, m.remote), m)
	// The portal cannot cancel a subscription that has a schedule, so this one lets go soon after the change.
	next.Duration = &stripe.SubscriptionScheduleUpdatePhaseDurationParams{Interval: new("day"), IntervalCount: new(int64(1))}
	if restarts {
		next.BillingCycleAnchor = new("phase_start")
	}
	_, err = s.Stripe.V1SubscriptionSchedules.Update(ctx, created.ID, &stripe.SubscriptionScheduleUpdateParams{
		EndBehavior: new("release"), ProrationBehavior: new("none"), Phases: []*stripe.SubscriptionScheduleUpdatePhaseParams{current, next},
	})
	if err != nil {
		return errors.Join(stripeapi.Fault(ctx, "schedule the change", err), s.release(ctx, created))
	}
	return nil
}

// phaseLike repeats a phase's settings, since Stripe unsets whatever an update leaves out.
func phaseLike(phase *stripe.SubscriptionSchedulePhase) *stripe.SubscriptionScheduleUpdatePhaseParams {
	params := &stripe.SubscriptionScheduleUpdatePhaseParams{ProrationBehavior: new("none"), DefaultTaxRates: taxRateIDs(phase.DefaultTaxRates)}
	if phase.AutomaticTax != nil {
		params.AutomaticTax = &stripe.SubscriptionScheduleUpdatePhaseAutomaticTaxParams{Enabled: &phase.AutomaticTax.Enabled}
	}
	if phase.CollectionMethod != nil {
		params.CollectionMethod = stripe.String(*phase.CollectionMethod)
	}
	if phase.InvoiceSettings != nil && phase.InvoiceSettings.DaysUntilDue != 0 {
		params.InvoiceSettings = &stripe.SubscriptionScheduleUpdatePhaseInvoiceSettingsParams{DaysUntilDue: &phase.InvoiceSettings.DaysUntilDue}
	}
	if phase.DefaultPaymentMethod != nil {
		params.DefaultPaymentMethod = &phase.DefaultPaymentMethod.ID
	}
	for _, discount := range phase.Discounts {
		params.Discounts = append(params.Discounts, sameDiscount(discount))
	}
	return params
}

// sameDiscount prefers the discount that is running to its coupon, which would start anew.
func sameDiscount(d *stripe.SubscriptionSchedulePhaseDiscount) *stripe.SubscriptionScheduleUpdatePhaseDiscountParams {
	params := &stripe.SubscriptionScheduleUpdatePhaseDiscountParams{}
	switch {
	case d.Discount != nil:
		params.Discount = &d.Discount.ID
	case d.PromotionCode != nil:
		params.PromotionCode = &d.PromotionCode.ID
	case d.Coupon != nil:
		params.Coupon = &d.Coupon.ID
	}
	return params
}

func taxRateIDs(rates []*stripe.TaxRate) (ids []*string) {
	for _, rate := range rates {
		ids = append(ids, &rate.ID)
	}
	return ids
}

type phaseItem = stripe.SubscriptionScheduleUpdatePhaseItemParams

func phaseItems(phase *stripe.SubscriptionSchedulePhase, remote *stripe.Subscription) (items []*phaseItem) {
	for _, item := range phase.Items {
		params := &phaseItem{Price: &item.Price.ID, TaxRates: taxRateIDs(item.TaxRates)}
		if live := stripeapi.LiveItem(remote, item.Price.ID); live == nil || !stripeapi.IsMetered(live) {
			params.Quantity = &item.Quantity
		}
		for _, discount := range item.Discounts {
			same := sameDiscount((*stripe.SubscriptionSchedulePhaseDiscount)(discount))
			params.Discounts = append(params.Discounts, (*stripe.SubscriptionScheduleUpdatePhaseItemDiscountParams)(same))
		}
		items = append(items, params)
	}
	return items
}

// nextItems makes the present items those of the wanted plan. Add-ons stay.
func nextItems(present []*phaseItem, m move) (items []*phaseItem) {
	metered := slices.Collect(maps.Values(m.stored.MeteredPrices))
	for _, item := range present {
		if *item.Price == m.stored.PriceID {
			item.Price, item.Quantity = &m.wanted.Price, &m.wanted.Quantity
		}
		if !slices.Contains(metered, *item.Price) || slices.Contains(m.wanted.Metered, *item.Price) {
			items = append(items, item)
		}
	}
	for _, id := range m.wanted.Metered {
		if stripeapi.LiveItem(m.remote, id) == nil {
			items = append(items, &phaseItem{Price: &id})
		}
	}
	return items
}

// release detaches a schedule, which may be nil, and leaves its subscription as it is now.
func (s *Service) release(ctx context.Context, schedule *stripe.SubscriptionSchedule) error {
	if schedule == nil {
		return nil
	}
	if _, err := s.Stripe.V1SubscriptionSchedules.Release(ctx, schedule.ID, &stripe.SubscriptionScheduleReleaseParams{PreserveCancelDate: new(true)}); err != nil {
		return stripeapi.Fault(ctx, "drop the scheduled change", err)
	}
	return nil
}
