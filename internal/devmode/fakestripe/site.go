package fakestripe

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strconv"
	"strings"
	"time"

	"workspaced/internal/plan"
)

// Site is the stand-in as dev mode offers it: an API for workspaced, and pages on which a developer pays or declines.
type Site struct {
	stripe *Stripe
	file   string
	// Deliver takes an event about what was done on a page. Set it before the pages are served.
	Deliver func(ctx context.Context, payload []byte) error
}

// Open returns a site that sells whatever the plans file names, and whose pages are at a URL. It keeps
// its state in a file, since the database outlives a restart and refers to the stand-in's customers.
func Open(file, pagesURL string, plans *plan.Catalog, now func() time.Time) (*Site, error) {
	s := New(madeUpPrices(plans))
	s.URL, s.Now, s.FollowsClock = pagesURL, now, true
	saved, err := os.ReadFile(file)
	if err == nil {
		err = json.Unmarshal(saved, s)
	}
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("read the state of the stand-in for Stripe from %s: %w", file, err)
	}
	return &Site{stripe: s, file: file}, nil
}

// madeUpPrices has each plan cost 20 dollars more than the one before it. A price with "year" in its ID is yearly, at ten times that.
func madeUpPrices(plans *plan.Catalog) (map[string]*Price, map[string]*Meter) {
	prices, meters := map[string]*Price{}, map[string]*Meter{}
	for i, p := range plans.All() {
		interval := "month"
		for _, id := range p.StripePrices {
			cents := 2000 * max(i, 1)
			if interval = "month"; strings.Contains(id, "year") {
				interval, cents = "year", 10*cents
			}
			prices[id] = &Price{Amount: strconv.Itoa(cents), Currency: "usd", Interval: interval}
		}
		for _, limit := range p.Limits {
			if limit.MeteredPrice != "" {
				meter := "mtr_" + hex.EncodeToString([]byte(limit.EventType))
				meters[meter] = &Meter{EventName: limit.EventType, Formula: "sum"}
				prices[limit.MeteredPrice] = &Price{Amount: "1", Currency: "usd", Interval: interval, Meter: meter}
			}
		}
	}
	for i, pack := range plans.CreditPacks() {
		prices[pack.StripePrice] = &Price{Amount: strconv.Itoa(1000 * (i + 1)), Currency: "usd"}
	}
	return prices, meters
}

// API answers calls that carry the key.
func (s *Site) API(key string) http.Handler {
	mux := http.NewServeMux()
	for _, route := range Routes() {
		mux.HandleFunc(route, func(w http.ResponseWriter, r *http.Request) { s.answer(r, key).Write(w) })
	}
	return mux
}

func (s *Site) answer(r *http.Request, key string) Answer {
	if r.Header.Get("Authorization") != "Bearer "+key {
		return Refusal(http.StatusUnauthorized, "", "Invalid API key")
	}
	if err := r.ParseForm(); err != nil {
		return invalid(err.Error())
	}
	defer s.stripe.Lock()()
	answer := s.stripe.Handle(Request{Route: r.Pattern, ID: r.PathValue("id"), Form: r.Form})
	if r.Method != http.MethodGet {
		if err := s.save(); err != nil {
			return Refusal(http.StatusInternalServerError, "", err.Error())
		}
	}
	return answer
}

// save needs the lock. It renames the file into place, so a kill leaves no half of one.
func (s *Site) save() error {
	state, err := json.Marshal(s.stripe)
	if err == nil {
		err = os.WriteFile(s.file+".new", state, 0o600)
	}
	if err == nil {
		err = os.Rename(s.file+".new", s.file)
	}
	if err != nil {
		return fmt.Errorf("save the state of the stand-in for Stripe: %w", err)
	}
	return nil
}
