package fakestripe

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// The statuses of invoices and subscriptions that the stand-in's rules turn on.
const (
	draft    = "draft"
	open     = "open"
	paid     = "paid"
	void     = "void"
	active   = "active"
	trialing = "trialing"
	canceled = "canceled"
)

// Invoice is an invoice of a subscription, or one of its own.
type Invoice struct {
	ID, Customer, Reason, Status string
	Attempts                     int
	Created                      time.Time
	PeriodStart                  time.Time // of the period that a renewal closes
	Lines                        []*Line
	AddedSeats                   int64 // whose prorations it collects
	Advances                     bool  // Stripe finalises and collects it by itself
	PaymentMethod                string
	Taxed                        bool
	CannotFinalise               bool // as with a bad tax address; it stays a draft
	LostTax                      bool // Stripe turned tax off to finalise it
}

// Line bills usage. The stand-in leaves out the lines of licensed prices.
type Line struct {
	Price    string
	Meter    string // empty for an invoice item
	From, To time.Time
	Quantity int64
}

// Object is the invoice as Stripe describes it.
func (i *Invoice) Object() Object {
	tax := Object{"enabled": i.Taxed}
	if i.LostTax {
		tax["disabled_reason"] = "finalization_requires_location_inputs"
	}
	described := Object{
		"object": "invoice", "id": i.ID, "customer": i.Customer, "billing_reason": i.Reason, "collection_method": "charge_automatically",
		"status": i.Status, "attempt_count": i.Attempts, "created": i.Created.Unix(), "auto_advance": i.Advances,
		"period_start": i.PeriodStart.Unix(), "lines": i.linesObject(), "automatic_tax": tax,
	}
	if i.CannotFinalise && i.Status == draft {
		described["last_finalization_error"] = noTaxLocation.Body["error"]
	}
	return described
}

func (s *Stripe) invoiceObject(i *Invoice) Object {
	described := i.Object()
	described["hosted_invoice_url"] = s.URL + "/invoice/" + i.ID
	return described
}

func (i *Invoice) linesObject() Object {
	lines := []Object{}
	for _, l := range i.Lines {
		lines = append(lines, Object{
			"object": "line_item", "quantity": l.Quantity, "period": Object{"start": l.From.Unix(), "end": l.To.Unix()},
			"pricing": Object{"type": "price_details", "price_details": Object{"price": l.Price}},
		})
	}
	return Object{"object": "list", "data": lines}
}

// usageLines covers the period so far, or the part of it in which an item existed.
func (s *Stripe) usageLines(sub *Subscription, prices []string, to time.Time) (lines []*Line) {
	for _, price := range prices {
		if meter := s.meterOf(price); meter != "" {
			from := time.Unix(max(sub.PeriodStart.Unix(), sub.Item(price).Created.Unix()), 0)
			lines = append(lines, &Line{Price: price, Meter: meter, From: from, To: to})
		}
	}
	return lines
}

// count fixes an invoice's quantities. What is counted later is on no invoice.
func (s *Stripe) count(i *Invoice, at time.Time) {
	for _, l := range i.Lines {
		if l.Meter != "" {
			l.Quantity = s.counted(i.Customer, l.Meter, l.From, l.To, at)
		}
	}
}

func (s *Stripe) allInvoices() []*Invoice {
	all := slices.Clone(s.OneOffs)
	for _, sub := range s.Subscriptions {
		all = append(all, sub.Invoices...)
	}
	return all
}

func (s *Stripe) withInvoice(id string, use func(*Invoice) Answer) Answer {
	for _, i := range s.allInvoices() {
		if i.ID == id {
			return use(i)
		}
	}
	return missing
}

