package quota

// Event is some usage of a limited event type.
type Event struct {
	Quantity int64
	// MustFit refuses the event unless the quota has room for all of it. Work that is already done is counted regardless.
	MustFit bool
	// OtherPeriod is set for an event that is dated outside the current period.
	OtherPeriod bool
	// Settles is the reservation that the event settles, or the zero value.
	Settles Reservation
}

// Reservation is what some work was admitted on. Up to its quantity that still pays, whatever has ended or been lowered since.
type Reservation struct {
	Quantity int64
	// The widest terms that the workspace has had while it was open.
	Limit, OverageLimit int64
	// ExpiredCredits is what is left of those that have expired since it was made.
	ExpiredCredits int64
	// EarlierPeriod is the use of the period in which it was made, or nil if that is the current one.
	EarlierPeriod *Use
}

// Payment splits a quantity by what pays for it.
type Payment struct {
	Allowance, Credits, Overage int64
	Unpaid                      int64 // past all three, or in another period
}

// Plus adds two payments.
func (p Payment) Plus(other Payment) Payment {
	return Payment{p.Allowance + other.Allowance, p.Credits + other.Credits, p.Overage + other.Overage, p.Unpaid + other.Unpaid}
}

// Decision is what becomes of an event. A refused one has no Payment.
type Decision struct {
	Admitted bool
	Payment
	// ByReservation is the part of the Payment that the present terms and live credits would not have made.
	ByReservation Payment
}

// Decide is the one rule for what pays for usage.
//
// Reservations set room aside, but not any particular part of it. Most are settled for less than they reserved,
// so an event that left the allowance to them could be billed while the allowance ended up unused.
func Decide(terms Terms, balance Balance, event Event) Decision {
	if event.MustFit && event.Quantity > remaining(terms, balance) {
		return Decision{}
	}
	d := Decision{Admitted: true, Payment: Payment{Unpaid: event.Quantity}}
	if event.OtherPeriod {
		return d
	}
	reserved := event.Settles
	takeReserved := func(available int64) int64 {
		paid := event.Quantity - d.Unpaid
		return d.take(max(min(available, reserved.Quantity-paid), 0))
	}

	d.Allowance = d.take(allowanceLeft(terms, balance.Use))
	if reserved.EarlierPeriod != nil {
		d.ByReservation.Allowance = takeReserved(allowanceLeft(Terms{Limit: reserved.Limit}, *reserved.EarlierPeriod))
	} else {
		d.ByReservation.Allowance = takeReserved(allowanceLeft(Terms{Limit: reserved.Limit}, balance.Use) - d.Allowance)
	}
	d.Allowance += d.ByReservation.Allowance

	d.ByReservation.Credits = takeReserved(reserved.ExpiredCredits)
	d.Credits = d.ByReservation.Credits + d.take(balance.Credits)

	d.Overage = d.take(overageLeft(terms, balance.Use))
	d.ByReservation.Overage = takeReserved(overageLeft(Terms{OverageLimit: &reserved.OverageLimit}, balance.Use) - d.Overage)
	d.Overage += d.ByReservation.Overage
	return d
}

// Undo returns what no longer pays once a period with this allowance and use loses a quantity.
// It goes in the reverse order of Decide, so what is left is paid as if the lost quantity had never been used.
func Undo(limit int64, use Use, quantity int64) Payment {
	p := Payment{Unpaid: quantity}
	unpaid := p.take(max(use.againstAllowance()-limit, 0))
	p.Overage = p.take(use.Overage)
	p.Credits = p.take(use.Credited)
	p.Allowance, p.Unpaid = p.Unpaid, unpaid
	return p
}

// take returns as much of the unpaid quantity as is available, and counts that as paid.
func (p *Payment) take(available int64) int64 {
	taken := min(p.Unpaid, available)
	p.Unpaid -= taken
	return taken
}
