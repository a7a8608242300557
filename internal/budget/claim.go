package budget

import (
	"context"
	"errors"
	"time"

	"workspaced/internal/fault"
)

// Overhead is what a request takes beside its connection, headers and body. It includes Values and Answers of up to
// minorBytes each, so that the usual small request has one allotment, and never waits.
const (
	Overhead   = 8*kib + 2*minorBytes
	minorBytes = 8 * kib
)

var (
	errOverShare = fault.New(fault.CodeRateLimited,
		"This user and their access tokens have too many or too large requests under way. Let those finish, and try again.")
	errAnonymous = fault.New(fault.CodeRateLimited,
		"Too many or too large requests without a credential are under way. Try again shortly.")
	errSlowTransfer = fault.New(fault.CodeRateLimited, "The body came too slowly while other requests waited for its memory. Send it again.")
	errFull         = fault.Unavailable("The server is busy with too many or too large requests. Try again shortly, or send less at once.",
		errors.New("no room in the memory for requests: raise MEMORY_MB, or add a replica"))
)

// Claim is what one request has reserved: at most one allotment for each Use. Only that request's goroutine may call it.
// A nil Claim is granted everything.
type Claim struct {
	budget *Budget
	ctx    context.Context
	holder holder
	start  time.Time

	// The budget's mutex guards changes to these.
	held          [useCount]*allotment
	transferStart time.Time
	interrupt     func()
}

// Anonymous reports whether the request has no credential.
func (c *Claim) Anonymous() bool { return c != nil && c.holder.kind == anonymous }

// Reserve waits for memory. Its error is RATE_LIMITED if the caller's own share is full, and otherwise UNAVAILABLE.
// It does not wait for Requests, since that is the memory which waiting takes.
func (c *Claim) Reserve(use Use, bytes int64) error {
	if c == nil || (use == Values || use == Answers) && bytes <= minorBytes {
		return nil
	}
	b, r := c.budget, new(allotment)
	b.mu.Lock()
	b.poolFor(c.holder, use, bytes).request(r, c.holder, bytes)
	c.held[use] = r
	granted := r.granted
	b.mu.Unlock()
	if granted || use != Requests && c.await(r) {
		return nil
	}

	b.mu.Lock()
	defer b.mu.Unlock()
	if r.granted {
		return nil
	}
	overShare := r.account.allotments > 0
	c.release(use)
	switch {
	case c.ctx.Err() != nil:
		return c.ctx.Err()
	case c.holder.kind == anonymous:
		return errAnonymous
	case c.holder.kind == user && overShare:
		return errOverShare
	default:
		return errFull // A key is never told that it is rate limited.
	}
}

func (c *Claim) await(r *allotment) (granted bool) {
	ctx, cancel := context.WithDeadline(c.ctx, c.start.Add(c.budget.maxWait))
	defer cancel()
	checks := time.NewTicker(c.budget.transferGrace / 8)
	defer checks.Stop()
	for {
		select {
		case <-r.ready:
			return true
		case <-ctx.Done():
			return false
		case <-checks.C:
			c.interruptSlowTransfer(r)
		}
	}
}

// TryReserve adds memory that the request can do without, if there is room now.
func (c *Claim) TryReserve(use Use, bytes int64) bool {
	if c == nil {
		return true
	}
	b := c.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	if r := c.held[use]; r != nil {
		return r.pool.tryGrow(r, bytes)
	}
	r := new(allotment)
	b.poolFor(c.holder, use, bytes).request(r, c.holder, bytes)
	if c.held[use] = r; !r.granted {
		c.release(use)
	}
	return r.granted
}

// Shrink frees what was reserved above so many bytes.
func (c *Claim) Shrink(use Use, bytes int64) {
	if c != nil && c.held[use] != nil {
		c.budget.mu.Lock()
		defer c.budget.mu.Unlock()
		c.held[use].pool.shrink(c.held[use], bytes)
	}
}

// Release frees the memory of one use.
func (c *Claim) Release(use Use) {
	if c != nil && c.held[use] != nil {
		c.budget.mu.Lock()
		defer c.budget.mu.Unlock()
		c.release(use)
	}
}

func (c *Claim) release(use Use) {
	c.held[use].pool.release(c.held[use])
	c.held[use] = nil
}

// Close frees all that the request has reserved.
func (c *Claim) Close() {
	for use := range useCount {
		c.Release(use)
	}
}

// Transfer runs an upload or download, whose pace the client sets. If it is slow while another request waits for the memory
// that this one holds, interrupt is called from another goroutine and must make it fail. Transfer then returns an error.
func (c *Claim) Transfer(transfer, interrupt func()) (err error) {
	if c == nil || c.held[Bodies] == nil && c.held[Documents] == nil && c.held[Answers] == nil {
		transfer()
		return nil
	}
	b := c.budget
	b.mu.Lock()
	c.transferStart, c.interrupt, b.transfers[c] = time.Now(), interrupt, struct{}{}
	b.mu.Unlock()
	defer func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		if _, undisturbed := b.transfers[c]; !undisturbed {
			err = errSlowTransfer
			if c.holder.kind == service || c.holder.kind == operator {
				err = errFull
			}
		}
		delete(b.transfers, c)
	}()
	transfer()
	return nil
}

// interruptSlowTransfer ends the oldest transfer that is in the way of a waiting allotment. A user who has memory in that
// pool already gets no more this way. Keys and callers without a credential do, as each of those stands for many clients.
func (c *Claim) interruptSlowTransfer(waiting *allotment) {
	b := c.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	if waiting.granted || waiting.account.queue[0] != waiting || c.holder.kind == user && waiting.account.allotments > 0 {
		return
	}
	var oldest *Claim
	for other := range b.transfers {
		if other.holdsPartOf(waiting.pool) && (oldest == nil || other.transferStart.Before(oldest.transferStart)) {
			oldest = other
		}
	}
	if oldest != nil && time.Since(oldest.transferStart) >= b.transferGrace {
		delete(b.transfers, oldest)
		oldest.interrupt()
	}
}

func (c *Claim) holdsPartOf(p *pool) bool {
	for _, r := range c.held {
		if r != nil && r.pool == p {
			return true
		}
	}
	return false
}
