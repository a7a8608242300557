package overage

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/billing/discrepancy"
)

const (
	day            = 24 * time.Hour
	reconciledDays = 35
	keepDeltas     = 90 * day
)

// reconcile is the daily task that compares what was sent with what Stripe has counted and invoiced.
// It only reports. Billing a difference by itself could turn a misreading into a second charge.
func (s *Service) reconcile(ctx context.Context, workspaceID uuid.UUID) error {
	return errors.Join(s.reconcileMeters(ctx, workspaceID), s.reconcileInvoices(ctx, workspaceID),
		s.reconcileSeparateInvoices(ctx, workspaceID), s.purgeDeltas(ctx, workspaceID))
}

// meterDay is what one meter was sent for one day in UTC.
type meterDay struct {
	CustomerID, MeterID                string
	Day                                time.Time
	Quantity                           int64
	IsSettled                          bool // Stripe has had time to count all of it
	SubscriptionID, PriceID, EventType string
}

const selectMeterDays = `
	SELECT customer_id, meter_id, date_trunc('day', metered_at, 'UTC') AS day, sum(quantity) AS quantity,
		bool_and(state = 'sent' AND last_attempt_at < ?) AS is_settled,
		max(subscription_id) AS subscription_id, max(price_id) AS price_id, max(event_type) AS event_type
	FROM overage_deltas WHERE workspace_id = ? AND metered_at >= ? AND state IN ('sending', 'sent')
	GROUP BY 1, 2, 3 ORDER BY 3`

func (s *Service) reconcileMeters(ctx context.Context, workspaceID uuid.UUID) (err error) {
	tomorrow := s.Now().Truncate(day).Add(day)
	var days []meterDay
	if err := s.DB.NewRaw(selectMeterDays, s.Now().Add(-summaryDelay), workspaceID, tomorrow.Add(-reconciledDays*day)).Scan(ctx, &days); err != nil {
		return fmt.Errorf("sum the overage that was sent: %w", err)
	}
	byMeter := map[[2]string][]meterDay{}
	for _, d := range days {
		key := [2]string{d.CustomerID, d.MeterID}
		byMeter[key] = append(byMeter[key], d)
	}
	for _, days := range byMeter {
		err = errors.Join(err, s.reconcileMeter(ctx, workspaceID, days, tomorrow))
	}
	return err
}

// reconcileMeter compares each day from the first with overage, so it also finds events that are not ours.
func (s *Service) reconcileMeter(ctx context.Context, workspaceID uuid.UUID, days []meterDay, until time.Time) error {
	first := days[0]
	counted, err := s.summaries(ctx, meterRange{first.CustomerID, first.MeterID, first.Day, until}, new("day"))
	if err != nil {
		if s.Stripe.WasDeleted(ctx, first.CustomerID) {
			return nil
		}
		return err
	}
	sent := first
	for start := first.Day; start.Before(until); start = start.Add(day) {
		sent.Quantity, sent.IsSettled = 0, true
		if len(days) > 0 && days[0].Day.Equal(start) {
			sent, days = days[0], days[1:]
		}
		if !sent.IsSettled || sent.Quantity == counted[start.Unix()] {
			continue
		}
		err := s.Discrepancies.Report(ctx, discrepancy.Finding{
			WorkspaceID: workspaceID, Kind: discrepancy.MeterDiffers, Reason: "the meter's summary differs from what was sent",
			EventType: sent.EventType, SubscriptionID: sent.SubscriptionID, PriceID: sent.PriceID,
			From: start, To: start.Add(day), Expected: sent.Quantity, Found: counted[start.Unix()],
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// purgeDeltas deletes what is billed, checked and old. Abandoned deltas stay for the operator.
func (s *Service) purgeDeltas(ctx context.Context, workspaceID uuid.UUID) error {
	_, err := s.DB.Pool.Exec(ctx, `
		DELETE FROM overage_deltas
		WHERE workspace_id = $1 AND greatest(created_at, last_attempt_at) < $2 AND (invoice_checked OR state IN ('invoiced', 'free'))`,
		workspaceID, s.Now().Add(-keepDeltas))
	if err != nil {
		return fmt.Errorf("purge old deltas: %w", err)
	}
	return s.Discrepancies.Forget(ctx, workspaceID, s.Now().Add(-keepDeltas))
}
