package fakestripe

import (
	"crypto/rand"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"time"
)

//go:embed page.html
var pageSource string

var pageTemplate = template.Must(template.New("page").Parse(pageSource))

// view is what a page shows.
type view struct {
	Title      string
	Lines      []string
	Problem    string
	Actions    []action
	BackURL    string
	StyleNonce string
}

// action is a button. It edits the account under the lock, and says what follows.
type action struct {
	Label string
	run   func() result
}

type result struct {
	event    []byte // or nil
	redirect string // empty to stay on the page
	problem  string
}

// Pages serves what stands in for Checkout, the portal and an invoice's page, without the prefix of their URL.
func (s *Site) Pages() http.Handler {
	mux := http.NewServeMux()
	for pattern, build := range map[string]func(*Stripe, string) *view{
		"/pay/{id}": (*Stripe).checkoutPage, "/portal/{id}": (*Stripe).portalPage, "/invoice/{id}": (*Stripe).invoicePage,
	} {
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			s.servePage(w, r, func() *view { return build(s.stripe, r.PathValue("id")) })
		})
	}
	return mux
}

func (s *Site) servePage(w http.ResponseWriter, r *http.Request, build func() *view) {
	var done result
	if r.Method == http.MethodPost {
		r.Body = http.MaxBytesReader(w, r.Body, 1<<10)
		var err error
		if done, err = s.press(build, r.PostFormValue("action")); done.event != nil {
			err = errors.Join(err, s.Deliver(r.Context(), done.event))
		}
		if err != nil {
			done = result{problem: err.Error()}
		}
	}
	if done.redirect != "" {
		http.Redirect(w, r, done.redirect, http.StatusSeeOther)
		return
	}

	var shown *view
	status := http.StatusOK
	if s.stripe.Change(func() { shown = build() }); shown == nil {
		shown, status = &view{Title: "This link no longer works"}, http.StatusNotFound
	}
	shown.Problem, shown.StyleNonce = done.problem, rand.Text()
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'nonce-"+shown.StyleNonce+"'; img-src data:; base-uri 'none'; frame-ancestors 'none'")
	w.WriteHeader(status)
	_ = pageTemplate.Execute(w, shown) // Fails only when the client has gone.
}

func (s *Site) press(build func() *view, label string) (done result, err error) {
	s.stripe.Change(func() {
		if shown := build(); shown != nil {
			if i := slices.IndexFunc(shown.Actions, func(a action) bool { return a.Label == label }); i >= 0 {
				done, err = shown.Actions[i].run(), s.save()
			}
		}
	})
	return done, err
}

var decline = action{"Decline", func() result { return result{problem: "The payment was declined."} }}

func (s *Stripe) checkoutPage(id string) *view {
	c := s.Checkouts[id]
	if c == nil || c.Status != open {
		return nil
	}
	page := &view{Title: "Checkout", BackURL: c.Form.Get("cancel_url")}
	for _, line := range ItemsIn(c.Form, "line_items") {
		page.Lines = append(page.Lines, s.describeLine(line["price"], number(line["quantity"])))
	}
	if days := c.Form.Get("subscription_data[trial_period_days]"); days != "" {
		page.Lines = append(page.Lines, "The first "+days+" days are free.")
	}
	pay := func() result {
		if s.complete(id); c.Form.Get("mode") == "payment" {
			c.Payment = "succeeded"
		} else {
			s.subscribe(c)
		}
		return result{event: Event("checkout.session.completed", c.Object()), redirect: c.Form.Get("success_url")}
	}
	page.Actions = []action{{"Pay", pay}, decline}
	return page
}

func (s *Stripe) describeLine(id string, quantity int64) string {
	p := s.Prices[id]
	if p == nil {
		return id
	}
	cents, _ := strconv.ParseFloat(p.Amount, 64)
	switch {
	case p.Meter != "":
		return fmt.Sprintf("%s: $%.2f for each unit of overage", id, cents/100)
	case p.Interval == "":
		return fmt.Sprintf("%s: $%.2f", id, cents/100)
	default:
		return fmt.Sprintf("%s: %d × $%.2f a %s", id, quantity, cents/100, p.Interval)
	}
}

func (s *Stripe) invoicePage(id string) *view {
	for _, sub := range s.Subscriptions {
		if sub.PendingUpdate != nil && sub.PendingUpdate.Invoice == id {
			confirm := func() result {
				s.applyPendingUpdate(sub)
				return result{event: Event("customer.subscription.updated", s.Describe(sub))}
			}
			return &view{Title: "Confirm the payment", Lines: []string{"The plan changes once this is paid."}, Actions: []action{{"Pay", confirm}, decline}}
		}
	}
	if slices.ContainsFunc(s.allInvoices(), func(i *Invoice) bool { return i.ID == id && i.Status == paid }) {
		return &view{Title: "The invoice is paid", Lines: []string{"You can close this page."}}
	}
	return nil
}

func (s *Stripe) portalPage(customerID string) *view {
	if !s.hasCustomer(customerID) {
		return nil
	}
	page := &view{Title: "Billing portal", Lines: []string{"Customer: " + s.Customers[customerID].Name}, BackURL: s.Customers[customerID].ReturnURL}
	for _, sub := range s.Subscriptions {
		if sub.Customer == customerID && sub.Status != canceled {
			s.addSubscriptionTo(page, sub)
		}
	}
	for _, c := range s.Checkouts {
		if c.Customer == customerID && c.Payment == "succeeded" && !c.Refunded {
			page.Actions = append(page.Actions, action{"Refund the credit pack of " + c.ID, func() result {
				c.Refunded = true
				return result{event: Event("charge.refunded", c.Charge())}
			}})
		}
	}
	return page
}

func (s *Stripe) addSubscriptionTo(page *view, sub *Subscription) {
	offer := func(label string, applies bool, edit func()) {
		if applies {
			page.Actions = append(page.Actions, action{label, func() result {
				edit()
				return result{event: Event("customer.subscription.updated", s.Describe(sub))}
			}})
		}
	}
	for _, price := range sub.Prices {
		page.Lines = append(page.Lines, s.describeLine(price, sub.Item(price).Quantity))
	}
	page.Lines = append(page.Lines, "The period ends on "+sub.PeriodEnd.Format(time.DateOnly)+".")
	if sub.Schedule != nil {
		page.Lines = append(page.Lines, "A change is scheduled, so the subscription cannot be cancelled here.")
	}
	offer("Cancel at the period's end", sub.CancelAt == 0 && sub.Schedule == nil, func() { sub.CancelAt = sub.PeriodEnd.Unix() })
	offer("Keep the subscription", sub.CancelAt != 0, func() { sub.CancelAt = 0 })
	offer("Use a card that pays", sub.Declines || sub.NeedsConfirmation, func() { sub.Declines, sub.NeedsConfirmation = false, false })
	offer("Use a card that is declined", !sub.Declines, func() { sub.Declines, sub.NeedsConfirmation = true, false })
	offer("Use a card that needs confirmation", !sub.NeedsConfirmation, func() { sub.Declines, sub.NeedsConfirmation = false, true })
}
