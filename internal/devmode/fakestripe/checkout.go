package fakestripe

import (
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"time"
)

// Checkout is a Checkout Session.
type Checkout struct {
	ID, Customer, Status string
	Form                 url.Values // that created it
	ExpiresAt            time.Time
	SoldByLink           bool // Managed Payments was not turned off

	// Payment is the status of a one-time payment's PaymentIntent, and empty until the session is complete.
	Payment            string
	Refunded, Disputed bool
}

// Object is the session as Stripe describes it, with its payment left unexpanded.
func (c *Checkout) Object() Object {
	described := Object{
		"object": "checkout.session", "id": c.ID, "customer": c.Customer, "mode": c.Form.Get("mode"), "status": c.Status,
		"metadata": metadataIn(c.Form), "expires_at": c.ExpiresAt.Unix(), "payment_status": "unpaid",
	}
	if c.Payment == "succeeded" {
		described["payment_status"] = "paid"
	}
	if c.Payment != "" {
		described["payment_intent"] = "pi_" + c.ID
	}
	return described
}

// Charge describes the charge of a one-time payment.
func (c *Checkout) Charge() Object {
	charge := Object{"object": "charge", "id": "ch_" + c.ID, "payment_intent": "pi_" + c.ID, "refunded": c.Refunded, "disputed": c.Disputed}
	if c.Refunded {
		charge["amount_refunded"] = 1
	}
	return charge
}

func (s *Stripe) describeCheckout(c *Checkout, r Request) Answer {
	described := c.Object()
	described["url"] = s.URL + "/pay/" + c.ID
	if c.Payment != "" && r.Form.Get("expand[0]") == "payment_intent.latest_charge" {
		described["payment_intent"] = Object{"object": "payment_intent", "id": "pi_" + c.ID, "status": c.Payment, "latest_charge": c.Charge()}
	}
	return success(described)
}

func (s *Stripe) createCheckout(r Request) Answer {
	customer := r.Form.Get("customer")
	switch {
	case !s.hasCustomer(customer):
		return missing
	case s.PredatesManagedPayments && r.Form.Has("managed_payments[enabled]"):
		return Refusal(http.StatusBadRequest, "parameter_unknown", "Received unknown parameter: managed_payments")
	case wantsTax(r) && !s.Customers[customer].HasAddress && r.Form.Get("customer_update[address]") != "auto":
		return noTaxLocation
	case r.Form.Get("tax_id_collection[enabled]") == "true" && r.Form.Get("customer_update[name]") != "auto":
		return invalid("Tax ID collection requires updating the business name on the customer")
	}
	if problem := s.checkLineItems(r.Form); problem != "" {
		return invalid(problem)
	}
	created := &Checkout{
		ID: fmt.Sprint("cs_", len(s.Checkouts)+1), Customer: customer, Status: open, Form: r.Form, ExpiresAt: s.Now().Add(24 * time.Hour),
		SoldByLink: !s.PredatesManagedPayments && r.Form.Get("managed_payments[enabled]") != "false",
	}
	if at := number(r.Form.Get("expires_at")); at != 0 {
		created.ExpiresAt = time.Unix(at, 0)
	}
	s.Checkouts[created.ID] = created
	return s.describeCheckout(created, r)
}

func (s *Stripe) checkLineItems(form url.Values) (problem string) {
	var intervals []string
	for _, line := range ItemsIn(form, "line_items") {
		if problem := s.checkItem(line); problem != "" {
			return problem
		}
		if p := s.Prices[line["price"]]; p != nil {
			intervals = append(intervals, p.Interval)
		}
	}
	switch intervals = slices.Compact(intervals); {
	case len(intervals) > 1:
		return "Checkout does not support multiple prices with different billing intervals"
	case len(intervals) == 1 && (intervals[0] == "") != (form.Get("mode") == "payment"):
		return "The mode does not suit the price"
	}
	return ""
}

func (s *Stripe) getCheckout(r Request) Answer {
	if found := s.Checkouts[r.ID]; found != nil {
		return s.describeCheckout(found, r)
	}
	return missing
}

func (s *Stripe) expireCheckout(r Request) Answer {
	found := s.Checkouts[r.ID]
	if found == nil {
		return missing
	}
	if found.Status != open {
		return invalid("Only an open session can be expired")
	}
	found.Status = "expired"
	return s.describeCheckout(found, r)
}

// Pay completes a checkout for a subscription. It returns nil if the link no longer works.
func (s *Stripe) Pay(link string) *Subscription {
	defer s.Lock()()
	paid := s.complete(link)
	if paid == nil {
		return nil
	}
	return s.subscribe(paid)
}

// PayOnce completes a checkout for a one-time price, with a payment that has "succeeded" or is "processing".
// It returns nil if the link no longer works.
func (s *Stripe) PayOnce(link, payment string) *Checkout {
	defer s.Lock()()
	paid := s.complete(link)
	if paid != nil {
		paid.Payment = payment
	}
	return paid
}

func (s *Stripe) complete(link string) *Checkout {
	s.catchUp()
	c := s.Checkouts[path.Base(link)]
	if c == nil || c.Status != open {
		return nil
	}
	c.Status = "complete"
	if c.Form.Get("customer_update[address]") == "auto" && s.Customers[c.Customer] != nil {
		s.Customers[c.Customer].HasAddress = true
	}
	return c
}

func (s *Stripe) subscribe(c *Checkout) *Subscription {
	var prices []string
	for _, line := range ItemsIn(c.Form, "line_items") {
		prices = append(prices, line["price"])
	}
	sub := s.newSubscription(c.Customer, prices...)
	sub.Item(prices[0]).Quantity = number(c.Form.Get("line_items[0][quantity]"))
	sub.Taxed = wantsTax(Request{Form: c.Form})
	if days := number(c.Form.Get("subscription_data[trial_period_days]")); days > 0 {
		sub.PeriodEnd = sub.PeriodStart.AddDate(0, 0, int(days))
		sub.Status, sub.TrialStart, sub.TrialEnd = trialing, sub.PeriodStart.Unix(), sub.PeriodEnd.Unix()
	}
	return sub
}
