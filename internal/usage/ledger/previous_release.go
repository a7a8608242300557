package ledger

// This file exists for release bd264b0, for as long as it may serve beside this one. The next release can delete it.

// forgetReplacedValues is for a reservation that release made under the key of one that was too old to settle.
// It then leaves the columns that it does not know as they were.
func (r *reservation) forgetReplacedValues() {
	if r.reservedAt != nil && r.expiresAt.Sub(*r.reservedAt) > longestReservation {
		r.admittedOn, r.isReleased = admittedOn{}, false
	}
}
