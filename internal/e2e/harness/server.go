package harness

import (
	"context"
	"log/slog"
	"net"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/app"
	"workspaced/internal/settings"
)

// Option changes a server's configuration before it starts:
//
//	harness.NewServer(t, func(c *app.Config) { c.Settings.RateLimit = 5 })
type Option func(*app.Config)

// Server is the whole service, jobs included, running in the test's process.
type Server struct {
	*Endpoint
	App *app.App
	DB  *Database
	// Clock is shared with the server's replicas.
	Clock *Clock
	// Logs holds a line of JSON for each record, from the debug level up.
	Logs *Logs

	options    []Option
	statements *statementRecorder
	stop       func()
}

// NewServer starts a server on a database of its own. It accepts the harness's
// users and ServiceKey, and has no rate limit, mail, plans or Stripe.
func NewServer(t testing.TB, options ...Option) *Server {
	t.Helper()
	return NewDatabase(t).NewServer(options...)
}

// NewServer starts a server on this database.
func (d *Database) NewServer(options ...Option) *Server {
	d.t.Helper()
	return startServer(d, new(Clock), options)
}

// Replica starts another server with this one's database, clock and options,
// followed by any given here. After Stop, that is a restart.
func (s *Server) Replica(options ...Option) *Server {
	s.t.Helper()
	return startServer(s.DB, s.Clock, append(append([]Option{}, s.options...), options...))
}

// Stop drains and closes the server ahead of the test's end.
func (s *Server) Stop() { s.stop() }

// Statements returns the SQL that requests to this server caused during an
// action, BEGIN and COMMIT included.
func (s *Server) Statements(action func()) (sql []string) {
	for _, statement := range s.statements.during(action) {
		sql = append(sql, statement.sql)
	}
	return sql
}

// RoundTrips is like Statements, but counts a batch of them as one. Usage is read with a statement for each workspace, in one batch.
func (s *Server) RoundTrips(action func()) int {
	s.statements.during(action)
	return s.statements.roundTrips
}

func startServer(db *Database, clock *Clock, options []Option) *Server {
	t := db.t
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() }) // Serve has closed it, if it ran.
	url := "http://" + listener.Addr().String()

	s := &Server{DB: db, Clock: clock, Logs: newLogs(t, "the server at "+url), options: options, statements: new(statementRecorder)}
	config := app.Config{
		Settings: settings.Settings{
			DatabaseURL:   db.URL,
			PublicURL:     url,
			Auth0Domain:   Issuer(t).URL(),
			Auth0Audience: Audience,
			ServiceKeys:   []string{ServiceKey},
			OperatorKeys:  []string{OperatorKey},
		},
		Logger:      slog.New(slog.NewJSONHandler(s.Logs, &slog.HandlerOptions{Level: slog.LevelDebug})),
		Now:         clock.Now,
		QueryTracer: s.statements,
	}
	for _, option := range options {
		option(&config)
	}
	ctx, cancel := context.WithCancel(context.Background())
	t.Cleanup(cancel)
	s.App, err = app.New(ctx, config)
	require.NoError(t, err)

	s.statements.routable.results.Clear() // Migrations work on whole tables.

	served := make(chan error, 1)
	go func() { served <- s.App.Serve(ctx, listener) }()
	s.Endpoint = NewEndpoint(t, url)
	s.stop = sync.OnceFunc(func() {
		// A connection that was opened but never used would hold up the drain.
		s.http.CloseIdleConnections()
		cancel()
		defer s.App.Close()
		assert.NoError(t, <-served)
		assert.NoError(t, s.statements.routable.failures(), "statements on usage that could not go to one shard")
	})
	t.Cleanup(s.stop)
	return s
}
