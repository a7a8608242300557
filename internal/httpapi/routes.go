// Package httpapi is the service's face on HTTP: routes, authentication and middleware.
package httpapi

import (
	"context"
	"io"
	"log/slog"
	"net/http"
	"time"

	"github.com/rs/cors"

	"workspaced/graph"
	"workspaced/internal/budget"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
	"workspaced/internal/telemetry"
)

const readinessTimeout = 2 * time.Second

// Config is what the routes work with.
type Config struct {
	DB           *postgres.DB
	Services     graph.Services
	Console      http.Handler
	BasePath     string // from ParseBasePath
	ProductName  string
	ServiceKeys  []string
	OperatorKeys []string
	CORSOrigins  []string
	RateLimit    float64 // GraphQL requests a second for one caller; 0 is off
	MemoryMiB    int     // that the replica may use
	Now          func() time.Time
	Logger       *slog.Logger
	Metrics      *telemetry.Metrics // nil when off
	Traces       *telemetry.Traces  // nil when off
}

type api struct {
	Config
	executor    *graph.Executor
	keys        staticKeys
	challenge   string // the WWW-Authenticate of a 401
	rateLimiter *rateLimiter
	budget      *budget.Budget
}

// New returns the handler of every route.
func New(config Config) http.Handler {
	a := &api{Config: config, executor: graph.NewExecutor(config.Services, config.DB, config.Logger)}
	a.keys = staticKeys{service: hashKeys(config.ServiceKeys), operator: hashKeys(config.OperatorKeys)}
	a.challenge = bearerChallenge(config.ProductName)
	a.rateLimiter = newRateLimiter(config.RateLimit, config.Now)
	a.budget = budget.New(config.MemoryMiB)
	routes := a.routes()
	return withBasePath(config.BasePath, routes, a.observe(routes))
}

func (a *api) routes() *http.ServeMux {
	mux := http.NewServeMux()
	mux.Handle("/graphql", withCORS(a.CORSOrigins, http.HandlerFunc(a.graphql)))
	mux.HandleFunc("/auth/verify", a.verify)
	mux.HandleFunc("/auth/token", a.exchangeToken)
	mux.HandleFunc("/auth/revoke", a.revokeToken)
	mux.HandleFunc("POST /webhooks/stripe", a.stripeEvent)
	mux.HandleFunc("GET /healthz", alive)
	mux.HandleFunc("GET /readyz", a.ready)
	mux.Handle("/", a.Console)
	return mux
}

func withCORS(origins []string, next http.Handler) http.Handler {
	if len(origins) == 0 {
		return next // To the library, no origins would mean all.
	}
	return cors.New(cors.Options{
		AllowedOrigins: origins,
		AllowedMethods: []string{http.MethodGet, http.MethodPost},
		AllowedHeaders: []string{"*"}, // Clients add their own, for tracing and versions. No cookie is ever read.
		ExposedHeaders: []string{headerRequestID, "Retry-After", "WWW-Authenticate"},
		MaxAge:         int((2 * time.Hour).Seconds()),
	}).Handler(next)
}

// alive asks nothing of the database, whose outage a restart would not cure.
func alive(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	_, _ = io.WriteString(w, "ok\n")
}

func (a *api) ready(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), readinessTimeout)
	defer cancel()
	if err := a.DB.AuthPool.Ping(ctx); err != nil {
		a.refuse(w, r, fault.Unavailable("The database cannot be reached. Try again shortly.", err))
		return
	}
	alive(w, r)
}
