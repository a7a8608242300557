package postgres

import (
	"context"
	"slices"
	"sync"

	"github.com/google/uuid"
)

// AwaitReadTurn waits until the user, and each of the workspaces, holds less than its share of the pool for reading.
// userID is empty for a caller without a user. Call release once the connection is back in the pool.
func (db *DB) AwaitReadTurn(ctx context.Context, userID string, workspaceIDs []uuid.UUID) (release func(), err error) {
	limits := append(make([]limit, 0, 1+len(workspaceIDs)), db.userLimits(userID)...)
	for _, id := range workspaceIDs {
		limits = append(limits, limit{workspaceID: id, max: db.share})
	}
	return db.limiter.acquire(ctx, limits)
}

// AwaitWriteTurn waits until no other write of this replica wants the workspace's lock, and the user holds less than their
// share of the pool. Writes would take turns at that lock anyway, but each would hold a connection while it waited.
func (db *DB) AwaitWriteTurn(ctx context.Context, userID string, workspaceID uuid.UUID) (release func(), err error) {
	return db.limiter.acquire(ctx, append(db.userLimits(userID), limit{workspaceID: workspaceID, writing: true, max: 1}))
}

// AwaitSharedWriteTurn is for a write that several callers share, and that a Batcher already keeps to one for its workspace.
// It counts against the share of the least busy of their users, so that one busy user does not hold up the others' calls.
func (db *DB) AwaitSharedWriteTurn(ctx context.Context, userIDs []string) (release func(), err error) {
	if slices.Contains(userIDs, "") {
		return func() {}, nil
	}
	limits := make([]limit, len(userIDs))
	for i, userID := range userIDs {
		limits[i] = limit{userID: userID, max: db.share}
	}
	return db.limiter.acquire(ctx, []limit{db.limiter.leastBusy(limits)})
}

func (db *DB) userLimits(userID string) []limit {
	if userID == "" {
		return nil
	}
	return []limit{{userID: userID, max: db.share}}
}

// limit is the most connections that one user or workspace may hold at once.
type limit struct {
	userID      string
	workspaceID uuid.UUID
	writing     bool
	max         int
}

// limiter is a set of semaphores, of which a caller takes several at once or none.
// So a call that waits for one busy workspace keeps nobody from the others that it names.
type limiter struct {
	mu      sync.Mutex
	held    map[limit]int
	waiting map[limit][]*waiter // under a limit that is reached, oldest first
}

type waiter struct {
	limits    []limit // without repeats
	blockedBy limit
	admitted  chan struct{}
}

func newLimiter() *limiter { return &limiter{held: map[limit]int{}, waiting: map[limit][]*waiter{}} }

func (l *limiter) acquire(ctx context.Context, limits []limit) (release func(), err error) {
	w := &waiter{limits: withoutRepeats(limits), admitted: make(chan struct{})}
	l.mu.Lock()
	l.admitOrQueue(w)
	l.mu.Unlock()

	release = func() { l.release(w) }
	select {
	case <-w.admitted:
		return release, nil
	case <-ctx.Done():
		if !l.leaveQueue(w) {
			release()
		}
		return nil, ctx.Err()
	}
}

func (l *limiter) leastBusy(limits []limit) limit {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.MinFunc(limits, func(a, b limit) int { return l.held[a] + len(l.waiting[a]) - l.held[b] - len(l.waiting[b]) })
}

func withoutRepeats(limits []limit) []limit {
	if len(limits) < 2 {
		return limits
	}
	seen := make(map[limit]bool, min(len(limits), MaxPageSize))
	return slices.DeleteFunc(limits, func(l limit) bool {
		repeated := seen[l]
		seen[l] = true
		return repeated
	})
}

func (l *limiter) admitOrQueue(w *waiter) {
	for _, wanted := range w.limits {
		if l.held[wanted] >= wanted.max {
			w.blockedBy, l.waiting[wanted] = wanted, append(l.waiting[wanted], w)
			return
		}
	}
	for _, wanted := range w.limits {
		l.held[wanted]++
	}
	close(w.admitted)
}

// leaveQueue reports false if the waiter has been admitted meanwhile.
func (l *limiter) leaveQueue(w *waiter) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	queue := l.waiting[w.blockedBy]
	at := slices.Index(queue, w)
	if at >= 0 {
		l.setQueue(w.blockedBy, slices.Delete(queue, at, at+1))
	}
	return at >= 0
}

func (l *limiter) release(w *waiter) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, freed := range w.limits {
		l.held[freed]--
		if l.held[freed] == 0 {
			delete(l.held, freed)
		}
	}
	for _, freed := range w.limits {
		for len(l.waiting[freed]) > 0 && l.held[freed] < freed.max {
			queue := l.waiting[freed]
			l.setQueue(freed, queue[1:])
			l.admitOrQueue(queue[0])
		}
	}
}

func (l *limiter) setQueue(under limit, queue []*waiter) {
	if len(queue) == 0 {
		delete(l.waiting, under)
	} else {
		l.waiting[under] = queue
	}
}
