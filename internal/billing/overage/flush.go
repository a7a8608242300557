package overage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/fault"
)

const (
	// CountingTime is the longest that a change or a cancellation waits for Stripe to count an event.
	// One that has not shown by then has been dropped, which reconciliation reports.
	CountingTime = 15 * time.Minute

	countingPolls = 5
	countingPause = 600 * time.Millisecond
)

var errStillCounting = fault.Unavailable("Stripe is still counting this workspace's latest usage. Try again in a minute.",
	errors.New("the meter's summary lacks recent overage"))

// Flush sends the overage that a subscription's items can bill. The caller holds the lease.
// What Stripe refuses does not hold the caller up: it is invoiced separately once its item is gone.
func (s *Service) Flush(ctx context.Context, workspaceID uuid.UUID, subscription *stripe.Subscription) error {
	if err := s.takePending(ctx, workspaceID); err != nil {
		return err
	}
	open, err := s.openDeltas(ctx, workspaceID)
	if err != nil {
		return err
	}
	open = slices.DeleteFunc(open, func(d *delta) bool { return d.SubscriptionID != subscription.ID && d.State != deltaSending })
	sender := s.newSender()
	sender.subscriptions[subscription.ID] = subscription
	refusals, err := sender.sendAll(ctx, open)
	if refusals != nil {
		s.Logger.WarnContext(ctx, "could not send all overage before its subscription changes", "workspace_id", workspaceID, "error", refusals)
	}
	return err
}

// AwaitCounting fails unless Stripe's summaries soon show all that was sent for these items.
// Stripe counts events in the background, and an item's last invoice has only those that are counted.
func (s *Service) AwaitCounting(ctx context.Context, workspaceID uuid.UUID, customerID string, items []*stripe.SubscriptionItem) error {
	for _, item := range items {
		for poll := 1; ; poll++ {
			counted, err := s.isCounted(ctx, workspaceID, customerID, item.Price.Recurring.Meter)
			if err != nil {
				return err
			}
			if counted {
				break
			}
			if poll == countingPolls || ctx.Err() != nil {
				return errStillCounting
			}
			time.Sleep(countingPause)
		}
	}
	return nil
}

func (s *Service) isCounted(ctx context.Context, workspaceID uuid.UUID, customerID, meterID string) (bool, error) {
	var first, last *time.Time
	err := s.DB.Pool.QueryRow(ctx, `
		SELECT min(metered_at), max(metered_at) FROM overage_deltas
		WHERE workspace_id = $1 AND customer_id = $2 AND meter_id = $3 AND state = 'sent' AND last_attempt_at > $4`,
		workspaceID, customerID, meterID, s.Now().Add(-CountingTime)).Scan(&first, &last)
	if err != nil {
		return false, fmt.Errorf("find recent overage: %w", err)
	}
	if first == nil {
		return true, nil
	}
	// An event in the very second of a change could count for the old item, the new one, or both.
	if last.Unix() >= s.Now().Unix() {
		return false, nil
	}
	surplus, err := s.surplus(ctx, workspaceID, minutesAround(customerID, meterID, *first, *last))
	return surplus >= 0, err
}
