// Package billing puts workspaces on plans, by the backend's word or by a Stripe subscription, and has
// Stripe bill their seats and overage. This package wires the parts together, and takes Stripe's events.
// Each part depends only on those above it:
//
//	stripeapi     the client for Stripe
//	lease         one writer at a time for a workspace, and background tasks
//	discrepancy   reports to the operator
//	price         what the plans cost
//	customer      a workspace's customer at Stripe, its name and its email address
//	trial         who has had a free trial
//	subscription  the stored copy of a subscription, and what follows from it
//	overage       getting overage onto an invoice
//	change        changing and cancelling a subscription
//	pack          turning a paid credit pack into a credit
//	checkout      Stripe's Checkout and customer portal
//
// No transaction is open during a call to Stripe. A slow answer would otherwise
// hold a connection of the pool, and the lock that a workspace's usage waits on.
package billing

import (
	"cmp"
	"strings"
	"time"

	"workspaced/internal/billing/change"
	"workspaced/internal/billing/checkout"
	"workspaced/internal/billing/customer"
	"workspaced/internal/billing/discrepancy"
	"workspaced/internal/billing/lease"
	"workspaced/internal/billing/overage"
	"workspaced/internal/billing/pack"
	"workspaced/internal/billing/price"
	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/billing/subscription"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/workspace"
)

// Service is all of billing.
type Service struct {
	Prices   *price.Book
	Checkout *checkout.Service
	Changes  *change.Service

	db            *postgres.DB
	workspaces    *workspace.Service
	plans         *plan.Catalog
	customers     *customer.Service
	subscriptions *subscription.Service
	overage       *overage.Service
	packs         *pack.Service
	discrepancies *discrepancy.Reporter
	leases        *lease.Leases
	tasks         []lease.Task

	stripe        *stripeapi.Client // nil while Stripe is off
	webhookSecret string
	pollInterval  time.Duration
}

// New builds the parts of billing, each after those that it depends on, and registers their jobs and hooks.
func New(c Config) (*Service, error) {
	s := &Service{
		db: c.DB, workspaces: c.Workspaces, plans: c.Plans, webhookSecret: c.WebhookSecret,
		pollInterval: cmp.Or(c.PollInterval, defaultPollInterval),
	}
	if c.SecretKey != "" || c.WebhookSecret != "" {
		if err := c.checkStripe(); err != nil {
			return nil, err
		}
		s.stripe = stripeapi.New(c.SecretKey, c.APIURL, c.Now, c.Logger)
	}

	s.leases = &lease.Leases{DB: c.DB, Now: c.Now, Logger: c.Logger}
	s.Prices = &price.Book{Plans: c.Plans, Stripe: s.stripe, Logger: c.Logger}
	s.discrepancies = &discrepancy.Reporter{DB: c.DB, Webhooks: c.Webhooks, Count: c.CountDiscrepancy, Now: c.Now, Logger: c.Logger}
	s.customers = &customer.Service{DB: c.DB, Workspaces: c.Workspaces, Jobs: c.Jobs, Stripe: s.stripe, Leases: s.leases, Now: c.Now, Logger: c.Logger}
	s.subscriptions = &subscription.Service{
		DB: c.DB, Workspaces: c.Workspaces, Plans: c.Plans, Jobs: c.Jobs, Stripe: s.stripe, Discrepancies: s.discrepancies, Now: c.Now, Logger: c.Logger,
	}
	s.overage = &overage.Service{
		DB: c.DB, Stripe: s.stripe, Leases: s.leases, Subscriptions: s.subscriptions, Discrepancies: s.discrepancies,
		Tax: c.Plans.Checkout().Tax, Now: c.Now, Logger: c.Logger,
	}
	s.Changes = &change.Service{
		DB: c.DB, Workspaces: c.Workspaces, Jobs: c.Jobs, Stripe: s.stripe, Leases: s.leases, Prices: s.Prices,
		Customers: s.customers, Subscriptions: s.subscriptions, Overage: s.overage, Plans: c.Plans, Quotas: c.Usage.Quotas, Now: c.Now, Logger: c.Logger,
	}
	s.packs = &pack.Service{
		DB: c.DB, Workspaces: c.Workspaces, Stripe: s.stripe, Credits: c.Usage, Discrepancies: s.discrepancies, Now: c.Now, Logger: c.Logger,
	}
	s.Checkout = &checkout.Service{
		DB: c.DB, Workspaces: c.Workspaces, Plans: c.Plans, Stripe: s.stripe, Prices: s.Prices, Customers: s.customers,
		Subscriptions: s.subscriptions, Changes: s.Changes, PublicURL: strings.TrimSuffix(c.PublicURL, "/"), ReturnOrigins: c.ReturnOrigins, Now: c.Now,
	}

	s.customers.Register()
	s.subscriptions.Register()
	s.Changes.Register()
	s.packs.Register()
	s.tasks = []lease.Task{
		s.subscriptions.DetailsTask(), s.Changes.FinishTask(), s.subscriptions.SeatsTask(), s.overage.SendTask(), s.overage.ReconcileTask(), s.packs.Task(),
	}
	return s, nil
}

// DiscrepancyKinds returns the values that Config.CountDiscrepancy is called with.
func DiscrepancyKinds() []string { return discrepancy.Kinds() }
