package checkout

import (
	"context"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/access"
	"workspaced/internal/billing/stripeapi"
)

// Portal returns the address of Stripe's page for the workspace's payment methods, plan changes and invoices.
func (s *Service) Portal(ctx context.Context, caller access.Caller, workspaceID uuid.UUID) (string, error) {
	buyer, err := s.Customers.Authorize(ctx, caller, workspaceID)
	if err != nil {
		return "", err
	}
	payer, err := s.ensureCustomer(ctx, buyer.Workspace)
	if err != nil {
		return "", err
	}
	session, err := s.Stripe.V1BillingPortalSessions.Create(ctx, &stripe.BillingPortalSessionCreateParams{
		Customer: &payer.CustomerID, ReturnURL: new(s.settingsURL(workspaceID)),
	})
	if err != nil {
		return "", stripeapi.Fault(ctx, "open the billing portal", err)
	}
	// The link is a credential, so an owner who was removed while Stripe answered must not get it.
	if _, err := s.Customers.Authorize(ctx, caller, workspaceID); err != nil {
		return "", err
	}
	return session.URL, nil
}
