package fakestripe

import (
	"fmt"
	"slices"
	"time"
)

// Subscription is a subscription at Stripe. Its methods need the account's lock.
type Subscription struct {
	ID, Customer, Status   string
	Prices                 []string
	Items                  map[string]*Item // by price, made when first needed
	PeriodStart, PeriodEnd time.Time
	TrialStart, TrialEnd   int64
	CancelAt, EndedAt      int64
	CancelAtPeriodEnd      bool
	PauseBehavior          string     // of pause_collection; empty while Stripe collects
	IsClassic              bool       // its billing mode
	Taxed                  bool       // by Stripe Tax
	Discount               string     // the ID of one, or empty
	Invoices               []*Invoice // oldest first
	Schedule               *Schedule
	PendingUpdate          *PendingUpdate

	// What becomes of a payment for a change. With none of these, it succeeds.
	Declines, NeedsConfirmation, PaysByDebit bool

	UnbilledSeats   int64     // seats that were added, and whose prorations wait for an invoice
	NextItemInvoice time.Time // when those are invoiced by themselves; zero for only with a renewal
}

// Item is one price of a subscription.
type Item struct {
	ID       string
	Quantity int64
	Created  time.Time
}

// Item returns the item with a price.
func (sub *Subscription) Item(price string) *Item {
	if sub.Items[price] == nil {
		sub.Items[price] = &Item{ID: "si_" + price, Quantity: 1, Created: sub.PeriodStart}
	}
	return sub.Items[price]
}

// Bill adds an invoice that Stripe has tried to charge.
func (sub *Subscription) Bill(reason, status string, at time.Time) *Invoice {
	added := &Invoice{
		ID: fmt.Sprint("in_", sub.ID, "_", len(sub.Invoices)+1), Customer: sub.Customer, Reason: reason, Status: status,
		Attempts: 1, Created: at, Taxed: sub.Taxed, AddedSeats: sub.UnbilledSeats,
	}
	sub.Invoices, sub.UnbilledSeats = append(sub.Invoices, added), 0
	return added
}

// Renew starts the next period, whatever the time. While collection is paused, Stripe charges nothing and the status stays.
func (sub *Subscription) Renew() {
	sub.PeriodStart, sub.PeriodEnd = sub.PeriodEnd, sub.PeriodEnd.AddDate(0, 0, 30)
	renewal := sub.Bill("subscription_cycle", paid, sub.PeriodStart.Add(5*time.Minute))
	if sub.PauseBehavior != "" {
		renewal.Attempts = 0
		renewal.Status = map[string]string{"void": void, "keep_as_draft": draft, "mark_uncollectible": "uncollectible"}[sub.PauseBehavior]
	}
}

// Describe returns a subscription as Stripe does. The caller holds the lock.
func (s *Stripe) Describe(sub *Subscription) Object {
	items := []Object{}
	for _, price := range sub.Prices {
		item := sub.Item(price)
		items = append(items, Object{
			"object": "subscription_item", "id": item.ID, "price": s.priceObject(price), "quantity": item.Quantity, "created": item.Created.Unix(),
			"current_period_start": sub.PeriodStart.Unix(), "current_period_end": sub.PeriodEnd.Unix(),
		})
	}
	described := Object{
		"object": "subscription", "id": sub.ID, "customer": sub.Customer, "status": sub.Status, "items": Object{"object": "list", "data": items},
		"cancel_at": sub.CancelAt, "cancel_at_period_end": sub.CancelAtPeriodEnd, "ended_at": sub.EndedAt,
		"billing_mode": Object{"type": map[bool]string{true: "classic", false: "flexible"}[sub.IsClassic]}, "currency": "usd",
		"trial_start": sub.TrialStart, "trial_end": sub.TrialEnd, "default_payment_method": "pm_" + sub.ID,
		"automatic_tax": Object{"enabled": sub.Taxed}, "latest_invoice": sub.Invoices[len(sub.Invoices)-1].ID,
	}
	if len(sub.Prices) > 0 && s.Prices[sub.Prices[0]] != nil {
		described["currency"] = s.Prices[sub.Prices[0]].Currency
	}
	if sub.PauseBehavior != "" {
		described["pause_collection"] = Object{"behavior": sub.PauseBehavior}
	}
	if sub.Schedule != nil {
		described["schedule"] = sub.Schedule.ID
	}
	if sub.PendingUpdate != nil {
		described["pending_update"] = Object{"expires_at": sub.PendingUpdate.ExpiresAt.Unix()}
	}
	if !sub.NextItemInvoice.IsZero() {
		described["pending_invoice_item_interval"] = Object{"interval": "month", "interval_count": 1}
	}
	return described
}

