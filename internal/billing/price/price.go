// Package price knows what the plans cost. Each replica reads the prices that the plans file names from Stripe,
// checks that they can be sold, and keeps them in memory, so that no query waits for Stripe.
package price

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/stripe/stripe-go/v85"
)

// Price is a recurring price at Stripe.
type Price struct {
	ID            string
	Amount        *string // of one unit, in the currency's smallest unit; nil for a tiered price
	Currency      string
	Interval      string
	IntervalCount int
}

// From converts a recurring price. It keeps Stripe's unit, which is the cent of a dollar but the whole yen.
func From(remote *stripe.Price) *Price {
	price := &Price{
		ID: remote.ID, Currency: string(remote.Currency),
		Interval: string(remote.Recurring.Interval), IntervalCount: int(remote.Recurring.IntervalCount),
	}
	if remote.BillingScheme == stripe.PriceBillingSchemeTiered {
		return price
	}
	amount := strconv.FormatFloat(remote.UnitAmountDecimal, 'f', -1, 64)
	if pack := remote.TransformQuantity; pack != nil && pack.DivideBy > 1 {
		each, _ := new(big.Rat).SetString(amount)
		each.Quo(each, big.NewRat(pack.DivideBy, 1))
		amount = strings.TrimSuffix(strings.TrimRight(each.FloatString(12), "0"), ".")
	}
	price.Amount = &amount
	return price
}

// HasIntervalOf reports whether two prices renew equally often.
func (p *Price) HasIntervalOf(other *Price) bool {
	return p.Interval == other.Interval && p.IntervalCount == other.IntervalCount
}
