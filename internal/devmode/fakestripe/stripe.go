// Package fakestripe is a stand-in for Stripe, for billing's tests and for dev mode. It moves no money.
//
// It answers the calls that workspaced makes, and keeps state, which stripe-mock does not. Its behaviour
// follows Stripe's documentation, and has not been compared with Stripe itself. Invoices have quantities of
// usage, but no amounts. The fields are exported so that a test can edit them inside Change, as people and
// time do at Stripe, and so that dev mode can save them.
package fakestripe

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/stripe/stripe-go/v85"
)

// The routes of Stripe that workspaced calls.
const (
	CreateCustomer = "POST /v1/customers"
	GetCustomer    = "GET /v1/customers/{id}"
	UpdateCustomer = "POST /v1/customers/{id}"
	DeleteCustomer = "DELETE /v1/customers/{id}"

	CreateCheckout = "POST /v1/checkout/sessions"
	GetCheckout    = "GET /v1/checkout/sessions/{id}"
	ExpireCheckout = "POST /v1/checkout/sessions/{id}/expire"
	CreatePortal   = "POST /v1/billing_portal/sessions"

	ListSubscriptions   = "GET /v1/subscriptions"
	GetSubscription     = "GET /v1/subscriptions/{id}"
	UpdateSubscription  = "POST /v1/subscriptions/{id}"
	MigrateSubscription = "POST /v1/subscriptions/{id}/migrate"
	CancelSubscription  = "DELETE /v1/subscriptions/{id}"

	CreateSchedule  = "POST /v1/subscription_schedules"
	GetSchedule     = "GET /v1/subscription_schedules/{id}"
	UpdateSchedule  = "POST /v1/subscription_schedules/{id}"
	ReleaseSchedule = "POST /v1/subscription_schedules/{id}/release"

	GetPrice         = "GET /v1/prices/{id}"
	GetMeter         = "GET /v1/billing/meters/{id}"
	CreateMeterEvent = "POST /v1/billing/meter_events"
	ListSummaries    = "GET /v1/billing/meters/{id}/event_summaries"

	ListInvoices      = "GET /v1/invoices"
	CreateInvoice     = "POST /v1/invoices"
	GetInvoice        = "GET /v1/invoices/{id}"
	UpdateInvoice     = "POST /v1/invoices/{id}"
	VoidInvoice       = "POST /v1/invoices/{id}/void"
	ListInvoiceLines  = "GET /v1/invoices/{id}/lines"
	CreateInvoiceItem = "POST /v1/invoiceitems"
)

var handlers = map[string]func(*Stripe, Request) Answer{
	CreateCustomer: (*Stripe).createCustomer, GetCustomer: (*Stripe).getCustomer, UpdateCustomer: (*Stripe).updateCustomer, DeleteCustomer: (*Stripe).deleteCustomer,
	CreateCheckout: (*Stripe).createCheckout, GetCheckout: (*Stripe).getCheckout, ExpireCheckout: (*Stripe).expireCheckout, CreatePortal: (*Stripe).createPortal,
	ListSubscriptions: (*Stripe).listSubscriptions, GetSubscription: (*Stripe).getSubscription, UpdateSubscription: (*Stripe).updateSubscription,
	MigrateSubscription: (*Stripe).migrateSubscription, CancelSubscription: (*Stripe).cancelSubscription,
	CreateSchedule: (*Stripe).createSchedule, GetSchedule: (*Stripe).getSchedule, UpdateSchedule: (*Stripe).updateSchedule, ReleaseSchedule: (*Stripe).releaseSchedule,
	GetPrice: (*Stripe).getPrice, GetMeter: (*Stripe).getMeter, CreateMeterEvent: (*Stripe).createMeterEvent, ListSummaries: (*Stripe).listSummaries,
	ListInvoices: (*Stripe).listInvoices, CreateInvoice: (*Stripe).createInvoice, GetInvoice: (*Stripe).getInvoice, UpdateInvoice: (*Stripe).updateInvoice,
	VoidInvoice: (*Stripe).voidInvoice, ListInvoiceLines: (*Stripe).listInvoiceLines, CreateInvoiceItem: (*Stripe).createInvoiceItem,
}

// Routes returns every route that the stand-in answers, as patterns for an http.ServeMux.
func Routes() []string { return slices.Sorted(maps.Keys(handlers)) }

