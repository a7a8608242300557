package billing_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"testing"
	"time"

	"workspaced/internal/devmode/fakestripe"
)

// Short names for what the tests use most.
const (
	createCustomer     = fakestripe.CreateCustomer
	getCustomer        = fakestripe.GetCustomer
	updateCustomer     = fakestripe.UpdateCustomer
	deleteCustomer     = fakestripe.DeleteCustomer
	createCheckout     = fakestripe.CreateCheckout
	getCheckout        = fakestripe.GetCheckout
	expireCheckout     = fakestripe.ExpireCheckout
	createPortal       = fakestripe.CreatePortal
	listSubscriptions  = fakestripe.ListSubscriptions
	getSubscription    = fakestripe.GetSubscription
	updateSubscription = fakestripe.UpdateSubscription
	cancelSubscription = fakestripe.CancelSubscription
	createSchedule     = fakestripe.CreateSchedule
	getPrice           = fakestripe.GetPrice
	getMeter           = fakestripe.GetMeter
	createMeterEvent   = fakestripe.CreateMeterEvent
	listSummaries      = fakestripe.ListSummaries
	listInvoices       = fakestripe.ListInvoices
	createInvoice      = fakestripe.CreateInvoice
	updateInvoice      = fakestripe.UpdateInvoice
	createInvoiceItem  = fakestripe.CreateInvoiceItem
)

type (
	object       = fakestripe.Object
	answer       = fakestripe.Answer
	subscription = fakestripe.Subscription
)

var (
	event   = fakestripe.Event
	refusal = fakestripe.Refusal
	outage  = answer{Status: http.StatusInternalServerError, Body: object{"error": object{"type": "api_error", "message": "Stripe is down"}}}
)

// call is a request as Stripe would have received it.
type call struct {
	route, method, uri, id, body string
	header                       http.Header
	form                         url.Values
}

// standIn serves a fakestripe.Stripe over a network that a test can watch, delay and break.
type standIn struct {
	*fakestripe.Stripe

	byKey       map[string]*answer // by idempotency key; nil while its request runs
	calls       []call
	failures    map[string]answer // by route
	holds       map[string][]*hold
	lostAnswers map[string]bool // routes whose calls are carried out, and answered with an error
	metering    map[string]int  // meter events under way, by customer
	overlaps    int             // meter events that came while another of the customer's was under way
}

func newPrices() map[string]*fakestripe.Price {
	return map[string]*fakestripe.Price{
		"price_team":        {Amount: "2000", Currency: "usd", Interval: "month"},
		"price_scale":       {Amount: "9900", Currency: "usd", Interval: "month"},
		"price_max":         {Amount: "49900", Currency: "usd", Interval: "month"},
		"price_basic":       {Amount: "500", Currency: "jpy", Interval: "month"},
		"price_seat":        {Amount: "800", Currency: "usd", Interval: "month"},
		"price_seat_yearly": {Amount: "8000", Currency: "usd", Interval: "year"},
		"price_run":         {Amount: "0.25", Currency: "usd", Interval: "month", Meter: "mtr_runs"},
		"price_cheap_run":   {Amount: "0.1", Currency: "usd", Interval: "month", Meter: "mtr_runs"},
		"price_byte":        {Amount: "3", Currency: "usd", Interval: "month", Meter: "mtr_bytes"},
		"price_pack":        {Amount: "1500", Currency: "usd"},
	}
}

func newMeters() map[string]*fakestripe.Meter {
	return map[string]*fakestripe.Meter{"mtr_runs": {EventName: "runs", Formula: "sum"}, "mtr_bytes": {EventName: "bytes", Formula: "sum"}}
}

func newStandIn(t *testing.T) *standIn {
	t.Helper()
	s := &standIn{
		Stripe: fakestripe.New(newPrices(), newMeters()), byKey: map[string]*answer{}, failures: map[string]answer{},
		holds: map[string][]*hold{}, lostAnswers: map[string]bool{}, metering: map[string]int{},
	}
	s.Backdating = 49 * time.Hour
	mux := http.NewServeMux()
	for _, route := range fakestripe.Routes() {
		mux.HandleFunc(route, s.serve)
	}
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		t.Errorf("unexpected call to Stripe: %s %s", r.Method, r.URL)
		http.NotFound(w, r)
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	s.URL = server.URL
	return s
}

func (s *standIn) serve(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(body))
	_ = r.ParseForm()
	c := call{route: r.Pattern, method: r.Method, uri: r.RequestURI, id: r.PathValue("id"), body: string(body), header: r.Header, form: r.Form}

	result, held, finish := s.begin(c)
	if held != nil {
		close(held.reached)
		select {
		case <-held.released:
		case <-r.Context().Done():
		}
	}
	finish()
	if s.isImpatient() {
		w.Header().Set("Stripe-Should-Retry", "false")
	}
	result.Write(w)
}

// begin carries a call out. Its idempotency key counts as in use until finish.
func (s *standIn) begin(c call) (result answer, held *hold, finish func()) {
	defer s.Lock()()
	s.calls = append(s.calls, c)
	key := c.header.Get("Idempotency-Key")
	earlier, repeated := s.byKey[key]
	if failure, failing := s.failures[c.route]; failing {
		return failure, nil, func() {}
	}
	if repeated && earlier == nil {
		return refusal(http.StatusConflict, "idempotency_key_in_use", "Another request is using this key"), nil, func() {}
	}
	if repeated {
		return *earlier, nil, func() {}
	}

	payer := ""
	if c.route == createMeterEvent {
		if payer = c.form.Get("payload[account]"); s.metering[payer] > 0 {
			s.overlaps++
			return refusal(http.StatusTooManyRequests, "too_many_concurrent_requests", "One call at a time"), nil, func() {}
		}
	}
	s.metering[payer]++
	result = s.Handle(fakestripe.Request{Route: c.route, ID: c.id, Form: c.form})
	if s.lostAnswers[c.route] {
		result = outage
	}
	if waiting := s.holds[c.route]; len(waiting) > 0 {
		held, s.holds[c.route] = waiting[0], waiting[1:]
	}
	if key != "" {
		s.byKey[key] = nil
	}
	return result, held, func() {
		defer s.Lock()()
		s.metering[payer]--
		if key != "" {
			s.byKey[key] = &result
		}
	}
}

// hold keeps back the answer to a call that Stripe has already carried out.
type hold struct{ reached, released chan struct{} }

func (s *standIn) holdNext(route string) *hold {
	defer s.Lock()()
	h := &hold{make(chan struct{}), make(chan struct{})}
	s.holds[route] = append(s.holds[route], h)
	return h
}

func (s *standIn) fail(route string, with answer) (mend func()) {
	defer s.Lock()()
	s.failures[route] = with
	return func() {
		defer s.Lock()()
		delete(s.failures, route)
	}
}

// loseAnswers has Stripe carry out the calls to a route, while their caller sees them fail.
func (s *standIn) loseAnswers(route string) (mend func()) {
	s.Change(func() { s.lostAnswers[route] = true })
	return func() { s.Change(func() { delete(s.lostAnswers, route) }) }
}

// isImpatient spares the tests that move the clock stripe-go's real pause before a retry.
func (s *standIn) isImpatient() bool {
	defer s.Lock()()
	return s.FollowsClock
}

// callsTo returns the calls to a route so far. For "" it returns all but the reading of prices, which runs by itself.
func (s *standIn) callsTo(route string) []call {
	defer s.Lock()()
	return slices.DeleteFunc(slices.Clone(s.calls), func(c call) bool {
		if route == "" {
			return c.route == getPrice || c.route == getMeter
		}
		return c.route != route
	})
}
