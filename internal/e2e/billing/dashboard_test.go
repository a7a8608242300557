package billing_test

import (
	"maps"
	"slices"

	"workspaced/internal/devmode/fakestripe"
)

// What people do and see at Stripe, behind workspaced's back.

// payByDebit completes a checkout with a bank debit: the subscription is active at once, and its invoice open for days.
func (s *standIn) payByDebit(link string) *subscription {
	sub := s.Pay(link)
	s.Change(func() { sub.Invoices[0].Status = "open" })
	return sub
}

// failDebit voids the latest invoice and leaves the subscription as it is. It returns the event.
func (s *standIn) failDebit(sub *subscription) []byte {
	defer s.Lock()()
	latest := sub.Invoices[len(sub.Invoices)-1]
	latest.Status = "void"
	return event("invoice.voided", latest.Object())
}

// setEmail is what typing an address into Checkout or the portal does.
func (s *standIn) setEmail(customer, email string) {
	defer s.Lock()()
	s.Customers[customer].Email = email
}

func (s *standIn) emailOf(customer string) string {
	defer s.Lock()()
	return s.Customers[customer].Email
}

func (s *standIn) existingCustomers() []string {
	defer s.Lock()()
	return slices.DeleteFunc(slices.Sorted(maps.Keys(s.Customers)), func(id string) bool { return s.Customers[id].Deleted })
}

func (s *standIn) statusOf(sub *subscription) string {
	defer s.Lock()()
	return sub.Status
}

func (s *standIn) quantityOf(sub *subscription) int64 {
	defer s.Lock()()
	return sub.Item(sub.Prices[0]).Quantity
}

func (s *standIn) openLinks() (links []string) {
	defer s.Lock()()
	for _, c := range s.Checkouts {
		if c.Status == "open" {
			links = append(links, s.URL+"/pay/"+c.ID)
		}
	}
	return links
}

func (s *standIn) meterEvents() (events []fakestripe.MeterEvent) {
	defer s.Lock()()
	for _, e := range s.Events {
		events = append(events, *e)
	}
	return events
}

// renewals returns the usage on each of a subscription's finalised renewals.
func (s *standIn) renewals(sub *subscription) (quantities []int64) {
	s.Change(func() {
		for _, i := range sub.Invoices {
			if i.Reason == "subscription_cycle" && i.Status != "draft" {
				var sum int64
				for _, l := range i.Lines {
					sum += l.Quantity
				}
				quantities = append(quantities, sum)
			}
		}
	})
	return quantities
}
