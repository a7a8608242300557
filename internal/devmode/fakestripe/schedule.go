package fakestripe

import (
	"cmp"
	"time"
)

// Schedule replaces a subscription's items when its period ends, whatever has been changed directly meanwhile.
type Schedule struct {
	ID       string
	Next     []ScheduledItem // empty while it has no second phase
	Discount string          // of that phase, which has none unless it names one
}

// ScheduledItem is an item of a schedule's second phase.
type ScheduledItem struct {
	Price    string
	Quantity int64
}

// ScheduleChange is what a downgrade in the portal does, where that is set to wait. The caller holds the lock.
func (s *Stripe) ScheduleChange(sub *Subscription, price string) {
	sub.Schedule = &Schedule{ID: s.newID("sub_sched"), Next: []ScheduledItem{{price, 1}}, Discount: sub.Discount}
}

func scheduleObject(sub *Subscription) Object {
	phase := func(start, end time.Time, items []ScheduledItem, discount string) Object {
		var described, discounts []Object
		for _, item := range items {
			described = append(described, Object{"price": item.Price, "quantity": item.Quantity})
		}
		if discount != "" {
			discounts = []Object{{"discount": discount}}
		}
		return Object{
			"start_date": start.Unix(), "end_date": end.Unix(), "items": described, "discounts": discounts, "automatic_tax": Object{"enabled": sub.Taxed},
		}
	}
	var present []ScheduledItem
	for _, price := range sub.Prices {
		present = append(present, ScheduledItem{price, sub.Item(price).Quantity})
	}
	current := phase(sub.PeriodStart, sub.PeriodEnd, present, sub.Discount)
	if sub.Status == trialing {
		current["trial_end"] = sub.TrialEnd
	}
	phases := []Object{current}
	if next := sub.Schedule.Next; len(next) > 0 {
		phases = append(phases, phase(sub.PeriodEnd, sub.PeriodEnd.AddDate(0, 0, 1), next, sub.Schedule.Discount))
	}
	return Object{"object": "subscription_schedule", "id": sub.Schedule.ID, "status": active, "current_phase": current, "phases": phases}
}

func (s *Stripe) withSchedule(id string, use func(*Subscription) Answer) Answer {
	for _, sub := range s.Subscriptions {
		if sub.Schedule != nil && sub.Schedule.ID == id {
			return use(sub)
		}
	}
	return missing
}

func (s *Stripe) createSchedule(r Request) Answer {
	sub := s.findSubscription(r.Form.Get("from_subscription"))
	switch {
	case sub == nil:
		return missing
	case sub.Schedule != nil:
		return invalid("You cannot migrate a subscription that is already attached to a schedule")
	case len(r.Form) > 1:
		return invalid("When using from_subscription, other parameters cannot be set")
	}
	sub.Schedule = &Schedule{ID: s.newID("sub_sched")}
	return success(scheduleObject(sub))
}

func (s *Stripe) getSchedule(r Request) Answer {
	return s.withSchedule(r.ID, func(sub *Subscription) Answer { return success(scheduleObject(sub)) })
}

// updateSchedule unsets whatever the current phase does not say again.
func (s *Stripe) updateSchedule(r Request) Answer {
	return s.withSchedule(r.ID, func(sub *Subscription) Answer {
		if number(r.Form.Get("phases[0][start_date]")) != sub.PeriodStart.Unix() {
			return invalid("You can not modify the start date of the current phase")
		}
		var next []ScheduledItem
		for _, item := range ItemsIn(r.Form, "phases[1][items]") {
			if problem := s.checkItem(item); problem != "" {
				return invalid(problem)
			}
			next = append(next, ScheduledItem{item["price"], number(item["quantity"])})
		}
		sub.Schedule.Next, sub.Schedule.Discount = next, r.Form.Get("phases[1][discounts][0][discount]")
		sub.Discount, sub.Taxed = r.Form.Get("phases[0][discounts][0][discount]"), r.Form.Get("phases[0][automatic_tax][enabled]") == "true"
		if sub.Status == trialing && !r.Form.Has("phases[0][trial_end]") {
			sub.Status = active
		}
		return success(scheduleObject(sub))
	})
}

func (s *Stripe) releaseSchedule(r Request) Answer {
	return s.withSchedule(r.ID, func(sub *Subscription) Answer {
		sub.Schedule = nil
		return success(Object{"object": "subscription_schedule", "id": r.ID, "status": "released"})
	})
}

// startNextPhase is called as a period starts.
func (s *Stripe) startNextPhase(sub *Subscription) {
	schedule := sub.Schedule
	if sub.Schedule = nil; schedule == nil || len(schedule.Next) == 0 {
		return
	}
	former := sub.Items
	sub.Prices, sub.Items, sub.Discount = nil, map[string]*Item{}, schedule.Discount
	for _, item := range schedule.Next {
		sub.Prices = append(sub.Prices, item.Price)
		sub.Items[item.Price] = cmp.Or(former[item.Price], &Item{ID: s.newID("si"), Created: sub.PeriodStart})
		sub.Items[item.Price].Quantity = item.Quantity
	}
}
