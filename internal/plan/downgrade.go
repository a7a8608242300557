package plan

// LoweredBy returns those of the next plan's limits that allow less than this plan does.
func (p *Plan) LoweredBy(next *Plan) (lowered []Limit) {
	for _, limit := range next.Limits {
		if present, limited := p.LimitOf(limit.EventType); !limited || limit.Limit < present.Limit {
			lowered = append(lowered, limit)
		}
	}
	return lowered
}

// CappedBy returns the plan with no limit above the next plan's. All else stays, the prices of its overage included.
func (p *Plan) CappedBy(next *Plan) *Plan {
	return p.With(&Override{Limits: withoutPrices(p.LoweredBy(next))})
}

func withoutPrices(limits []Limit) []Limit {
	for i := range limits {
		limits[i].MeteredPrice = ""
	}
	return limits
}
