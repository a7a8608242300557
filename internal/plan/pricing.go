package plan

import (
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v4"
)

const (
	maxPrices = 20
	// A subscription at Stripe has at most 20 items, and one of them buys the plan.
	maxMeteredPrices = 19
)

// readPricing reads the keys that say how Stripe sells a plan, whose limits are already read.
func (c *Catalog) readPricing(p *Plan, given map[string]*yaml.Node) error {
	items, err := oneOrMany(given["stripe_price"], "stripe_price", maxPrices)
	if err != nil {
		return err
	}
	for _, item := range items {
		price, err := c.readUnusedPrice(item, "stripe_price", p, "")
		if err != nil {
			return err
		}
		p.StripePrices = append(p.StripePrices, price)
	}
	if p.PerSeat, err = boolean(given["per_seat"], "per_seat"); err != nil {
		return err
	}
	if p.PerSeat && len(p.StripePrices) == 0 {
		return mistake(given["per_seat"], "per_seat needs a stripe_price, which is then the price of one seat")
	}
	if err := readTrialDays(p, given["trial_days"]); err != nil {
		return err
	}
	return c.readOverage(p, given["overage"])
}

func (c *Catalog) readOverage(p *Plan, node *yaml.Node) error {
	if isAbsent(node) || isEmpty(node) {
		return nil
	}
	pairs, err := entries(node, "overage", 0)
	switch {
	case err != nil || len(pairs) == 0:
		return err
	case len(p.StripePrices) != 1:
		return mistake(node, "a plan with overage needs exactly one stripe_price, since Checkout cannot mix intervals, but this one has %d", len(p.StripePrices))
	case len(pairs) > maxMeteredPrices:
		return mistake(node, "overage may name at most %d event types, not %d", maxMeteredPrices, len(pairs))
	}
	for _, pair := range pairs {
		eventType, err := identifier(pair.key, "an event type")
		if err != nil {
			return err
		}
		i := p.indexOfLimit(eventType)
		if i < 0 {
			return mistake(pair.key, "overage names %q, which the plan does not limit. Add it to limits, with 0 to bill every unit", eventType)
		}
		if p.Limits[i].MeteredPrice, err = c.readUnusedPrice(pair.value, "the overage of "+eventType, p, eventType); err != nil {
			return err
		}
	}
	return nil
}

// readUnusedPrice reads a price that buys the plan, or else overage of an event type. A subscription's
// items are told apart by their prices, so plans can share only the metered price of one event type.
func (c *Catalog) readUnusedPrice(node *yaml.Node, what string, p *Plan, eventType string) (string, error) {
	price, err := readPrice(node, what)
	if err != nil {
		return "", err
	}
	for _, other := range append(slices.Clone(c.plans), p) {
		if slices.Contains(other.StripePrices, price) {
			return "", mistake(node, "the plan %q already has the price %q, and a price can buy only one plan", other.ID, price)
		}
		for _, limit := range other.Limits {
			if limit.MeteredPrice == price && limit.EventType != eventType {
				return "", mistake(node, "the plan %q already has the price %q for the overage of %s", other.ID, price, limit.EventType)
			}
		}
	}
	return price, nil
}

func readPrice(node *yaml.Node, what string) (string, error) {
	price, err := identifier(node, what)
	if err != nil {
		return "", err
	}
	// Older prices have IDs of the account's own choosing, so the prefix price_ cannot be required.
	isAmount := strings.Trim(price, "0123456789.,$€£") == ""
	if isAmount || strings.HasPrefix(price, "prod_") || strings.ContainsFunc(price, unicode.IsSpace) {
		return "", mistake(node, "%s must be the ID of a price at Stripe, such as price_123, not %q", what, price)
	}
	return price, nil
}
