package overage

import (
	"context"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
)

// sendMeterEvent succeeds once Stripe has the delta, from this call or an earlier one.
// It sets no idempotency key of its own, under which Stripe would repeat a failure for a day.
func (s *Service) sendMeterEvent(ctx context.Context, meter *stripe.BillingMeter, d *delta) error {
	_, err := s.Stripe.V1BillingMeterEvents.Create(ctx, &stripe.BillingMeterEventCreateParams{
		EventName:  &meter.EventName,
		Identifier: new(d.ID.String()),
		Timestamp:  new(d.MeteredAt.Unix()),
		Payload: map[string]string{
			meter.CustomerMapping.EventPayloadKey: d.CustomerID,
			meter.ValueSettings.EventPayloadKey:   strconv.FormatInt(d.Quantity, 10),
		},
	})
	if err == nil || isDuplicateEvent(err) {
		return nil
	}
	return stripeapi.Fault(ctx, "take overage", err)
}

func isDuplicateEvent(err error) bool {
	answer, ok := errors.AsType[*stripe.Error](err)
	return ok && (answer.Code == "duplicate_meter_event" || strings.Contains(answer.Msg, "An event already exists with identifier"))
}

// meterRange is one customer's events on one meter, from one whole minute until before another.
type meterRange struct {
	customerID, meterID string
	from, to            time.Time
}

func minutesAround(customerID, meterID string, first, last time.Time) meterRange {
	return meterRange{customerID, meterID, first.Truncate(time.Minute), last.Truncate(time.Minute).Add(time.Minute)}
}

// summaries returns what Stripe has counted, by the Unix time at which each window starts.
// With no window there is one for the whole range.
func (s *Service) summaries(ctx context.Context, r meterRange, window *string) (map[int64]int64, error) {
	params := &stripe.BillingMeterEventSummaryListParams{
		ID: &r.meterID, Customer: &r.customerID, StartTime: new(r.from.Unix()), EndTime: new(r.to.Unix()), ValueGroupingWindow: window,
	}
	params.Limit = new(int64(100))
	counted := map[int64]int64{}
	for summary, err := range s.Stripe.V1BillingMeterEventSummaries.List(ctx, params).All(ctx) {
		if err != nil {
			return nil, stripeapi.Fault(ctx, "read a meter's summaries", err)
		}
		counted[summary.StartTime] += int64(math.Round(summary.AggregatedValue))
	}
	return counted, nil
}

// surplus returns how much more Stripe has counted in a range than it has acknowledged to us.
func (s *Service) surplus(ctx context.Context, workspaceID uuid.UUID, r meterRange) (surplus int64, err error) {
	counted, err := s.summaries(ctx, r, nil)
	if err != nil {
		return 0, err
	}
	var sent int64
	err = s.DB.NewRaw(`
		SELECT coalesce(sum(quantity), 0) FROM overage_deltas
		WHERE workspace_id = ? AND customer_id = ? AND meter_id = ? AND state = 'sent' AND metered_at >= ? AND metered_at < ?`,
		workspaceID, r.customerID, r.meterID, r.from, r.to).Scan(ctx, &sent)
	for _, quantity := range counted {
		surplus += quantity
	}
	return surplus - sent, err
}