// listInvoices takes a subscription or a customer.
func (s *Stripe) listInvoices(r Request) Answer {
	candidates := slices.DeleteFunc(s.allInvoices(), func(i *Invoice) bool { return i.Customer != r.Form.Get("customer") })
	if r.Form.Has("subscription") {
		sub := s.findSubscription(r.Form.Get("subscription"))
		if sub == nil {
			return missing
		}
		candidates = sub.Invoices
	}
	var found []Object
	for _, i := range slices.Backward(candidates) {
		if i.Created.Unix() >= number(r.Form.Get("created[gte]")) && i.Status == cmp.Or(r.Form.Get("status"), i.Status) {
			found = append(found, s.invoiceObject(i))
		}
	}
	return page(found, r)
}

func (s *Stripe) createInvoice(r Request) Answer {
	customer := r.Form.Get("customer")
	if !s.hasCustomer(customer) {
		return missing
	}
	if wantsTax(r) && !s.Customers[customer].HasAddress {
		return noTaxLocation
	}
	created := &Invoice{
		ID: fmt.Sprint("in_", len(s.OneOffs)+1), Customer: customer, Reason: "manual", Status: draft, Created: s.Now(),
		Advances: r.Form.Get("auto_advance") == "true", PaymentMethod: r.Form.Get("default_payment_method"), Taxed: wantsTax(r),
	}
	s.OneOffs = append(s.OneOffs, created)
	return success(s.invoiceObject(created))
}

func (s *Stripe) getInvoice(r Request) Answer {
	return s.withInvoice(r.ID, func(i *Invoice) Answer { return success(s.invoiceObject(i)) })
}

func (s *Stripe) listInvoiceLines(r Request) Answer {
	return s.withInvoice(r.ID, func(i *Invoice) Answer { return success(i.linesObject()) })
}

func (s *Stripe) updateInvoice(r Request) Answer {
	return s.withInvoice(r.ID, func(i *Invoice) Answer {
		if i.Status != draft && i.Status != open {
			return invalid("Only a draft or open invoice can advance")
		}
		i.Advances = r.Form.Get("auto_advance") == "true"
		return success(s.invoiceObject(i))
	})
}

// voidInvoice also discards the pending update that waits for the invoice, and ends a subscription that was never paid for.
func (s *Stripe) voidInvoice(r Request) Answer {
	return s.withInvoice(r.ID, func(i *Invoice) Answer {
		if i.Status != open {
			return invalid("Only an open invoice can be voided")
		}
		i.Status = void
		for _, sub := range s.Subscriptions {
			if sub.PendingUpdate != nil && sub.PendingUpdate.Invoice == i.ID {
				sub.PendingUpdate = nil
			}
			if sub.Status == "incomplete" && sub.Invoices[0] == i {
				sub.Status = "incomplete_expired"
			}
		}
		return success(s.invoiceObject(i))
	})
}

// createInvoiceItem files the line under the metered price that has its amount.
func (s *Stripe) createInvoiceItem(r Request) Answer {
	return s.withInvoice(r.Form.Get("invoice"), func(i *Invoice) Answer {
		if i.Status != draft {
			return invalid("Only a draft invoice can be edited")
		}
		added := &Line{Quantity: number(r.Form.Get("quantity"))}
		amount := cmp.Or(r.Form.Get("unit_amount_decimal"), r.Form.Get("price_data[unit_amount_decimal]"))
		for id, p := range s.Prices {
			if p.Meter != "" && p.Amount == amount && p.Currency == r.Form.Get("currency") {
				added.Price = id
			}
		}
		i.Lines = append(i.Lines, added)
		return success(Object{"object": "invoiceitem", "id": "ii_1"})
	})
}

// Invoiced returns the usage on a customer's finalised invoices, by price.
func (s *Stripe) Invoiced(customer string) map[string]int64 {
	byPrice := map[string]int64{}
	s.Change(func() {
		for _, i := range s.allInvoices() {
			for _, l := range i.Lines {
				if i.Customer == customer && i.Status != draft && l.Quantity > 0 {
					byPrice[l.Price] += l.Quantity
				}
			}
		}
	})
	return byPrice
}
