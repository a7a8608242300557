package app

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"time"

	"workspaced/internal/budget"
)

const (
	headerTimeout  = 5 * time.Second
	readTimeout    = 15 * time.Second
	writeTimeout   = 30 * time.Second
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 64 << 10

	// When a drain begins, a new connection has this long to bring its first request.
	firstRequestGrace = 500 * time.Millisecond
)

// server is an HTTP server that can be drained.
type server struct {
	http     *http.Server
	listener *budget.Listener
	logger   *slog.Logger

	stoppedAccepting chan struct{}
	err              error // why it did
}

func startServer(inner net.Listener, handler http.Handler, memoryMiB int, logger *slog.Logger) *server {
	listener := budget.NewListener(inner, memoryMiB)
	s := &server{listener: listener, logger: logger, stoppedAccepting: make(chan struct{})}
	s.http = &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: headerTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
		ConnState:         listener.ConnState,
		ConnContext:       listener.ConnContext,
	}
	go func() {
		defer close(s.stoppedAccepting)
		s.err = s.http.Serve(listener)
	}()
	return s
}

// drain takes no more connections, and answers the requests under way until ctx ends.
func (s *server) drain(ctx context.Context) {
	_ = s.listener.Close()
	<-s.stoppedAccepting

	// Shutdown alone would drop a first request that is on its way, and yet wait
	// five seconds for the spare connections that browsers and proxies open.
	for deadline := time.Now().Add(firstRequestGrace); len(s.listener.Unused()) > 0 && time.Now().Before(deadline); {
		time.Sleep(firstRequestGrace / 50)
	}
	for _, conn := range s.listener.Unused() {
		_ = conn.Close()
		s.logger.DebugContext(ctx, "closed an unused connection")
	}

	if err := s.http.Shutdown(ctx); err != nil {
		s.logger.WarnContext(ctx, "cut off requests that outlasted the drain", "error", err)
		_ = s.http.Close()
	}
}
