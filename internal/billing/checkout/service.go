// Package checkout sends an owner to Stripe's own pages: Checkout, to subscribe, and the customer portal.
package checkout

import (
	"context"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/billing/change"
	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// Service opens Stripe's pages.
type Service struct {
	DB            *postgres.DB
	Workspaces    *workspace.Service
	Stripe        *stripeapi.Client // nil while Stripe is off
	Prices        *price.Book
	Customers     *customer.Service
	Subscriptions *subscription.Service
	Changes       *change.Service
	PublicURL     string // with no slash at its end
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

func (s *Service) returnURL(workspaceID uuid.UUID) *string {
	return new(s.PublicURL + "/workspaces/" + workspaceID.String() + "/settings")
}
