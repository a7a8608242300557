package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http/httputil"
	"slices"
	"strconv"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

// The load shares the machine with what it measures, so it speaks HTTP/1.1 itself:
// net/http's client would use more of the processor than the server does.

// call is one request, and what its answer must hold. Each connection reuses one.
type call struct {
	path, bearer, workspaceID string
	body                      []byte // sent with POST if there is one
	want                      []byte // a part of the answer
	ids                       int    // if not 0, how many fields named id the answer has
	mayTimeOut                bool   // whether UNAVAILABLE will do in place of the answer
}

func (c *call) accepts(answer []byte) bool {
	if bytes.Contains(answer, []byte(`"errors":`)) {
		return c.mayTimeOut && bytes.Contains(answer, []byte(`"UNAVAILABLE"`))
	}
	return bytes.Contains(answer, c.want) && (c.ids == 0 || bytes.Count(answer, []byte(`"id":`)) == c.ids)
}

// httpLoad sends one call after another on each connection.
type httpLoad struct {
	server *server
	next   func(*call)
}

func (l httpLoad) run(ctx context.Context, connections int, length time.Duration) (round, error) {
	var end time.Time
	var started sync.Once
	return l.server.runWhile(ctx, connections, func(c *call) bool {
		started.Do(func() { end = time.Now().Add(length) })
		l.next(c)
		return time.Now().Before(end)
	})
}

// runWhile keeps so many connections busy, each until next returns false for it.
func (s *server) runWhile(ctx context.Context, connections int, next func(*call) bool) (round, error) {
	stopMemory, stopDatabaseCPU, stopCPU := s.watchMemory(), watchDatabaseCPU(s.postmasterPID, s.database), watchCPU(s.pid, s.postmasterPID)
	latencies := make([][]time.Duration, connections)
	group, ctx := errgroup.WithContext(ctx)
	start := time.Now()
	for i := range connections {
		group.Go(func() error {
			client, hangUp, err := s.dial(ctx)
			if err != nil {
				return err
			}
			defer hangUp()
			for c := new(call); next(c); {
				sent := time.Now()
				if err := client.exchange(c); err != nil {
					return err
				}
				latencies[i] = append(latencies[i], time.Since(sent))
			}
			return nil
		})
	}
	err := group.Wait()
	measured := round{elapsed: time.Since(start), cpu: stopCPU(), databaseCPU: stopDatabaseCPU(), latencies: slices.Concat(latencies...), peakRSS: stopMemory()}
	measured.count = len(measured.latencies)
	return measured, err
}

// ask makes one call, and returns its checked answer.
func (s *server) ask(ctx context.Context, c *call) ([]byte, error) {
	client, hangUp, err := s.dial(ctx)
	if err != nil {
		return nil, err
	}
	defer hangUp()
	err = client.exchange(c)
	return client.answer.Bytes(), err
}

// dial opens a connection that also closes when the context ends.
func (s *server) dial(ctx context.Context) (_ *client, hangUp func(), err error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", s.addr)
	if err != nil {
		return nil, nil, err
	}
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	return &client{conn: conn, in: bufio.NewReaderSize(conn, 32<<10)}, func() { stop(); _ = conn.Close() }, nil
}

type client struct {
	conn   net.Conn
	in     *bufio.Reader
	out    []byte
	answer bytes.Buffer
}

func (c *client) exchange(call *call) error {
	if _, err := c.conn.Write(c.request(call)); err != nil {
		return err
	}
	ok, err := c.readAnswer()
	if err != nil {
		return err
	}
	answer := c.answer.Bytes()
	if !ok || !call.accepts(answer) {
		return fmt.Errorf("wrong answer from %s: want %.300s with no errors (IDs: %d), got %.600s", call.path, call.want, call.ids, answer)
	}
	return nil
}

func (c *client) request(call *call) []byte {
	out := c.out[:0]
	add := func(parts ...string) {
		for _, part := range parts {
			out = append(out, part...)
		}
	}
	method := "GET "
	if len(call.body) > 0 {
		method = "POST "
	}
	add(method, call.path, " HTTP/1.1\r\nHost: 127.0.0.1\r\n")
	if call.bearer != "" {
		add("Authorization: Bearer ", call.bearer, "\r\n")
	}
	if call.workspaceID != "" {
		add("X-Workspace-Id: ", call.workspaceID, "\r\n")
	}
	if len(call.body) > 0 {
		add("Content-Type: application/json\r\nContent-Length: ", strconv.Itoa(len(call.body)), "\r\n")
	}
	add("\r\n")
	c.out = append(out, call.body...)
	return c.out
}

// readAnswer reads a body of a given length or in chunks, and reports whether the status was 200.
func (c *client) readAnswer() (ok bool, err error) {
	line, err := c.in.ReadSlice('\n')
	ok = bytes.HasPrefix(line, []byte("HTTP/1.1 200"))
	length := -1
	for err == nil && len(line) > len("\r\n") {
		line, err = c.in.ReadSlice('\n')
		if name, value, _ := bytes.Cut(line, []byte(":")); bytes.EqualFold(name, []byte("Content-Length")) {
			length, err = strconv.Atoi(string(bytes.TrimSpace(value)))
		}
	}
	if err != nil {
		return false, err
	}
	c.answer.Reset()
	if length >= 0 {
		_, err = io.CopyN(&c.answer, c.in, int64(length))
	} else if _, err = c.answer.ReadFrom(httputil.NewChunkedReader(c.in)); err == nil {
		_, err = c.in.Discard(len("\r\n"))
	}
	return ok, err
}

func anyOf[T any](items []T) *T { return &items[rand.IntN(len(items))] }
