package fakestripe

import (
	"fmt"
	"maps"
	"net/http"
)

// Customer is whoever pays.
type Customer struct {
	Name, Email string
	Metadata    map[string]string
	HasAddress  bool // Stripe Tax can tell where they are
	Deleted     bool
	ReturnURL   string // of their last portal session
}

func (s *Stripe) hasCustomer(id string) bool {
	return s.Customers[id] != nil && !s.Customers[id].Deleted
}

func (s *Stripe) createCustomer(r Request) Answer {
	id := fmt.Sprint("cus_", len(s.Customers)+1)
	s.Customers[id] = &Customer{Name: r.Form.Get("name"), Metadata: metadataIn(r.Form)}
	return s.getCustomer(Request{ID: id})
}

func (s *Stripe) getCustomer(r Request) Answer {
	c := s.Customers[r.ID]
	if c == nil {
		return missing
	}
	return success(Object{"object": "customer", "id": r.ID, "deleted": c.Deleted, "email": c.Email, "name": c.Name, "metadata": maps.Clone(c.Metadata)})
}

func (s *Stripe) updateCustomer(r Request) Answer {
	if !s.hasCustomer(r.ID) {
		return missing
	}
	c := s.Customers[r.ID]
	if r.Form.Has("email") {
		c.Email = r.Form.Get("email")
	}
	if r.Form.Has("name") {
		c.Name = r.Form.Get("name")
	}
	maps.Copy(c.Metadata, metadataIn(r.Form))
	return s.getCustomer(r)
}

func (s *Stripe) deleteCustomer(r Request) Answer {
	if !s.hasCustomer(r.ID) {
		return missing
	}
	s.DeleteCustomer(r.ID)
	return s.getCustomer(r)
}

// DeleteCustomer also cancels their subscriptions. The caller holds the lock.
func (s *Stripe) DeleteCustomer(id string) {
	s.Customers[id].Deleted = true
	for _, sub := range s.Subscriptions {
		if sub.Customer == id {
			sub.Status = canceled
		}
	}
}

func (s *Stripe) createPortal(r Request) Answer {
	id := r.Form.Get("customer")
	if !s.hasCustomer(id) {
		return missing
	}
	s.Customers[id].ReturnURL = r.Form.Get("return_url")
	return success(Object{"object": "billing_portal.session", "id": "bps_1", "url": s.URL + "/portal/" + id})
}

var noTaxLocation = Refusal(http.StatusBadRequest, "customer_tax_location_invalid", "The customer's location isn't recognized")

func wantsTax(r Request) bool { return r.Form.Get("automatic_tax[enabled]") == "true" }
