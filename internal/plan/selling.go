package plan

import (
	"go.yaml.in/yaml/v4"
)

const (
	maxTrialDays     = 730 // Stripe's limit
	maxCreditPacks   = 50
	maxPackQuantity  = 1_000_000_000_000_000 // the largest credit
	maxPackValidDays = 36_500
)

// Checkout says what Stripe's Checkout does besides taking the payment.
type Checkout struct {
	Tax            bool // Stripe Tax applies, so the address and tax ID are collected
	PromotionCodes bool
}

// CreditPack is a credit that an owner can buy.
type CreditPack struct {
	ID, Name    string
	EventType   string
	Quantity    int64
	ValidDays   *int // from the payment; nil is for ever
	StripePrice string
}

// Checkout returns the settings of Stripe's Checkout.
func (c *Catalog) Checkout() Checkout { return c.checkout }

// CreditPacks returns the packs in the file's order.
func (c *Catalog) CreditPacks() []*CreditPack { return append([]*CreditPack{}, c.creditPacks...) }

// FindCreditPack returns the pack with this ID, or nil.
func (c *Catalog) FindCreditPack(id string) *CreditPack {
	for _, pack := range c.creditPacks {
		if pack.ID == id {
			return pack
		}
	}
	return nil
}

// readSelling reads the file's keys checkout and credit_packs, once its plans are read.
func (c *Catalog) readSelling(file map[string]*yaml.Node) error {
	if err := c.readCheckout(file["checkout"]); err != nil {
		return err
	}
	list := file["credit_packs"]
	switch {
	case isAbsent(list) || isEmpty(list):
		return nil
	case list.Kind != yaml.SequenceNode:
		return mistake(list, `credit_packs must be a list of packs, each starting with "- id:"`)
	case len(list.Content) > maxCreditPacks:
		return mistake(list, "credit_packs may hold at most %d packs, not %d", maxCreditPacks, len(list.Content))
	}
	for _, node := range list.Content {
		if err := c.addCreditPack(node); err != nil {
			return err
		}
	}
	return nil
}

func (c *Catalog) readCheckout(node *yaml.Node) error {
	if isAbsent(node) || isEmpty(node) {
		return nil
	}
	given, err := fields(node, "checkout", "tax", "promotion_codes")
	if err != nil {
		return err
	}
	if c.checkout.Tax, err = boolean(given["tax"], "tax"); err != nil {
		return err
	}
	c.checkout.PromotionCodes, err = boolean(given["promotion_codes"], "promotion_codes")
	return err
}

func (c *Catalog) addCreditPack(node *yaml.Node) error {
	given, err := fields(node, "a credit pack", "id", "name", "event_type", "quantity", "valid_days", "stripe_price")
	if err != nil {
		return err
	}
	for _, required := range []string{"id", "name", "event_type", "quantity", "stripe_price"} {
		if given[required] == nil {
			return mistake(node, "this credit pack has no %s", required)
		}
	}

	pack := &CreditPack{}
	if pack.ID, err = identifier(given["id"], "id"); err != nil {
		return err
	}
	if c.FindCreditPack(pack.ID) != nil {
		return mistake(given["id"], "another credit pack already has the id %q", pack.ID)
	}
	if pack.Name, err = readName(given["name"], "name"); err != nil {
		return err
	}
	if pack.EventType, err = identifier(given["event_type"], "event_type"); err != nil {
		return err
	}
	if pack.Quantity, err = positive(given["quantity"], "quantity", maxPackQuantity); err != nil {
		return err
	}
	if pack.ValidDays, err = readDays(given["valid_days"], "valid_days", maxPackValidDays); err != nil {
		return err
	}
	if pack.StripePrice, err = c.readUnusedPrice(given["stripe_price"], "stripe_price", &Plan{}, ""); err != nil {
		return err
	}
	c.creditPacks = append(c.creditPacks, pack)
	return nil
}

func readTrialDays(p *Plan, node *yaml.Node) (err error) {
	if p.TrialDays, err = readDays(node, "trial_days", maxTrialDays); p.TrialDays != nil && err == nil && len(p.StripePrices) == 0 {
		return mistake(node, "trial_days needs a stripe_price, since a trial starts in Checkout")
	}
	return err
}

func readDays(node *yaml.Node, what string, most int64) (*int, error) {
	if isAbsent(node) {
		return nil, nil
	}
	days, err := positive(node, what, most)
	return new(int(days)), err
}

// positive is number for a value that is no limit, so its message does not suggest leaving it out.
func positive(node *yaml.Node, what string, most int64) (int64, error) {
	n, err := number(node, what, 1, most)
	if err != nil {
		return 0, mistake(node, "%s must be a whole number from 1 to %d in plain digits, not %q", what, most, node.Value)
	}
	return n, nil
}
