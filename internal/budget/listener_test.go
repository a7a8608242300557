package budget

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const room = 32 // connections

// serve runs a server with room for so many connections. It trusts one that asks for /trusted.
func serve(t *testing.T, connections int64) *Listener {
	t.Helper()
	inner, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	l := NewListener(inner, 0)
	l.capacity = connections * connBytes
	server := &http.Server{ConnState: l.ConnState, ConnContext: l.ConnContext, Handler: http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/trusted" {
			ConnFrom(r.Context()).Trust()
		}
	})}
	go func() { _ = server.Serve(l) }()
	t.Cleanup(func() { _ = server.Close() })
	return l
}

func dial(t *testing.T, l *Listener) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", l.Addr().String())
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	return conn
}

func get(conn net.Conn, path, headers string) error {
	fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: localhost\r\n%s\r\n", path, headers)
	_, err := http.ReadResponse(bufio.NewReader(conn), nil)
	return err
}

func requireClosed(t *testing.T, conn net.Conn) {
	t.Helper()
	_, err := io.ReadAll(conn)
	require.NotErrorIs(t, err, os.ErrDeadlineExceeded)
}

func TestFloodOfConnectionsClosesItsOwnOldest(t *testing.T) {
	t.Parallel()
	l := serve(t, room)
	trusted, oldest := dial(t, l), dial(t, l)
	require.NoError(t, get(trusted, "/trusted", ""))
	for range 4 * room {
		dial(t, l)
	}
	require.NoError(t, get(dial(t, l), "/", ""), "a newcomer")
	require.NoError(t, get(trusted, "/", ""))
	requireClosed(t, oldest)
	assert.LessOrEqual(t, l.used.Load(), l.capacity)
	assert.LessOrEqual(t, len(l.Unused()), room)
}

func TestIdleConnectionsWithACredentialKeepNoNewcomerOut(t *testing.T) {
	t.Parallel()
	l := serve(t, room)
	oldest := dial(t, l)
	require.NoError(t, get(oldest, "/trusted", ""))
	for range 2 * room {
		require.NoError(t, get(dial(t, l), "/trusted", ""))
	}
	requireClosed(t, oldest)
}

func TestHeadersCountWhileTheyArrive(t *testing.T) {
	t.Parallel()
	l := serve(t, room)
	for range room / 2 {
		fmt.Fprintf(dial(t, l), "GET / HTTP/1.1\r\nX-Padding: %s", strings.Repeat("x", 60*kib))
	}
	require.NoError(t, get(dial(t, l), "/", ""), "by now all before it have been accepted")
	assert.Eventually(t, func() bool { return len(l.Unused()) <= room/4 }, time.Minute, time.Millisecond)
}

func TestThousandsOfHeadersAreReadOnlyWhileThereIsRoom(t *testing.T) {
	t.Parallel()
	many := strings.Repeat("a:\r\n", 2000)
	require.Error(t, get(dial(t, serve(t, room)), "/", many))
	require.NoError(t, get(dial(t, serve(t, 1000)), "/", many))
}

func TestClosedConnectionsCountForNothing(t *testing.T) {
	t.Parallel()
	l := serve(t, room)
	conn := dial(t, l)
	require.NoError(t, get(conn, "/", "X-Padding: "+strings.Repeat("x", 20*kib)+"\r\n"))
	require.NoError(t, conn.Close())
	assert.Eventually(t, func() bool { return l.used.Load() == 0 }, time.Minute, time.Millisecond)
}

// repeating is a connection that brings one request again and again.
type repeating struct {
	net.Conn
	request string
}

func (r repeating) Read(p []byte) (int, error) { return copy(p, r.request), nil }

// BenchmarkConn is what counting its connection adds to a passed verification.
func BenchmarkConn(b *testing.B) {
	l := NewListener(nil, 0)
	c := &Conn{Conn: repeating{request: strings.Repeat("Header: of a usual length, such as a token\r\n", 8)}, listener: l}
	ctx, buffer := l.ConnContext(b.Context(), c), make([]byte, readAheadBytes)
	b.ReportAllocs()
	for b.Loop() {
		_, _ = c.Read(buffer)
		l.ConnState(c, http.StateActive)
		ConnFrom(ctx).Trust()
		l.ConnState(c, http.StateIdle)
	}
}
