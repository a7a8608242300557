package fakestripe

import (
	"slices"
	"time"
)

// Meter has payload keys other than Stripe's defaults, so they have to be read from it.
type Meter struct {
	EventName, Formula, Window string
	Inactive                   bool
}

// MeterEvent is some usage that Stripe was told of.
type MeterEvent struct {
	Identifier, Customer string
	Meter                string // empty if it was dropped
	Value                int64
	At                   time.Time
	Received, Counted    time.Time
}

func (s *Stripe) getMeter(r Request) Answer {
	m := s.Meters[r.ID]
	if m == nil {
		return missing
	}
	return success(Object{
		"object": "billing.meter", "id": r.ID, "event_name": m.EventName, "event_time_window": m.Window,
		"status": map[bool]string{true: "inactive", false: "active"}[m.Inactive], "default_aggregation": Object{"formula": m.Formula},
		"customer_mapping": Object{"type": "by_id", "event_payload_key": "account"}, "value_settings": Object{"event_payload_key": "units"},
	})
}

// createMeterEvent answers 200 to an event with an unknown name, customer or payload, and drops it.
func (s *Stripe) createMeterEvent(r Request) Answer {
	now := s.Now()
	e := &MeterEvent{
		Identifier: r.Form.Get("identifier"), Customer: r.Form.Get("payload[account]"), Value: number(r.Form.Get("payload[units]")),
		At: time.Unix(number(r.Form.Get("timestamp")), 0), Received: now, Counted: now.Add(s.CountingLag),
	}
	switch {
	case len(e.Identifier) > 100:
		return invalid("The identifier must be at most 100 characters")
	case now.Sub(e.At) > 35*24*time.Hour || e.At.Sub(now) > 5*time.Minute:
		return invalid("The timestamp must be within the past 35 days or up to 5 minutes in the future")
	case slices.ContainsFunc(s.Events, func(other *MeterEvent) bool {
		return other.Identifier == e.Identifier && now.Sub(other.Received) < 24*time.Hour
	}):
		return invalid("An event already exists with identifier " + e.Identifier + ".")
	}
	for id, m := range s.Meters {
		if m.EventName == r.Form.Get("event_name") && !m.Inactive && s.hasCustomer(e.Customer) && !s.DropsEvents {
			e.Meter = id
		}
	}
	s.Events = append(s.Events, e)
	return success(Object{"object": "billing.meter_event", "identifier": e.Identifier})
}

// counted sums the events in a range that had been counted by a given time.
func (s *Stripe) counted(customer, meter string, from, to, by time.Time) (sum int64) {
	for _, e := range s.Events {
		if e.Customer == customer && e.Meter == meter && !e.At.Before(from) && e.At.Before(to) && !e.Counted.After(by) {
			sum += e.Value
		}
	}
	return sum
}

func (s *Stripe) listSummaries(r Request) Answer {
	from, to := number(r.Form.Get("start_time")), number(r.Form.Get("end_time"))
	alignment, step := int64(60), to-from
	if r.Form.Get("value_grouping_window") == "day" {
		alignment, step = 86400, 86400
	}
	if from%alignment != 0 || to%alignment != 0 || to <= from {
		return invalid("start_time and end_time must be aligned")
	}
	summaries := []Object{}
	for start := from; start < to; start += step {
		sum := s.counted(r.Form.Get("customer"), r.ID, time.Unix(start, 0), time.Unix(start+step, 0), s.Now())
		summaries = append(summaries, Object{"object": "billing.meter_event_summary", "start_time": start, "aggregated_value": sum})
	}
	return success(Object{"object": "list", "data": summaries})
}
