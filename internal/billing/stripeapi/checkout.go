package stripeapi

import (
	"context"

	"github.com/stripe/stripe-go/v85"
)

// FindOpenCheckout returns nil unless the session can still be paid.
func (c *Client) FindOpenCheckout(ctx context.Context, id string) (*stripe.CheckoutSession, error) {
	if id == "" {
		return nil, nil
	}
	session, err := c.V1CheckoutSessions.Retrieve(ctx, id, nil)
	if err != nil {
		return nil, Fault(ctx, "find the last checkout", err)
	}
	if session.Status != stripe.CheckoutSessionStatusOpen {
		return nil, nil
	}
	return session, nil
}

// CloseCheckout succeeds once the session can no longer be paid.
func (c *Client) CloseCheckout(ctx context.Context, id string) error {
	_, refusal := c.V1CheckoutSessions.Expire(ctx, id, nil)
	if refusal == nil {
		return nil
	}
	// Stripe refuses to expire a session that has just been paid, or expired by another call.
	if session, err := c.FindOpenCheckout(ctx, id); session == nil {
		return err
	}
	return Fault(ctx, "close the last checkout", refusal)
}
