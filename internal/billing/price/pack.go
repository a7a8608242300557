package price

import (
	"context"
	"strconv"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/plan"
)

// packPrice is what Stripe says of a credit pack's price: an amount, or else why it cannot be sold.
type packPrice struct {
	amount  *Money
	problem string
}

// OfPack returns what a credit pack costs, or nil while that is unknown or it cannot be sold. It never calls Stripe.
func (s *Book) OfPack(pack *plan.CreditPack) *Money {
	stored, _ := s.packs.Load(pack.ID)
	known, _ := stored.(packPrice)
	return known.amount
}

func (s *Book) readPack(ctx context.Context, pack *plan.CreditPack) error {
	var found packPrice
	switch remote, err := s.Stripe.V1Prices.Retrieve(ctx, pack.StripePrice, nil); {
	case stripeapi.IsMissing(err):
		found.problem = "Stripe has no such price"
	case err != nil:
		return stripeapi.Fault(ctx, "read the price "+pack.StripePrice, err)
	case remote.Recurring != nil:
		found.problem = "it is recurring, and must be one-time"
	case remote.CustomUnitAmount != nil:
		found.problem = "it lets the customer choose the amount"
	case !remote.Active:
		found.problem = problemArchived
	default:
		found.amount = &Money{Amount: strconv.FormatFloat(remote.UnitAmountDecimal, 'f', -1, 64), Currency: string(remote.Currency)}
	}
	stored, _ := s.packs.Swap(pack.ID, found)
	if before, _ := stored.(packPrice); found.problem != "" && found.problem != before.problem {
		s.Logger.ErrorContext(ctx, "a price in PLANS_FILE cannot be sold", "credit_pack", pack.ID, "price", pack.StripePrice, "problem", found.problem)
	}
	return nil
}
