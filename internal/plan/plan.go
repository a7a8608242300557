// Package plan reads the operator's plans: the seats, usage and features that a workspace may have, and their prices.
package plan

import (
	"fmt"
	"log/slog"
	"os"
	"slices"
	"sync"
)

// Plan is what a workspace may use. Plans are shared between requests, so never change one.
type Plan struct {
	ID            string
	Name          string
	IsDefault     bool
	Seats         *int    // members plus pending invitations; nil is unlimited
	Limits        []Limit // in the file's order; other event types are unlimited
	Features      []string
	MonthlyQuotas bool // quotas renew each month of a longer subscription period

	WorkspacesPerUser *int // how many workspaces on this plan a user may have created; nil on all but the default plan

	StripePrices []string // empty where the plan is not for sale
	TrialDays    *int     // nil where it starts with no trial
	PerSeat      bool     // the price is for each member
}

// Limit is the quantity of one event type that a billing period allows.
type Limit struct {
	EventType    string `json:"eventType"`
	Limit        int64  `json:"limit"`
	MeteredPrice string `json:"-"` // the Stripe price of a unit past the limit; empty where none is sold
}

// LimitOf returns the plan's limit on an event type, if it has one.
func (p *Plan) LimitOf(eventType string) (limit Limit, limited bool) {
	if i := p.indexOfLimit(eventType); i >= 0 {
		return p.Limits[i], true
	}
	return Limit{}, false
}

func (p *Plan) indexOfLimit(eventType string) int {
	return slices.IndexFunc(p.Limits, func(l Limit) bool { return l.EventType == eventType })
}

// Catalog holds every plan. It is safe for concurrent use.
type Catalog struct {
	plans       []*Plan
	defaultPlan *Plan
	checkout    Checkout
	creditPacks []*CreditPack
	meters      []*Meter
	logger      *slog.Logger
	warned      sync.Map // IDs of missing plans that the log already names
}

// Load reads a plans file. Without a path there is one plan, which limits nothing.
func Load(path string, logger *slog.Logger) (*Catalog, error) {
	if path == "" {
		unlimited := &Plan{ID: "unlimited", Name: "Unlimited", IsDefault: true, Limits: []Limit{}}
		return &Catalog{plans: []*Plan{unlimited}, defaultPlan: unlimited, meters: []*Meter{}, logger: logger}, nil
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("PLANS_FILE: %w", err)
	}
	catalog := &Catalog{logger: logger}
	if err := catalog.read(content); err != nil {
		return nil, fmt.Errorf("PLANS_FILE: %s: %w", path, err)
	}
	return catalog, nil
}

// All returns the plans in the file's order.
func (c *Catalog) All() []*Plan { return c.plans }

// Default returns the plan of a workspace that has no other.
func (c *Catalog) Default() *Plan { return c.defaultPlan }

// IDOrDefault returns a workspace's stored plan ID, or the default plan's where it has none.
func (c *Catalog) IDOrDefault(planID *string) string {
	if planID == nil {
		return c.defaultPlan.ID
	}
	return *planID
}

// OtherIDs returns the IDs of all plans but the default. A workspace with any other stored ID, or none, is on the default plan.
func (c *Catalog) OtherIDs() []string {
	others := []string{}
	for _, p := range c.plans {
		if p != c.defaultPlan {
			others = append(others, p.ID)
		}
	}
	return others
}

// Find returns the plan with this ID, or nil.
func (c *Catalog) Find(id string) *Plan {
	for _, p := range c.plans {
		if p.ID == id {
			return p
		}
	}
	return nil
}

// WithPrice returns the plan that a Stripe price buys, or nil.
func (c *Catalog) WithPrice(price string) *Plan {
	for _, p := range c.plans {
		if slices.Contains(p.StripePrices, price) {
			return p
		}
	}
	return nil
}

// HasFeature reports whether any plan includes the feature.
func (c *Catalog) HasFeature(name string) bool {
	return slices.ContainsFunc(c.plans, func(p *Plan) bool { return slices.Contains(p.Features, name) })
}

// Of returns the plan that a workspace's stored plan ID stands for. That is the default
// where there is no ID, or where its plan has left the file, which is logged once for each ID.
func (c *Catalog) Of(planID *string) *Plan {
	if planID == nil {
		return c.defaultPlan
	}
	if p := c.Find(*planID); p != nil {
		return p
	}
	if _, warned := c.warned.LoadOrStore(*planID, true); !warned {
		c.logger.Warn("a plan in use is not in PLANS_FILE, so its workspaces get the default plan", "plan", *planID, "default", c.defaultPlan.ID)
	}
	return c.defaultPlan
}
