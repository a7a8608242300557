package app

import (
	"context"
	"fmt"
	"net"
	"sync"
	"time"
)

// drainTimeout leaves room to hand jobs back and close, within the 30 seconds that orchestrators usually allow.
const drainTimeout = 20 * time.Second

// Serve answers requests and works jobs until ctx ends, and then lets both finish.
func (a *App) Serve(ctx context.Context, listener net.Listener) error {
	if a.metrics != nil {
		// Metrics are served until the drain is over.
		stop, err := a.serveMetrics(ctx)
		if err != nil {
			return fmt.Errorf("METRICS_ADDR: %w", err)
		}
		defer stop()
	}
	if err := a.jobs.Start(ctx); err != nil {
		return err
	}
	stopTasks := inBackground(ctx, a.tasks.Run)
	server := startServer(listener, a.Handler, a.memoryMiB, a.logger)
	a.logger.InfoContext(ctx, "serving", "addr", listener.Addr().String())

	var err error
	select {
	case <-server.stoppedAccepting:
		err = server.err
	case <-ctx.Done():
	}

	a.logger.InfoContext(ctx, "draining")
	drain, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	var draining sync.WaitGroup
	draining.Go(func() {
		server.drain(drain)
		stopTasks(drain)
		if err := a.Tokens.StoreLastUses(drain); err != nil {
			a.logger.WarnContext(ctx, "could not store when tokens were last used", "error", err)
		}
	})
	draining.Go(func() {
		if err := a.jobs.Stop(drain); err != nil {
			a.logger.WarnContext(ctx, "left jobs unfinished, and they will run again", "error", err)
		}
	})
	draining.Wait()
	a.logger.InfoContext(ctx, "stopped")
	return err
}

// inBackground runs work until stop is called, which waits for it until stop's own context ends.
func inBackground(ctx context.Context, work func(context.Context)) (stop func(context.Context)) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	done := make(chan struct{})
	go func() {
		defer close(done)
		work(ctx)
	}()
	return func(ctx context.Context) {
		cancel()
		select {
		case <-done:
		case <-ctx.Done():
		}
	}
}

func (a *App) serveMetrics(ctx context.Context) (stop func(), err error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", a.metricsAddr)
	if err != nil {
		return nil, err
	}
	server := startServer(listener, a.metrics.Handler(), a.memoryMiB, a.logger)
	a.logger.InfoContext(ctx, "serving metrics", "addr", listener.Addr().String())
	return func() { _ = server.http.Close() }, nil
}