// EventAbout describes a subscription as it is now, for delivery at any later time.
func (s *Stripe) EventAbout(sub *Subscription) (payload []byte) {
	s.Change(func() {
		eventType := "customer.subscription.updated"
		if sub.Status == canceled {
			eventType = "customer.subscription.deleted"
		}
		payload = Event(eventType, s.Describe(sub))
	})
	return payload
}

// AddSubscription is what adding one in the dashboard does.
func (s *Stripe) AddSubscription(customer, price string) *Subscription {
	defer s.Lock()()
	return s.newSubscription(customer, price)
}

func (s *Stripe) newSubscription(customer string, prices ...string) *Subscription {
	start := s.Now().UTC().Add(-s.Backdating).Truncate(time.Second)
	created := &Subscription{
		ID: fmt.Sprint("sub_", len(s.Subscriptions)+1), Customer: customer, Status: active,
		Items: map[string]*Item{}, Prices: slices.Clone(prices), PeriodStart: start,
	}
	created.PeriodEnd = s.nextRenewal(created, start)
	created.Bill("subscription_create", paid, start)
	s.Subscriptions = append(s.Subscriptions, created)
	return created
}

func (s *Stripe) findSubscription(id string) *Subscription {
	if i := slices.IndexFunc(s.Subscriptions, func(sub *Subscription) bool { return sub.ID == id }); i >= 0 {
		return s.Subscriptions[i]
	}
	return nil
}

func (s *Stripe) getSubscription(r Request) Answer {
	if sub := s.findSubscription(r.ID); sub != nil {
		return success(s.Describe(sub))
	}
	return missing
}

func (s *Stripe) listSubscriptions(r Request) Answer {
	if !s.hasCustomer(r.Form.Get("customer")) {
		return missing
	}
	var found []Object
	for _, sub := range slices.Backward(s.Subscriptions) {
		isCursor := sub.ID == r.Form.Get("starting_after") // It may have been cancelled since the page before.
		if sub.Customer == r.Form.Get("customer") && (sub.Status != canceled || isCursor) {
			found = append(found, s.Describe(sub))
		}
	}
	return page(found, r)
}

func (s *Stripe) migrateSubscription(r Request) Answer {
	sub := s.findSubscription(r.ID)
	if sub == nil || !sub.IsClassic {
		return invalid("The subscription is not in classic billing mode")
	}
	sub.IsClassic = false
	return success(s.Describe(sub))
}

func (s *Stripe) cancelSubscription(r Request) Answer {
	sub := s.findSubscription(r.ID)
	if sub == nil || sub.Status == canceled {
		return missing
	}
	s.End(sub, s.Now(), r.Form.Get("invoice_now") == "true")
	return success(s.Describe(sub))
}

// End cancels a subscription, which stops the collection of the customer's draft and open invoices.
// Without a last invoice, its usage is discarded. The caller holds the lock.
func (s *Stripe) End(sub *Subscription, at time.Time, invoices bool) {
	sub.Status, sub.EndedAt, sub.Schedule, sub.PendingUpdate = canceled, at.Unix(), nil, nil
	for _, i := range s.allInvoices() {
		if i.Customer == sub.Customer {
			s.finaliseIfDue(i, at)
			i.Advances = false
		}
	}
	if invoices {
		last := sub.Bill("subscription_update", paid, at)
		last.Lines = s.usageLines(sub, sub.Prices, at.Truncate(time.Second))
		s.count(last, at)
	}
}
