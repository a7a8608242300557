package checkout

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/trial"
	"workspaced/internal/fault"
	"workspaced/internal/plan"
	"workspaced/internal/workspace"
)

const (
	// An open checkout is handed out again only with this much time left to pay.
	timeToPay = time.Hour
	// Each round has a winner, so only a crowd of calls for different plans uses these up.
	checkoutRounds = 8
)

var errOvertaken = errors.New("another checkout was opened meanwhile")

// order is what an owner wants a checkout for.
type order struct {
	caller      access.Caller
	workspaceID uuid.UUID
	offer       price.Offer
	back        returnURLs
	withTrial   bool
}

// Subscribe returns the address of Stripe's page on which an owner subscribes to a plan. A nil returnURL is the console.
//
// A workspace cannot subscribe twice, because only one link works at a time. A link is handed
// out only after the one before it has been closed and Stripe has then shown no subscription.
func (s *Service) Subscribe(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, planID string, priceID, returnURL *string) (string, error) {
	buyer, err := s.Customers.Authorize(ctx, caller, workspaceID)
	if err != nil {
		return "", err
	}
	o := order{caller: caller, workspaceID: workspaceID}
	if o.back, err = s.returnTo(returnURL, workspaceID, "paid=plan"); err != nil {
		return "", err
	}
	if o.offer, err = s.Prices.Choose(ctx, planID, priceID, buyer.Members); err != nil {
		return "", err
	}
	payer, err := s.ensureCustomer(ctx, buyer.Workspace)
	if err != nil {
		return "", err
	}
	for range checkoutRounds {
		link, err := s.openCheckout(ctx, payer, o)
		if !errors.Is(err, errOvertaken) {
			return link, err
		}
		if payer, err = customer.Find(ctx, s.DB, workspaceID); err != nil {
			return "", err
		}
	}
	return "", fault.Unavailable("Several checkouts for this workspace are starting at once. Try again.", errOvertaken)
}

func (s *Service) openCheckout(ctx context.Context, payer customer.Customer, o order) (link string, err error) {
	var claims []trial.Claim
	if o.withTrial, claims, err = s.mayOfferTrial(ctx, o); err != nil {
		return "", err
	}
	session, err := s.keepOrCloseCheckout(ctx, payer.CheckoutID, o)
	if err != nil {
		return "", err
	}
	// Stripe is asked, since the event of a payment made a moment ago may still be on its way.
	if err := s.makeWayForCheckout(ctx, payer.WorkspaceID); err != nil {
		return "", err
	}
	if session != nil {
		return session.URL, s.storeCheckout(ctx, payer, o, session.ID)
	}

	if o.withTrial {
		if o.withTrial, err = s.freeTrial(ctx, o.workspaceID, claims); err != nil {
			return "", err
		}
	}
	if session, err = s.Stripe.CreateCheckout(ctx, s.subscriptionParams(payer, o)); err != nil {
		return "", err
	}
	if err := s.storeCheckout(ctx, payer, o, session.ID); err != nil {
		s.discard(ctx, session)
		return "", err
	}
	return session.URL, nil
}

// keepOrCloseCheckout returns the session if it can serve for this order too. Otherwise it makes sure that it is closed.
func (s *Service) keepOrCloseCheckout(ctx context.Context, id string, o order) (*stripe.CheckoutSession, error) {
	session, err := s.Stripe.FindOpenCheckout(ctx, id)
	if session == nil {
		return nil, err
	}
	if maps.Equal(session.Metadata, s.metadataOf(o)) && time.Unix(session.ExpiresAt, 0).Sub(s.Now()) > timeToPay {
		return session, nil
	}
	return nil, s.Stripe.CloseCheckout(ctx, id)
}

// metadataOf lets a later call tell whether an open checkout is for the same order. It holds hashes, since a value has at most 500 characters.
func (s *Service) metadataOf(o order) map[string]string {
	hash := func(parts ...any) string { return uuid.NewSHA1(o.workspaceID, fmt.Appendln(nil, parts...)).String() }
	metadata := map[string]string{"price": o.offer.Price}
	if o.offer.Quantity != 1 || len(o.offer.Metered) > 0 {
		metadata["items"] = hash(o.offer.Quantity, o.offer.Metered)
	}
	if o.withTrial {
		metadata["trial"] = hash(*o.offer.Plan.TrialDays, o.caller.UserID)
	}
	if settings := s.Plans.Checkout(); settings != (plan.Checkout{}) || o.back.paid == o.back.cancelled {
		metadata["options"] = hash(settings, o.back)
	}
	return metadata
}

func (s *Service) subscriptionParams(payer customer.Customer, o order) stripe.CheckoutSessionCreateParams {
	params := s.sessionParams(stripe.CheckoutSessionModeSubscription, payer, o.back)
	params.Metadata = s.metadataOf(o)
	params.LineItems = []*stripe.CheckoutSessionCreateLineItemParams{{Price: &o.offer.Price, Quantity: &o.offer.Quantity}}
	params.SubscriptionData = &stripe.CheckoutSessionCreateSubscriptionDataParams{Metadata: stripeapi.Metadata(payer.WorkspaceID)}
	for _, id := range o.offer.Metered {
		params.LineItems = append(params.LineItems, &stripe.CheckoutSessionCreateLineItemParams{Price: &id}) // It takes no quantity.
	}
	if len(o.offer.Metered) > 0 {
		// Only in this mode does Stripe invoice the usage of an item that is removed.
		params.SubscriptionData.BillingMode = &stripe.CheckoutSessionCreateSubscriptionDataBillingModeParams{Type: stripe.String(stripe.SubscriptionBillingModeTypeFlexible)}
	}
	if o.withTrial {
		params.SubscriptionData.TrialPeriodDays = new(int64(*o.offer.Plan.TrialDays))
	}
	return params
}

// storeCheckout makes a session the workspace's one checkout, and claims its trial, unless another call has been quicker with either.
func (s *Service) storeCheckout(ctx context.Context, payer customer.Customer, o order, sessionID string) error {
	return s.Workspaces.WithPermission(ctx, o.caller, o.workspaceID, access.ManageBilling, func(locked *workspace.Locked) error {
		stored, err := customer.Find(ctx, locked.Tx, o.workspaceID)
		if err != nil || stored != payer {
			return cmp.Or(err, errOvertaken)
		}
		if o.withTrial && sessionID != payer.CheckoutID {
			claim := trial.Claim{WorkspaceID: o.workspaceID, Owner: trial.OwnerKey(o.caller.UserID), CheckoutID: sessionID}
			if taken, err := claim.Take(ctx, locked.Tx); !taken {
				return cmp.Or(err, errOvertaken)
			}
		}
		return stored.SetCheckout(ctx, locked.Tx, sessionID)
	})
}
