package stripeapi

import (
	"context"
	"time"

	"github.com/stripe/stripe-go/v85"
)

// meterCacheLife is how long it takes to notice that a meter was deactivated. Nothing else about it can change.
const meterCacheLife = time.Hour

type cachedMeter struct {
	meter  *stripe.BillingMeter
	readAt time.Time
}

// ReadMeter asks Stripe for a meter, and caches it.
func (c *Client) ReadMeter(ctx context.Context, id string) (*stripe.BillingMeter, error) {
	meter, err := c.V1BillingMeters.Retrieve(ctx, id, nil)
	if err != nil {
		return nil, Fault(ctx, "read the meter "+id, err)
	}
	c.meters.Store(id, cachedMeter{meter, c.now()})
	return meter, nil
}

// FindMeter returns a meter from the cache, or else from Stripe.
func (c *Client) FindMeter(ctx context.Context, id string) (*stripe.BillingMeter, error) {
	stored, _ := c.meters.Load(id)
	if cached, ok := stored.(cachedMeter); ok && c.now().Sub(cached.readAt) < meterCacheLife {
		return cached.meter, nil
	}
	return c.ReadMeter(ctx, id)
}

// MeterProblem says why deltas sent to a meter would not add up to the overage, or returns "".
func MeterProblem(meter *stripe.BillingMeter) string {
	switch {
	case meter.Status != stripe.BillingMeterStatusActive:
		return "its meter is not active"
	case meter.DefaultAggregation == nil || meter.DefaultAggregation.Formula != stripe.BillingMeterDefaultAggregationFormulaSum:
		return "its meter does not sum"
	case meter.EventTimeWindow != "":
		return "its meter takes pre-aggregated events, of which a later one replaces an earlier one"
	case meter.CustomerMapping == nil || meter.ValueSettings == nil:
		return "its meter names no payload keys"
	}
	return ""
}
