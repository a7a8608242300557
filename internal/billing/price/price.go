// Package price knows what the plans cost. Each replica reads the prices that the plans file names from Stripe,
// checks that they can be sold, and keeps them in memory, so that no query waits for Stripe.
package price

import (
	"math/big"
	"strconv"
	"strings"

	"github.com/stripe/stripe-go/v85"
)

// Price is a recurring price at Stripe. Its JSON form is stored.
type Price struct {
	ID            string  `json:"id"`
	Amount        *string `json:"amount"` // of one unit, in the currency's smallest unit; nil for a tiered price
	Currency      string  `json:"currency"`
	Interval      string  `json:"interval"`
	IntervalCount int     `json:"intervalCount"`

	// These are set where Stripe bills whole packages of units.
	PackageSize   *int64  `json:"packageSize,omitempty"`
	PackageAmount *string `json:"packageAmount,omitempty"`
	RoundsDown    bool    `json:"roundsDown,omitempty"` // a package that is not full is free
}

// Money is an amount in a currency's smallest unit.
type Money struct{ Amount, Currency string }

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
		price.PackageSize, price.PackageAmount, price.RoundsDown = &pack.DivideBy, new(amount), pack.Round == stripe.PriceTransformQuantityRoundDown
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

// IsLongerThanAMonth reports a price that renews less often than monthly.
func (p *Price) IsLongerThanAMonth() bool {
	days := map[string]int{"day": 1, "week": 7, "month": 31, "year": 365}[p.Interval]
	return days*p.IntervalCount > 31
}

// CostOf returns what an invoice's line for a quantity comes to, rounded to the currency's smallest unit. It is nil for a tiered price.
func (p *Price) CostOf(quantity int64) *big.Int {
	if p.Amount == nil {
		return nil
	}
	amount := *p.Amount
	if size := p.PackageSize; size != nil {
		packages := quantity / *size
		if quantity%*size != 0 && !p.RoundsDown {
			packages++
		}
		amount, quantity = *p.PackageAmount, packages
	}
	exact, _ := new(big.Rat).SetString(amount)
	rounded, _ := new(big.Int).SetString(exact.Mul(exact, big.NewRat(quantity, 1)).FloatString(0), 10)
	return rounded
}
