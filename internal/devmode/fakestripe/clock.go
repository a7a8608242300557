package fakestripe

import (
	"time"
)

// catchUp does what Stripe would have done by now.
func (s *Stripe) catchUp() {
	if !s.FollowsClock {
		return
	}
	now := s.Now()
	for _, sub := range s.Subscriptions {
		if sub.PendingUpdate != nil && !now.Before(sub.PendingUpdate.ExpiresAt) {
			s.closePendingUpdate(sub, void)
		}
		for ; !sub.NextItemInvoice.IsZero() && !now.Before(sub.NextItemInvoice); sub.NextItemInvoice = sub.NextItemInvoice.AddDate(0, 1, 0) {
			if sub.UnbilledSeats != 0 {
				sub.Bill("automatic_pending_invoice_item_invoice", paid, sub.NextItemInvoice)
			}
		}
		s.renewUntil(sub, now)
	}
	for _, i := range s.allInvoices() {
		s.finaliseIfDue(i, now)
	}
	for _, c := range s.Checkouts {
		if c.Status == open && !now.Before(c.ExpiresAt) {
			c.Status = "expired"
		}
	}
}

func (s *Stripe) renewUntil(sub *Subscription, now time.Time) {
	for sub.Status != canceled && sub.Status != "incomplete_expired" {
		switch cancelAt := time.Unix(sub.CancelAt, 0); {
		case sub.CancelAt != 0 && !now.Before(cancelAt) && !cancelAt.After(sub.PeriodEnd):
			s.End(sub, cancelAt, true)
		case now.Before(sub.PeriodEnd):
			return
		case sub.CancelAtPeriodEnd:
			s.End(sub, sub.PeriodEnd, true)
		default:
			renewal := sub.Bill("subscription_cycle", draft, sub.PeriodEnd)
			renewal.PeriodStart, renewal.Advances = sub.PeriodStart, true
			if sub.Status == trialing {
				sub.Status = active
			} else {
				renewal.Lines = s.usageLines(sub, sub.Prices, sub.PeriodEnd)
			}
			sub.PeriodStart = sub.PeriodEnd
			s.startNextPhase(sub)
			sub.PeriodEnd = s.nextRenewal(sub, sub.PeriodStart)
		}
	}
}

func (s *Stripe) finaliseIfDue(i *Invoice, now time.Time) {
	if finalised := i.Created.Add(time.Hour); i.Status == draft && i.Advances && !i.CannotFinalise && !now.Before(finalised) {
		i.Status = paid
		s.count(i, finalised)
	}
}

func (s *Stripe) nextRenewal(sub *Subscription, from time.Time) time.Time {
	if p := s.Prices[sub.Prices[0]]; p != nil && p.Interval == "year" {
		return from.AddDate(1, 0, 0)
	}
	return from.AddDate(0, 0, 30)
}
