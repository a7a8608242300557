package checkout

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/pack"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/plan"
	"workspaced/internal/workspace"
)

// packCheckoutLife is short because billing looks at a pack's checkout for as long as it is open.
const packCheckoutLife = time.Hour

// BuyCredits returns the address of Stripe's page on which an owner buys a credit pack. A nil returnURL is the console.
func (s *Service) BuyCredits(ctx context.Context, caller access.Caller, workspaceID uuid.UUID, packID string, returnURL *string) (string, error) {
	buyer, err := s.Customers.Authorize(ctx, caller, workspaceID)
	if err != nil {
		return "", err
	}
	wanted, err := s.choosePack(buyer.Workspace, packID)
	if err != nil {
		return "", err
	}
	back, err := s.returnTo(returnURL, workspaceID, fmt.Sprint("paid=credits&since=", s.Now().UnixMilli()))
	if err != nil {
		return "", err
	}
	payer, err := s.ensureCustomer(ctx, buyer.Workspace)
	if err != nil {
		return "", err
	}

	params := s.sessionParams(stripe.CheckoutSessionModePayment, payer, back)
	params.LineItems = []*stripe.CheckoutSessionCreateLineItemParams{{Price: &wanted.StripePrice, Quantity: new(int64(1))}}
	params.Metadata, params.ExpiresAt = map[string]string{"credit_pack": wanted.ID}, new(s.Now().Add(packCheckoutLife).Unix())
	params.PaymentIntentData = &stripe.CheckoutSessionCreatePaymentIntentDataParams{Metadata: stripeapi.Metadata(workspaceID)}
	params.InvoiceCreation = &stripe.CheckoutSessionCreateInvoiceCreationParams{Enabled: new(true)}
	session, err := s.Stripe.CreateCheckout(ctx, params)
	if err != nil {
		return "", err
	}
	err = s.Workspaces.WithPermission(ctx, caller, workspaceID, access.ManageBilling, func(locked *workspace.Locked) error {
		return pack.Add(ctx, locked, wanted, session.ID)
	})
	if err != nil {
		s.discard(ctx, session)
		return "", err
	}
	return session.URL, nil
}

func (s *Service) choosePack(w *workspace.Workspace, id string) (*plan.CreditPack, error) {
	if err := input.Label("packId", id); err != nil {
		return nil, err
	}
	found := s.Plans.FindCreditPack(id)
	if found == nil {
		return nil, fault.BadInput("packId", "packId %q is not a credit pack. The query creditPacks lists them.", id)
	}
	if _, limited := w.Terms(s.Plans).LimitOf(found.EventType); !limited {
		return nil, fault.BadInput("packId", "This workspace has no limit on %q, so it would never draw on this pack.", found.EventType)
	}
	return found, nil
}
