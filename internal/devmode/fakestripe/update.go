package fakestripe

import (
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"time"
)

// PendingUpdate is a change that is applied once its invoice is paid.
type PendingUpdate struct {
	Form      url.Values
	Invoice   string
	ExpiresAt time.Time
}

// itemChange is what an update makes of a subscription's items.
type itemChange struct {
	prices, removed []string
	items           map[string]*Item
}

func cardError(code, message string) Answer {
	return Answer{http.StatusPaymentRequired, Object{"error": Object{"type": "card_error", "code": code, "message": message}}}
}

func (s *Stripe) updateSubscription(r Request) Answer {
	sub := s.findSubscription(r.ID)
	if sub == nil || sub.Status == canceled {
		return missing
	}
	behavior := r.Form.Get("payment_behavior")
	change, refusal := s.changeItems(sub, r.Form)
	charges := r.Form.Get("proration_behavior") == "always_invoice" && (sub.Status != trialing || r.Form.Has("trial_end"))
	switch {
	case refusal != nil:
		return *refusal
	case behavior == "pending_if_incomplete" && !suitsPendingUpdate(r.Form):
		return invalid("When payment_behavior is set to pending_if_incomplete, you can only pass supported params")
	case wantsTax(r) && !s.Customers[sub.Customer].HasAddress:
		return noTaxLocation
	case charges && behavior == "error_if_incomplete" && sub.Declines:
		return cardError("card_declined", "Your card was declined.")
	case charges && behavior == "error_if_incomplete" && sub.NeedsConfirmation:
		return cardError("subscription_payment_intent_requires_action", "Payment for this subscription requires additional user action.")
	case charges && behavior == "pending_if_incomplete" && (sub.Declines || sub.NeedsConfirmation):
		waiting := sub.Bill("subscription_update", open, s.Now())
		sub.PendingUpdate = &PendingUpdate{Form: r.Form, Invoice: waiting.ID, ExpiresAt: s.Now().Add(23 * time.Hour)}
		return success(s.Describe(sub))
	}

	sub.Taxed = sub.Taxed || wantsTax(r)
	if charges {
		s.billChange(sub, change)
	}
	s.apply(sub, change, r.Form)
	return success(s.Describe(sub))
}

var pendingUpdateParameter = regexp.MustCompile(`^(payment_behavior|proration_behavior|billing_cycle_anchor|trial_end|items\[\d+\]\[(id|price|quantity)\])$`)

func suitsPendingUpdate(form url.Values) bool {
	for name := range form {
		if !pendingUpdateParameter.MatchString(name) {
			return false
		}
	}
	return true
}

func (s *Stripe) changeItems(sub *Subscription, form url.Values) (c itemChange, refusal *Answer) {
	c = itemChange{prices: slices.Clone(sub.Prices), items: map[string]*Item{}}
	for _, price := range c.prices {
		c.items[price] = new(*sub.Item(price))
	}
	for _, given := range ItemsIn(form, "items") {
		i := slices.IndexFunc(c.prices, func(price string) bool { return c.items[price].ID == given["id"] })
		switch problem := s.checkItem(given); {
		case problem != "":
			return c, new(invalid(problem))
		case given["id"] == "" && slices.Contains(c.prices, given["price"]):
			return c, new(invalid("Cannot add multiple subscription items with the same price"))
		case given["id"] == "":
			c.prices, c.items[given["price"]] = append(c.prices, given["price"]), &Item{ID: s.newID("si"), Created: s.Now().UTC().Truncate(time.Second)}
		case i < 0:
			return c, &missing
		case given["deleted"] == "true":
			c.removed = append(c.removed, c.prices[i])
			c.prices = slices.Delete(c.prices, i, i+1)
		default:
			if given["price"] != "" {
				c.items[given["price"]], c.prices[i] = c.items[c.prices[i]], given["price"]
			}
			c.items[c.prices[i]].Quantity = max(number(given["quantity"]), 1)
		}
	}
	return c, nil
}

// billChange invoices a removed item's usage only in flexible billing mode, and only as far as it is counted.
func (s *Stripe) billChange(sub *Subscription, change itemChange) {
	now := s.Now().UTC().Truncate(time.Second)
	invoice := sub.Bill("subscription_update", paid, now)
	if sub.PaysByDebit {
		invoice.Status, invoice.Advances = open, true
	}
	if !sub.IsClassic && sub.Status != trialing {
		invoice.Lines = s.usageLines(sub, change.removed, now)
		s.count(invoice, s.Now())
	}
}

func (s *Stripe) apply(sub *Subscription, change itemChange, form url.Values) {
	now := s.Now().UTC().Truncate(time.Second)
	if form.Get("proration_behavior") == "create_prorations" {
		sub.UnbilledSeats += change.items[change.prices[0]].Quantity - sub.Item(sub.Prices[0]).Quantity
	}
	if form.Get("pending_invoice_item_interval[interval]") == "month" {
		sub.NextItemInvoice = now.AddDate(0, 1, 0)
	}
	sub.Prices, sub.Items = change.prices, change.items
	if form.Get("trial_end") == "now" {
		sub.Status, sub.TrialEnd = active, now.Unix()
	}
	if form.Get("billing_cycle_anchor") == "now" || form.Get("trial_end") == "now" {
		sub.PeriodStart, sub.PeriodEnd = now, s.nextRenewal(sub, now)
	}
}

// Confirm pays the invoice at a link, as its owner does on Stripe's page, and applies the update that waits for it.
// It returns nil if no update waits.
func (s *Stripe) Confirm(link string) (confirmed *Subscription) {
	s.Change(func() {
		for _, sub := range s.Subscriptions {
			if update := sub.PendingUpdate; update != nil && update.Invoice == path.Base(link) {
				s.applyPendingUpdate(sub)
				confirmed = sub
			}
		}
	})
	return confirmed
}

func (s *Stripe) applyPendingUpdate(sub *Subscription) {
	form := sub.PendingUpdate.Form
	s.closePendingUpdate(sub, paid)
	change, _ := s.changeItems(sub, form)
	s.apply(sub, change, form)
}

func (s *Stripe) closePendingUpdate(sub *Subscription, status string) {
	s.withInvoice(sub.PendingUpdate.Invoice, func(i *Invoice) Answer {
		i.Status = status
		return Answer{}
	})
	sub.PendingUpdate = nil
}
