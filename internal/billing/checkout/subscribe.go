package checkout

import (
	"context"
	"errors"
	"maps"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/fault"
	"workspaced/internal/workspace"
)

const (
	// An open checkout is handed out again only with this much time left to pay.
	timeToPay = time.Hour
	// Each round has a winner, so only a crowd of calls for different plans uses these up.
	checkoutRounds = 8
)

var errOvertaken = errors.New("another checkout was opened meanwhile")

// Subscribe returns the address of Stripe's page on which an owner subscribes to a plan.
//
// A workspace cannot subscribe twice, because only one link works at a time. A link is handed
// out only after the one before it has been closed and Stripe has then shown no subscription.
func (s *Service) Subscribe(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, planID string, priceID *string) (string, error) {
	buyer, err := s.Customers.Authorize(ctx, caller, workspaceID)
	if err != nil {
		return "", err
	}
	wanted, err := s.Prices.Choose(ctx, planID, priceID, buyer.Members)
	if err != nil {
		return "", err
	}
	payer, err := s.ensureCustomer(ctx, buyer.Workspace)
	if err != nil {
		return "", err
	}
	for range checkoutRounds {
		url, err := s.openCheckout(ctx, caller, payer, wanted)
		if !errors.Is(err, errOvertaken) {
			return url, err
		}
		if payer, err = customer.Find(ctx, s.DB, workspaceID); err != nil {
			return "", err
		}
	}
	return "", fault.Unavailable("Several checkouts for this workspace are starting at once. Try again.", errOvertaken)
}

func (s *Service) openCheckout(ctx context.Context, caller access.Caller, payer customer.Customer, wanted price.Offer) (string, error) {
	session, err := s.keepOrCloseCheckout(ctx, payer.CheckoutID, wanted)
	if err != nil {
		return "", err
	}
	// Stripe is asked, since the event of a payment made a moment ago may still be on its way.
	if err := s.makeWayForCheckout(ctx, payer.WorkspaceID); err != nil {
		return "", err
	}

	isNew := session == nil
	if isNew {
		if session, err = s.createCheckout(ctx, payer, wanted); err != nil {
			return "", err
		}
	}
	if err := s.storeCheckout(ctx, caller, payer, session.ID); err != nil {
		if isNew {
			// Nobody has seen its link, so it cannot be paid even if this fails.
			_, _ = s.Stripe.V1CheckoutSessions.Expire(ctx, session.ID, nil)
		}
		return "", err
	}
	return session.URL, nil
}

// keepOrCloseCheckout returns the session if it can serve for this offer too. Otherwise it makes sure that it is closed.
func (s *Service) keepOrCloseCheckout(ctx context.Context, id string, wanted price.Offer) (*stripe.CheckoutSession, error) {
	session, err := s.Stripe.FindOpenCheckout(ctx, id)
	if session == nil {
		return nil, err
	}
	if maps.Equal(session.Metadata, metadataOfOffer(wanted)) && time.Unix(session.ExpiresAt, 0).Sub(s.Now()) > timeToPay {
		return session, nil
	}
	return nil, s.Stripe.CloseCheckout(ctx, id)
}

func (s *Service) createCheckout(ctx context.Context, payer customer.Customer, wanted price.Offer) (*stripe.CheckoutSession, error) {
	params := &stripe.CheckoutSessionCreateParams{
		Mode:              stripe.String(stripe.CheckoutSessionModeSubscription),
		Customer:          &payer.CustomerID,
		ClientReferenceID: new(payer.WorkspaceID.String()),
		LineItems:         []*stripe.CheckoutSessionCreateLineItemParams{{Price: &wanted.Price, Quantity: &wanted.Quantity}},
		Metadata:          metadataOfOffer(wanted),
		SubscriptionData:  &stripe.CheckoutSessionCreateSubscriptionDataParams{Metadata: stripeapi.Metadata(payer.WorkspaceID)},
		SuccessURL:        s.returnURL(payer.WorkspaceID),
		CancelURL:         s.returnURL(payer.WorkspaceID),
	}
	for _, id := range wanted.Metered {
		params.LineItems = append(params.LineItems, &stripe.CheckoutSessionCreateLineItemParams{Price: &id}) // It takes no quantity.
	}
	if len(wanted.Metered) > 0 {
		// Only in this mode does Stripe invoice the usage of an item that is removed.
		params.SubscriptionData.BillingMode = &stripe.CheckoutSessionCreateSubscriptionDataBillingModeParams{Type: stripe.String(stripe.SubscriptionBillingModeTypeFlexible)}
	}
	session, err := s.Stripe.V1CheckoutSessions.Create(ctx, params)
	if err != nil {
		return nil, stripeapi.Fault(ctx, "open a checkout", err)
	}
	return session, nil
}

// storeCheckout makes a session the workspace's one checkout, unless another call has done so since payer was read.
func (s *Service) storeCheckout(ctx context.Context, caller access.Caller, payer customer.Customer, sessionID string) error {
	return s.Workspaces.WithPermission(ctx, caller, payer.WorkspaceID, access.ManageBilling, func(locked *workspace.Locked) error {
		stored, err := customer.Find(ctx, locked.Tx, payer.WorkspaceID)
		if err != nil {
			return err
		}
		if stored != payer {
			return errOvertaken
		}
		return stored.SetCheckout(ctx, locked.Tx, sessionID)
	})
}

// makeWayForCheckout refuses a workspace that has a subscription, unless its payment has failed.
// Such a one is cancelled: its void invoice can never be paid, so subscribing anew is the only way back.
func (s *Service) makeWayForCheckout(ctx context.Context, workspaceID uuid.UUID) error {
	found, err := s.Subscriptions.Refresh(ctx, workspaceID)
	if err != nil || len(found.Live) == 0 {
		return err
	}
	for _, remote := range found.Live {
		if remote.Status != subscription.StatusPaymentFailed {
			return fault.BadInput("planId", "This workspace already has a subscription. Change its plan instead, or its payment method in the billing portal.")
		}
	}
	for _, remote := range found.Live {
		if err := s.Changes.Cancel(ctx, workspaceID, remote, true); err != nil {
			return err
		}
	}
	_, err = s.Subscriptions.Refresh(ctx, workspaceID)
	return err
}

// metadataOfOffer lets a later call tell whether an open checkout is for the same offer.
func metadataOfOffer(o price.Offer) map[string]string {
	metadata := map[string]string{"price": o.Price}
	if o.Quantity != 1 || len(o.Metered) > 0 {
		// Hashed, since a value has at most 500 characters.
		items := strconv.FormatInt(o.Quantity, 10) + " " + strings.Join(o.Metered, " ")
		metadata["items"] = uuid.NewSHA1(uuid.Nil, []byte(items)).String()
	}
	return metadata
}
