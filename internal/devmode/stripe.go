package devmode

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"time"

	"github.com/stripe/stripe-go/v85/webhook"

	"workspaced/internal/app"
	"workspaced/internal/devmode/fakestripe"
	"workspaced/internal/plan"
)

const stripePath = "/dev/stripe"

// stripeStandIn is a running stand-in for Stripe.
type stripeStandIn struct {
	site          *fakestripe.Site
	api           *http.Server
	webhookSecret string
}

// startStripe serves the stand-in's API on a loopback port of its own, and points the settings at it.
// So the service reaches it with the code that reaches Stripe.
func startStripe(ctx context.Context, devURL string, dir dataDir, config *app.Config) (*stripeStandIn, error) {
	settings := &config.Settings
	if settings.StripeSecretKey != "" || settings.StripeWebhookSecret != "" || settings.StripeAPIURL != "" {
		return nil, errors.New("STRIPE_STAND_IN: it takes Stripe's place, so unset STRIPE_SECRET_KEY, STRIPE_WEBHOOK_SECRET and STRIPE_API_URL")
	}
	plans, err := plan.Load(settings.PlansFile, config.Logger)
	if err != nil {
		return nil, err
	}
	now := config.Now
	if now == nil {
		now = time.Now
	}
	site, err := fakestripe.Open(dir.file("stripe.json"), devURL+stripePath, plans, now)
	if err != nil {
		return nil, err
	}
	listener, err := listenOnLoopback(ctx, "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	settings.StripeAPIURL, settings.StripeSecretKey, settings.StripeWebhookSecret = urlOf(listener), "sk_test_"+rand.Text(), "whsec_"+rand.Text()
	api := &http.Server{Handler: site.API(settings.StripeSecretKey), ReadHeaderTimeout: 10 * time.Second}
	go func() { _ = api.Serve(listener) }() // It ends with close.
	return &stripeStandIn{site: site, api: api, webhookSecret: settings.StripeWebhookSecret}, nil
}

// mountOn adds the stand-in's pages to a service, and has their events delivered to it.
func (s *stripeStandIn) mountOn(service *app.App) {
	s.site.Deliver = func(ctx context.Context, payload []byte) error {
		signed := webhook.GenerateTestSignedPayload(&webhook.UnsignedPayload{Payload: payload, Secret: s.webhookSecret})
		return service.Billing.HandleWebhook(ctx, payload, signed.Header)
	}
	mux := http.NewServeMux()
	mux.Handle("/", service.Handler)
	mux.Handle(stripePath+"/", refuseForeignHosts(http.StripPrefix(stripePath, s.site.Pages())))
	service.Handler = mux
}

func (s *stripeStandIn) close() { _ = s.api.Close() }