// Stripe is one account. It sends no event by itself.
type Stripe struct {
	URL    string            `json:"-"` // where its pages are
	Now    func() time.Time  `json:"-"`
	Prices map[string]*Price `json:"-"`
	Meters map[string]*Meter `json:"-"`

	FollowsClock bool          // subscriptions renew and end, and invoices are finalised, as time passes
	Backdating   time.Duration // how long ago a new subscription's period began
	CountingLag  time.Duration // until a meter event shows in summaries and on invoices
	DropsEvents  bool          // meter events are answered with 200, and never counted
	// PredatesManagedPayments makes it an account that does not know that parameter. Any other has Managed Payments on by default.
	PredatesManagedPayments bool

	Customers     map[string]*Customer
	Checkouts     map[string]*Checkout
	Subscriptions []*Subscription
	OneOffs       []*Invoice // invoices of no subscription
	Events        []*MeterEvent
	LastID        int

	mu sync.Mutex
}

// New returns an empty account, which sells at the given prices.
func New(prices map[string]*Price, meters map[string]*Meter) *Stripe {
	return &Stripe{Now: time.Now, Prices: prices, Meters: meters, Customers: map[string]*Customer{}, Checkouts: map[string]*Checkout{}}
}

// Lock stops every other use of the account. The methods that say so need it held, and the others take it themselves.
func (s *Stripe) Lock() (unlock func()) {
	s.mu.Lock()
	return s.mu.Unlock
}

// Change edits the account while workspaced may be reading it.
func (s *Stripe) Change(edit func()) {
	defer s.Lock()()
	s.catchUp()
	edit()
}

// Request is a call to one of the routes.
type Request struct {
	Route string
	ID    string // from the path
	Form  url.Values
}

// Object is a JSON object.
type Object = map[string]any

// Answer is what Stripe says to a call.
type Answer struct {
	Status int
	Body   Object
}

// Handle carries out a call. The caller holds the lock.
func (s *Stripe) Handle(r Request) Answer {
	s.catchUp()
	return handlers[r.Route](s, r)
}

// Write sends the answer.
func (a Answer) Write(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(a.Status)
	_ = json.NewEncoder(w).Encode(a.Body) // The caller has gone.
}

// Refusal is an error about a request.
func Refusal(status int, code, message string) Answer {
	return Answer{status, Object{"error": Object{"type": "invalid_request_error", "code": code, "message": message}}}
}

func success(body Object) Answer    { return Answer{http.StatusOK, body} }
func invalid(message string) Answer { return Refusal(http.StatusBadRequest, "", message) }

var missing = Refusal(http.StatusNotFound, "resource_missing", "No such object")

// Event returns the body of a webhook about an object.
func Event(eventType string, subject Object) []byte {
	payload, err := json.Marshal(Object{
		"object": "event", "id": "evt_1", "type": eventType, "api_version": stripe.APIVersion,
		"created": time.Now().Unix(), "data": Object{"object": subject},
	})
	if err != nil {
		panic(err) // An Object holds only what JSON can.
	}
	return payload
}

func (s *Stripe) newID(prefix string) string {
	s.LastID++
	return fmt.Sprint(prefix, "_", s.LastID)
}

// page answers with one object at a time, so that every longer list needs paging.
func page(all []Object, r Request) Answer {
	rest := all[slices.IndexFunc(all, func(o Object) bool { return o["id"] == r.Form.Get("starting_after") })+1:]
	return success(Object{"object": "list", "data": append([]Object{}, rest[:min(1, len(rest))]...), "has_more": len(rest) > 1})
}

// ItemsIn reads a list of subscription items or line items from a form.
func ItemsIn(form url.Values, name string) (list []map[string]string) {
	for {
		item := map[string]string{}
		for _, key := range []string{"id", "price", "quantity", "deleted"} {
			if value := form.Get(fmt.Sprintf("%s[%d][%s]", name, len(list), key)); value != "" {
				item[key] = value
			}
		}
		if len(item) == 0 {
			return list
		}
		list = append(list, item)
	}
}

func metadataIn(form url.Values) map[string]string {
	metadata := map[string]string{}
	for name := range form {
		if key, ok := strings.CutPrefix(name, "metadata["); ok {
			metadata[strings.TrimSuffix(key, "]")] = form.Get(name)
		}
	}
	return metadata
}

func number(text string) int64 {
	n, _ := strconv.ParseInt(text, 10, 64)
	return n
}
