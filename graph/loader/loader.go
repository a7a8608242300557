// Package loader sets up dataloaders whose batches are sent by an operation's scheduler, and not by a timer.
package loader

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/google/uuid"
	"github.com/graph-gophers/dataloader/v7"

	"workspaced/graph/schedule"
	"workspaced/internal/access"
	"workspaced/internal/postgres"
)

// Config is what the loaders of one operation share.
type Config struct {
	Scheduler *schedule.Scheduler
	DB        *postgres.DB
}

// Loader batches and caches look-ups by key.
type Loader[K comparable, V any] struct {
	scheduler *schedule.Scheduler
	fetch     dataloader.BatchFunc[K, V]
	cache     *dataloader.InMemoryCache[K, V]
	wanted    []K
}

// New returns a loader. fetch returns a value for each key, in order.
func New[K comparable, V any](config Config, fetch func(context.Context, []K) ([]V, error)) *Loader[K, V] {
	return &Loader[K, V]{scheduler: config.Scheduler, cache: dataloader.NewCache[K, V](), fetch: func(ctx context.Context, keys []K) []*dataloader.Result[V] {
		return fetchInTurn(ctx, config.DB, keys, fetch)
	}}
}

// Load returns the key's value. Unless that is cached, it waits for the other fields to name their keys too.
func (l *Loader[K, V]) Load(ctx context.Context, key K) (V, error) {
	thunk, cached := l.cache.Get(ctx, key)
	if !cached {
		l.Prefetch(key)
		thunk, _ = l.cache.Get(ctx, key)
	}
	return thunk()
}

// Prefetch waits until the keys' values are cached.
func (l *Loader[K, V]) Prefetch(keys ...K) {
	if len(l.wanted) == 0 {
		l.scheduler.Enqueue(l.send)
	}
	l.wanted = append(l.wanted, keys...)
	l.scheduler.Wait()
}

// Prime caches a value that is already at hand, unless the key has one.
func (l *Loader[K, V]) Prime(ctx context.Context, key K, value V) {
	if _, cached := l.cache.Get(ctx, key); !cached {
		l.cache.Set(ctx, key, func() (V, error) { return value, nil })
	}
}

func (l *Loader[K, V]) send(ctx context.Context) {
	missing, seen := l.wanted[:0], make(map[K]bool, len(l.wanted))
	for _, key := range l.wanted {
		if _, cached := l.cache.Get(ctx, key); !cached && !seen[key] {
			missing, seen[key] = append(missing, key), true
		}
	}
	l.wanted = nil
	// A dataloader sends its batch at once only when that is full, and its capacity is fixed when it is made.
	// So each batch gets a dataloader of its own size, whose wait never runs out. They all share the cache.
	batch := dataloader.NewBatchedLoader(l.fetch, dataloader.WithCache[K, V](l.cache), dataloader.WithWait[K, V](time.Minute),
		dataloader.WithBatchCapacity[K, V](len(missing)), dataloader.WithInputCapacity[K, V](len(missing)))
	for i, key := range missing {
		if thunk := batch.Load(ctx, key); i == len(missing)-1 {
			_, _ = thunk() // Waiting here keeps an operation to one statement at a time. Load returns the error.
		}
	}
}

// fetchInTurn waits until the caller, and each workspace that a key belongs to, may have a connection.
func fetchInTurn[K, V any](ctx context.Context, db *postgres.DB, keys []K, fetch func(context.Context, []K) ([]V, error)) (results []*dataloader.Result[V]) {
	defer func() {
		if cause := recover(); cause != nil { // The dataloader would drop the keys from its cache, where Load expects them.
			results = resultsOf[V](len(keys), nil, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
		}
	}()
	var workspaceIDs []uuid.UUID
	for _, key := range keys {
		if owned, ok := any(key).(interface{ WorkspaceID() uuid.UUID }); ok {
			workspaceIDs = append(workspaceIDs, owned.WorkspaceID())
		}
	}
	release, err := db.AwaitReadTurn(ctx, access.CallerFrom(ctx).UserID, workspaceIDs)
	if err != nil {
		return resultsOf[V](len(keys), nil, err)
	}
	defer release()
	values, err := fetch(ctx, keys)
	return resultsOf(len(keys), values, err)
}

func resultsOf[V any](count int, values []V, err error) []*dataloader.Result[V] {
	results := make([]*dataloader.Result[V], count)
	for i := range results {
		if results[i] = (&dataloader.Result[V]{Error: err}); err == nil {
			results[i].Data = values[i]
		}
	}
	return results
}
