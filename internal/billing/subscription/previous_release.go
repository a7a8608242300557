package subscription

// This file exists only so that release bd264b0 can serve beside this one. The next release can delete it.

// previousRelease holds the columns of a subscription that are there only for bd264b0's sake.
type previousRelease struct {
	// Reading is the number of the reading that found the subscription. While it is below
	// stripe_customers.stored_reading, bd264b0 reads the subscription from Stripe every minute.
	Reading int64
	// DetailsReading falls behind when bd264b0 stores a reading, which leaves the columns that it does not know as they were.
	DetailsReading int64
}

const storedByPreviousRelease = `details_reading <> reading`

func (p *previousRelease) setReading(number int64) { p.Reading, p.DetailsReading = number, number }

func (p *previousRelease) hasStaleDetails() bool { return p.DetailsReading != p.Reading }
