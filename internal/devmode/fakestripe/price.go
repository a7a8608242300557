package fakestripe

// Price is a price at Stripe.
type Price struct {
	Amount, Currency string
	Interval         string // empty for a one-time price
	Meter            string // empty for a licensed price
	Archived, Tiered bool
	DivideBy         int // the size of a package
}

func (s *Stripe) priceObject(id string) Object {
	described := Object{"object": "price", "id": id}
	p := s.Prices[id]
	if p == nil {
		return described
	}
	described["active"], described["currency"], described["billing_scheme"], described["product"] = !p.Archived, p.Currency, "tiered", "prod_"+id
	if !p.Tiered {
		described["billing_scheme"], described["unit_amount_decimal"] = "per_unit", p.Amount
	}
	if p.DivideBy > 0 {
		described["transform_quantity"] = Object{"divide_by": p.DivideBy, "round": "up"}
	}
	switch {
	case p.Meter != "":
		described["recurring"] = Object{"interval": p.Interval, "interval_count": 1, "usage_type": "metered", "meter": p.Meter}
	case p.Interval != "":
		described["recurring"] = Object{"interval": p.Interval, "interval_count": 1, "usage_type": "licensed"}
	}
	return described
}

func (s *Stripe) getPrice(r Request) Answer {
	if s.Prices[r.ID] == nil {
		return missing
	}
	return success(s.priceObject(r.ID))
}

func (s *Stripe) meterOf(price string) string {
	if p := s.Prices[price]; p != nil {
		return p.Meter
	}
	return ""
}

// checkItem returns what Stripe objects to in an item of a checkout or a subscription, or "".
func (s *Stripe) checkItem(item map[string]string) string {
	switch p := s.Prices[item["price"]]; {
	case p != nil && p.Archived:
		return "The price specified is inactive"
	case p != nil && p.Meter != "" && item["quantity"] != "":
		return "Quantity should not be specified where usage_type is metered"
	}
	return ""
}
