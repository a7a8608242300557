package stripeapi

import (
	"context"
	"errors"
	"strings"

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

// CreateCheckout opens a session with Managed Payments off. A new account has that on unless each session says
// otherwise, which would make Link the seller. An older account refuses the parameter, and is asked again without it.
func (c *Client) CreateCheckout(ctx context.Context, params stripe.CheckoutSessionCreateParams) (*stripe.CheckoutSession, error) {
	unmanaged := params
	unmanaged.AddExtra("managed_payments[enabled]", "false") // stripe-go has no field for it.
	session, err := c.V1CheckoutSessions.Create(ctx, &unmanaged)
	if isUnknownParameter(err) {
		session, err = c.V1CheckoutSessions.Create(ctx, &params)
	}
	if err != nil {
		return nil, Fault(ctx, "open a checkout", err)
	}
	return session, nil
}

// isUnknownParameter also knows Stripe's answer without a code, and that of a stripe-mock from before Managed Payments.
func isUnknownParameter(err error) bool {
	answer, ok := errors.AsType[*stripe.Error](err)
	return ok && (answer.Code == stripe.ErrorCodeParameterUnknown ||
		strings.Contains(answer.Msg, "unknown parameter") || strings.Contains(answer.Msg, "additional properties are not allowed"))
}
