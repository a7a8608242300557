package quota

// Event is some usage of a limited event type.
type Event struct {
	Quantity int64
	// MustFit refuses the event unless the quota has room for all of it. Work that is already done is counted regardless.
	MustFit bool
	// OtherPeriod is set for an event that is dated outside the current period.
	OtherPeriod bool
}

// Payment splits a quantity by what pays for it.
type Payment struct {
	Allowance, Credits, Overage int64
	Unpaid                      int64 // past all three, or in another period
}

// Decision is what becomes of an event. A refused one has no Payment.
type Decision struct {
	Admitted bool
	Payment
}

// Decide is the one rule for what pays for usage.
//
// Reservations set room aside, but not any particular part of it. Most are settled for less than they reserved,
// so an event that left the allowance to them could be billed while the allowance ended up unused.
func Decide(terms Terms, balance Balance, event Event) Decision {
	if event.MustFit && event.Quantity > remaining(terms, balance) {
		return Decision{}
	}
	paid := Payment{Unpaid: event.Quantity}
	if !event.OtherPeriod {
		paid.Allowance = paid.take(allowanceLeft(terms, balance.Use))
		paid.Credits = paid.take(balance.Credits)
		paid.Overage = paid.take(overageLeft(terms, balance.Use))
	}
	return Decision{Admitted: true, Payment: paid}
}

// take returns as much of the unpaid quantity as is available, and counts that as paid.
func (p *Payment) take(available int64) int64 {
	taken := min(p.Unpaid, available)
	p.Unpaid -= taken
	return taken
}
