package subscription

// This file exists only so that release bd264b0 can serve beside this one. The next release can delete it.

// previousRelease holds the columns of a subscription that only bd264b0 needs.
type previousRelease struct {
	// Reading is the number of the reading that found the subscription. While it is below
	// stripe_customers.stored_reading, bd264b0 reads the subscription from Stripe every minute.
	Reading int64
}
