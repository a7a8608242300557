package checkout

import (
	"context"
	"slices"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/trial"
)

// mayOfferTrial reports whether the plan has a trial that neither the workspace nor the owner is known to have had.
// It returns the claims of checkouts that may yet start one.
func (s *Service) mayOfferTrial(ctx context.Context, o order) (bool, []trial.Claim, error) {
	if o.offer.Plan.TrialDays == nil {
		return false, nil, nil
	}
	claims, err := trial.Claims(ctx, s.DB, o.workspaceID, o.caller.UserID)
	return !slices.ContainsFunc(claims, func(c trial.Claim) bool { return c.Started }), claims, err
}

// freeTrial takes a trial away from the checkouts that have claimed it, and reports false if one of them has been paid.
// The workspace's own last checkout is closed already.
func (s *Service) freeTrial(ctx context.Context, workspaceID uuid.UUID, claims []trial.Claim) (bool, error) {
	for _, claim := range claims {
		status, err := s.checkoutStatus(ctx, claim.CheckoutID)
		if err == nil && status == stripe.CheckoutSessionStatusOpen {
			if claim.WorkspaceID == workspaceID {
				return false, errOvertaken
			}
			if err = s.Stripe.CloseCheckout(ctx, claim.CheckoutID); err == nil {
				status, err = s.checkoutStatus(ctx, claim.CheckoutID)
			}
		}
		if err != nil {
			return false, err
		}
		if status == stripe.CheckoutSessionStatusComplete {
			return false, trial.MarkStarted(ctx, s.DB, claim.WorkspaceID)
		}
		if err := claim.Release(ctx, s.DB); err != nil {
			return false, err
		}
	}
	return true, nil
}

func (s *Service) checkoutStatus(ctx context.Context, id string) (stripe.CheckoutSessionStatus, error) {
	switch session, err := s.Stripe.V1CheckoutSessions.Retrieve(ctx, id, nil); {
	case stripeapi.IsMissing(err): // as after the operator went from test keys to live ones
		return stripe.CheckoutSessionStatusExpired, nil
	case err != nil:
		return "", stripeapi.Fault(ctx, "find an earlier checkout", err)
	default:
		return session.Status, nil
	}
}
