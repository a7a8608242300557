package stripeapi

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/fault"
)

// ErrNotConfigured answers whatever needs Stripe on a server that has no keys.
var ErrNotConfigured = fault.New(fault.CodeBillingNotConfigured,
	"Billing is not set up on this server. Ask its operator to set STRIPE_SECRET_KEY and STRIPE_WEBHOOK_SECRET.")

// ErrRefused marks a failure that would only happen again if the call were repeated at once.
var ErrRefused = errors.New("refused")

// Fault is the error for a failed call to Stripe. Stripe's own words,
// which describe the operator's account, go only to the log.
func Fault(ctx context.Context, action string, err error) error {
	message := "Stripe cannot be reached. Try again shortly."
	if answer, ok := errors.AsType[*stripe.Error](err); ok {
		status := answer.HTTPStatusCode
		err = fmt.Errorf("HTTP %d to request %s: %s", status, answer.RequestID, answer.Msg)
		if status < http.StatusInternalServerError && status != http.StatusConflict && status != http.StatusTooManyRequests {
			message = "Stripe refused to " + action + ". Ask the operator to check the server's log"
			if id := fault.RequestID(ctx); id != "" {
				message += " for request ID " + id
			}
			message += "."
			err = fmt.Errorf("%w: %w", ErrRefused, err)
		}
	}
	return fault.Unavailable(message, fmt.Errorf("%s at Stripe: %w", action, err))
}

// HasCode reports an answer of Stripe with this error code.
func HasCode(err error, code stripe.ErrorCode) bool {
	answer, ok := errors.AsType[*stripe.Error](err)
	return ok && answer.Code == code
}

// IsMissing reports that the object asked for is not in this key's account and mode.
func IsMissing(err error) bool { return HasCode(err, stripe.ErrorCodeResourceMissing) }

// HasStatus reports an answer of Stripe with this HTTP status.
func HasStatus(err error, status int) bool {
	answer, ok := errors.AsType[*stripe.Error](err)
	return ok && answer.HTTPStatusCode == status
}
