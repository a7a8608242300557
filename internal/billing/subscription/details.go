package subscription

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/price"
	"workspaced/internal/postgres"
)

// Item is one price of a subscription. Its JSON form is stored.
type Item struct {
	PriceID string `json:"priceId"`
	// Price is nil for a subscription in another of the price's currencies, whose amount Stripe does not send along.
	Price       *price.Price `json:"price"`
	MeterID     string       `json:"meterId,omitempty"`
	Created     int64        `json:"created"`
	PeriodStart int64        `json:"periodStart"`
	PeriodEnd   int64        `json:"periodEnd"`
}

// describe returns the subscription of a reading that decides the plan, in both forms. Both are nil if there is none.
func (s *Service) describe(workspaceID uuid.UUID, found Reading, stored *Subscription) (*Subscription, *stripe.Subscription) {
	current := s.choose(workspaceID, found.Live, stored)
	if current == nil {
		return nil, nil
	}
	remote := found.Live[slices.IndexFunc(found.Live, func(remote *stripe.Subscription) bool { return remote.ID == current.StripeID })]
	current.ReadAt, current.Items = found.at, itemsOf(remote)
	if remote.TrialEnd != 0 {
		current.TrialStart, current.TrialEnd = new(time.Unix(remote.TrialStart, 0).UTC()), new(time.Unix(remote.TrialEnd, 0).UTC())
	}
	s.notePendingPlan(current, remote.Schedule, stored)
	current.noteChanges(remote, found.invoices[remote.ID], stored)
	return current, remote
}

func itemsOf(remote *stripe.Subscription) (items []Item) {
	for _, item := range remote.Items.Data {
		kept := Item{PriceID: item.Price.ID, Created: item.Created, PeriodStart: item.CurrentPeriodStart, PeriodEnd: item.CurrentPeriodEnd}
		if recurring := item.Price.Recurring; recurring != nil {
			kept.MeterID = recurring.Meter
			if cmp.Or(remote.Currency, item.Price.Currency) == item.Price.Currency {
				kept.Price = price.From(item.Price)
			}
		}
		items = append(items, kept)
	}
	return items
}

// notePendingPlan looks for a phase of the schedule, which may be nil, that changes the plan's price by the period's end.
func (s *Service) notePendingPlan(current *Subscription, schedule *stripe.SubscriptionSchedule, stored *Subscription) {
	if schedule == nil || schedule.CurrentPhase == nil {
		return
	}
	for _, phase := range schedule.Phases {
		if phase.StartDate < schedule.CurrentPhase.EndDate || phase.StartDate > current.PeriodEnd.Unix() {
			continue
		}
		for _, item := range phase.Items {
			if planID := s.planBoughtBy(item.Price.ID, stored); planID != "" && item.Price.ID != current.PriceID {
				current.PendingPriceID, current.PendingPlanID = item.Price.ID, planID
			}
		}
	}
}

// keepMeteredPrices notes what a subscription's overage costs. Overage keeps its price after the item is gone.
func keepMeteredPrices(ctx context.Context, tx bun.Tx, current *Subscription) error {
	for _, metered := range current.OveragePrices() {
		if metered.Price == nil {
			continue
		}
		_, err := postgres.Exec(ctx, tx, `INSERT INTO overage_prices VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`,
			current.WorkspaceID, current.StripeID, metered.Price.ID, metered.Price)
		if err != nil {
			return fmt.Errorf("store the price of overage: %w", err)
		}
	}
	return nil
}

// DetailsTask reads, once, each subscription that an earlier release stored without its items, trial and schedule.
func (s *Service) DetailsTask() lease.Task {
	return lease.Task{
		Name: "details", Every: time.Minute, Retry: 15 * time.Minute,
		Candidates: `SELECT workspace_id FROM subscriptions WHERE read_at IS NULL OR ` + storedByPreviousRelease,
		Run: func(ctx context.Context, workspaceID uuid.UUID) error {
			_, err := s.Refresh(ctx, workspaceID)
			return IgnoreDeleted(err)
		},
	}
}
