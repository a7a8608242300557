package budget

import (
	"bytes"
	"context"
	"net"
	"net/http"
	"sync"
	"time"
)

const (
	// connBytes is a connection's goroutine and buffers, and includes usualHeaderBytes.
	connBytes        = 28 * kib
	usualHeaderBytes = 8 * kib
	// headerLineBytes is what net/http allocates for a header beside its text.
	headerLineBytes = 128
	// excessiveHeaderBytes takes at least 400 headers to reach. Parsing thousands costs milliseconds, which a busy server does not spend.
	excessiveHeaderBytes = 192 * kib
	// readAheadBytes is the size of net/http's buffer, in which the next request may arrive along with this one.
	readAheadBytes = 4 * kib
)

// Conn is a connection that a Listener counts. Trust, Add and Protect do nothing on a nil one.
type Conn struct {
	net.Conn
	listener *Listener

	mu        sync.Mutex
	cancel    context.CancelFunc
	state     http.ConnState
	since     time.Duration // when it was opened or finished its last request, on the listener's clock
	headers   int64         // the memory of this request's headers
	readAhead int64         // the same for the end of the last read, should that turn out to be headers
	added     int64         // by this request's handler
	counted   int64         // in the listener's total
	trusted   bool
	protected bool
	forgotten bool
}

type connKey struct{}

// ConnFrom returns a request's connection, or nil if it did not come through a Listener.
func ConnFrom(ctx context.Context) *Conn {
	c, _ := ctx.Value(connKey{}).(*Conn)
	return c
}

// Trust notes that the connection has shown a valid credential.
func (c *Conn) Trust() { c.update(func() { c.trusted = true }) }

// Add counts memory until the request ends. It returns all that the connection then takes.
func (c *Conn) Add(bytes int64) (total int64) {
	total = bytes
	c.update(func() {
		c.added += bytes
		total = c.size()
	})
	return total
}

// Protect keeps the connection from being closed to make room. It is for a request whose Claim has reserved what Add returned.
func (c *Conn) Protect(protected bool) { c.update(func() { c.protected = protected }) }

func (c *Conn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if n == 0 {
		return 0, err
	}
	var excessive bool
	c.update(func() {
		if c.state == http.StateNew || c.state == http.StateIdle {
			c.headers += sizeAsHeaders(p[:n])
			excessive = c.headers > excessiveHeaderBytes
		}
		c.readAhead = sizeAsHeaders(p[max(0, n-readAheadBytes):n])
	})
	if excessive && c.listener.used.Load() > c.listener.capacity/8 {
		_ = c.Close()
		return 0, net.ErrClosed
	}
	return n, err
}

func sizeAsHeaders(text []byte) int64 {
	return int64(2*len(text) + headerLineBytes*bytes.Count(text, []byte("\n")))
}

// Close also ends the request, which would not notice while its body is unread.
func (c *Conn) Close() error {
	c.listener.mu.Lock()
	c.listener.forget(c)
	c.listener.mu.Unlock()
	c.mu.Lock()
	cancel := c.cancel
	c.mu.Unlock()
	if cancel != nil {
		cancel()
	}
	return c.Conn.Close()
}

// CloseWrite lets net/http end a connection without a reset, which could destroy the answer on its way.
func (c *Conn) CloseWrite() error {
	if tcp, ok := c.Conn.(interface{ CloseWrite() error }); ok {
		return tcp.CloseWrite()
	}
	return nil
}

func (c *Conn) size() int64 { return connBytes + max(0, c.headers-usualHeaderBytes) + c.added }

// update makes a change under the mutex, and counts it. A request with usual headers changes nothing that connections share.
func (c *Conn) update(change func()) {
	if c == nil {
		return
	}
	c.mu.Lock()
	change()
	var growth int64
	if size := c.size(); size != c.counted && !c.forgotten {
		growth, c.counted = size-c.counted, size
		c.listener.used.Add(growth)
	}
	c.mu.Unlock()
	if growth > 0 {
		c.listener.makeRoom()
	}
}
