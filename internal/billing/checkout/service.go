// Package checkout sends an owner to Stripe's own pages: Checkout, to subscribe or to buy a credit pack, and the customer portal.
package checkout

import (
	"context"
	"time"

	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/change"
	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// Service opens Stripe's pages.
type Service struct {
	DB            *postgres.DB
	Workspaces    *workspace.Service
	Plans         *plan.Catalog
	Stripe        *stripeapi.Client // nil while Stripe is off
	Prices        *price.Book
	Customers     *customer.Service
	Subscriptions *subscription.Service
	Changes       *change.Service
	PublicURL     string   // with no slash at its end
	ReturnOrigins []string // other than that of PublicURL, as browsers write them
	Now           func() time.Time
}

// ensureCustomer returns the workspace's customer, and makes one if Stripe has none.
func (s *Service) ensureCustomer(ctx context.Context, w *workspace.Workspace) (customer.Customer, error) {
	stored, err := subscription.Find(ctx, s.DB, w.ID)
	if err != nil {
		return customer.Customer{}, err
	}
	payer, isReplacement, err := s.Customers.Ensure(ctx, w, stored != nil)
	if err == nil && isReplacement {
		// Events about the former customer no longer count, and one may have been its subscription's end.
		_, err = s.Subscriptions.Refresh(ctx, w.ID)
	}
	return payer, err
}

// sessionParams returns what every Checkout Session has.
func (s *Service) sessionParams(mode stripe.CheckoutSessionMode, payer customer.Customer, back returnURLs) stripe.CheckoutSessionCreateParams {
	params := stripe.CheckoutSessionCreateParams{
		Mode: stripe.String(mode), Customer: &payer.CustomerID, ClientReferenceID: new(payer.WorkspaceID.String()),
		SuccessURL: &back.paid, CancelURL: &back.cancelled,
	}
	if s.Plans.Checkout().Tax {
		params.AutomaticTax = &stripe.CheckoutSessionCreateAutomaticTaxParams{Enabled: new(true)}
		params.TaxIDCollection = &stripe.CheckoutSessionCreateTaxIDCollectionParams{Enabled: new(true)}
		params.BillingAddressCollection = new("required")
		// Later invoices are taxed by the customer's address, and a tax ID belongs with the legal name.
		params.CustomerUpdate = &stripe.CheckoutSessionCreateCustomerUpdateParams{Address: new("auto"), Name: new("auto")}
	}
	if s.Plans.Checkout().PromotionCodes {
		params.AllowPromotionCodes = new(true)
	}
	return params
}

// discard closes a session whose link nobody has seen, so it cannot be paid even if this fails.
func (s *Service) discard(ctx context.Context, session *stripe.CheckoutSession) {
	_, _ = s.Stripe.V1CheckoutSessions.Expire(ctx, session.ID, nil)
}
