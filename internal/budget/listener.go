package budget

import (
	"context"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

const connectionsCapacity = 112 * mib

// Listener bounds the memory of a server's connections, with their headers and small bodies.
//
// It cannot make these wait, since it does not know whose they are, and a stalled one would keep out the rest. Once they are
// too many it closes those that have held the most for longest, and first those that have never shown a credential.
// The server's ConnState and ConnContext must be this type's.
type Listener struct {
	net.Listener
	capacity int64
	used     atomic.Int64
	started  time.Time

	mu    sync.Mutex
	conns map[*Conn]struct{}
}

// NewListener returns the listener of a replica that may use so much memory. Less than DefaultMiB counts as that.
func NewListener(inner net.Listener, memoryMiB int) *Listener {
	limitUnsentBytes(inner)
	return &Listener{Listener: inner, capacity: scaled(connectionsCapacity, memoryMiB), started: time.Now(), conns: map[*Conn]struct{}{}}
}

// Accept returns a *Conn.
func (l *Listener) Accept() (net.Conn, error) {
	inner, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	c := &Conn{Conn: inner, listener: l, since: time.Since(l.started)}
	l.mu.Lock()
	l.conns[c] = struct{}{}
	l.mu.Unlock()
	c.update(func() {})
	return c, nil
}

// ConnContext lets a request find its connection, and ends the request when that is closed.
func (l *Listener) ConnContext(ctx context.Context, conn net.Conn) context.Context {
	c := conn.(*Conn)
	c.update(func() { ctx, c.cancel = context.WithCancel(ctx) })
	return context.WithValue(ctx, connKey{}, c)
}

// ConnState follows a connection from one request to the next.
func (l *Listener) ConnState(conn net.Conn, state http.ConnState) {
	c := conn.(*Conn)
	c.update(func() {
		c.state = state
		if state == http.StateIdle {
			c.headers, c.added, c.protected, c.since = c.readAhead, 0, false, time.Since(l.started)
		}
	})
}

// Unused returns the connections that have yet to bring a request.
func (l *Listener) Unused() (unused []net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for c := range l.conns {
		c.mu.Lock()
		if c.state == http.StateNew {
			unused = append(unused, c)
		}
		c.mu.Unlock()
	}
	return unused
}

func (l *Listener) makeRoom() {
	for l.used.Load() > l.capacity {
		victim := l.takeVictim()
		if victim == nil {
			return
		}
		_ = victim.Close()
	}
}

// takeVictim stops counting the connection that is to be closed, if there is still no room. Those without a credential go
// first, but keep an eighth of the capacity, since every new connection starts as one of them.
func (l *Listener) takeVictim() *Conn {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.used.Load() <= l.capacity {
		return nil
	}
	var trusted, untrusted candidates
	now := time.Since(l.started)
	for c := range l.conns {
		c.mu.Lock()
		switch {
		case c.protected:
		case c.trusted:
			trusted.consider(c, now)
		default:
			untrusted.consider(c, now)
		}
		c.mu.Unlock()
	}
	victim := trusted.worst
	if victim == nil || untrusted.bytes > l.capacity/8 {
		victim = untrusted.worst
	}
	if victim != nil {
		l.forget(victim)
	}
	return victim
}

// forget needs the mutex.
func (l *Listener) forget(c *Conn) {
	delete(l.conns, c)
	c.mu.Lock()
	defer c.mu.Unlock()
	l.used.Add(-c.counted)
	c.counted, c.forgotten = 0, true
}

// candidates finds the connection with the largest product of memory and time.
type candidates struct {
	bytes int64
	worst *Conn
	score float64
}

func (k *candidates) consider(c *Conn, now time.Duration) {
	k.bytes += c.counted
	if score := float64(c.counted) * float64(now-c.since); k.worst == nil || score > k.score {
		k.worst, k.score = c, score
	}
}
