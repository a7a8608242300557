// Package stripeapi is billing's connection to Stripe: the client, its errors, and small readers of Stripe's objects.
// It holds no rule of workspaced, and uses no table.
package stripeapi

import (
	"context"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"
)

// CallTimeout replaces stripe-go's 80 seconds, which would outlast a job's attempt.
const CallTimeout = 8 * time.Second

// Queue is the job queue for calls to Stripe. It keeps a Stripe that hangs from holding up other jobs.
const Queue = "stripe"

// Client is stripe-go's client, with the reads that several parts of billing share.
type Client struct {
	*stripe.Client

	meters sync.Map // of cachedMeter, by ID
	now    func() time.Time
	logger *slog.Logger
}

// New returns a client. An empty URL is Stripe's own.
func New(key, url string, now func() time.Time, logger *slog.Logger) *Client {
	config := &stripe.BackendConfig{
		HTTPClient:        &http.Client{Timeout: CallTimeout},
		MaxNetworkRetries: new(int64(1)),
		EnableTelemetry:   new(false),
		LeveledLogger:     &stripe.LeveledLogger{Level: stripe.LevelNull}, // Errors are logged where they end up.
	}
	if url != "" {
		config.URL = &url
	}
	return &Client{Client: stripe.NewClient(key, stripe.WithBackends(stripe.NewBackendsWithConfig(config))), now: now, logger: logger}
}

// ReadPrice returns a price, also an archived one.
func (c *Client) ReadPrice(ctx context.Context, id string) (*stripe.Price, error) {
	price, err := c.V1Prices.Retrieve(ctx, id, nil)
	if err != nil {
		return nil, Fault(ctx, "read the price "+id, err)
	}
	return price, nil
}

// Metadata lets an operator get from an object in Stripe's dashboard to its workspace.
func Metadata(workspaceID uuid.UUID) map[string]string {
	return map[string]string{"workspace_id": workspaceID.String()}
}
