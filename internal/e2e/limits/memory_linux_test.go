//go:build long

package limits_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/e2e/harness"
)

// post sends a request without its last few bytes, if any, and leaves the answer unread.
func (s scene) post(t *testing.T, path, authorization string, body []byte, heldBack int) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
	require.NoError(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(harness.Patience)))
	go func() {
		fmt.Fprintf(conn, "POST %s HTTP/1.1\r\nHost: localhost\r\nAuthorization: %s\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n", path, authorization, len(body))
		_, _ = conn.Write(body[:len(body)-heldBack])
	}()
	return conn
}

func answerOn(t *testing.T, conn net.Conn) *http.Response {
	t.Helper()
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NoError(t, err)
	return response
}

func requireRateLimited(t *testing.T, response *http.Response) {
	t.Helper()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusTooManyRequests, response.StatusCode, string(body))
	require.Equal(t, "1", response.Header.Get("Retry-After"))
	require.Equal(t, "RATE_LIMITED", gjson.GetBytes(body, "errors.0.extensions.code").String())
}

func (s scene) requirePeakBelow(t *testing.T, limitMB int) {
	t.Helper()
	peak := footprintOf(t, s.Process).peakMB
	t.Logf("peak memory %d MB", peak)
	require.Less(t, peak, limitMB)
}

func TestStalledUploadsWithoutACredentialAreRefusedAndHoldUpNobody(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	megabyte := make([]byte, 1<<20)
	var stalled []net.Conn
	for i := range 400 {
		stalled = append(stalled, s.post(t, []string{"/graphql", "/webhooks/stripe"}[i%2], "", megabyte, 1))
	}

	s.owner.Must("{ __typename } #"+strings.Repeat("x", 1_000_000), nil)
	s.Nobody().Must("{ __typename }", nil)
	s.Nobody().Request(http.MethodPost, "/webhooks/stripe", make([]byte, 20<<10)).RequireCode("BILLING_NOT_CONFIGURED")
	s.Nobody().WithHeader("Content-Type", "application/x-www-form-urlencoded").Request(http.MethodPost, "/auth/revoke", []byte("token=x")).RequireStatus(http.StatusOK)

	answers := make(chan *http.Response, len(stalled))
	for _, conn := range stalled {
		go func() {
			if response, err := http.ReadResponse(bufio.NewReader(conn), nil); err == nil {
				answers <- response
			}
		}()
	}
	const beingRead = 4
	harness.Eventually(t, "all others to be refused", func() bool { return len(answers) >= len(stalled)-beingRead })
	for range len(stalled) - beingRead {
		requireRateLimited(t, <-answers)
	}
	s.requirePeakBelow(t, 200)
}

func TestUnreadAnswersHoldUpOnlyTheirOwnUser(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	fillWorkspace(s.Endpoint, s.workspaceID, "Zoë")
	widest := squared(s.workspaceID, 100, numbered(90, "a#: id"))
	body := requestBody(t, harness.Vars{"query": widest})

	unread := answerOn(t, s.post(t, "/graphql", s.owner.Authorization(), body, 0))
	require.Equal(t, http.StatusOK, unread.StatusCode)
	var more []net.Conn
	for range 10 { // Each token counts as its user.
		more = append(more, s.post(t, "/graphql", s.owner.CreateToken(s.workspaceID, "").Authorization(), body, 0))
	}
	s.Service().Must(squared(s.workspaceID, 100, numbered(10, "a#: id")), nil)
	for _, conn := range more {
		requireRateLimited(t, answerOn(t, conn))
	}

	// Another caller's answer does not fit beside the unread one, which has to make way.
	assert.Greater(t, len(s.Service().Do(widest, nil).Body), 40_000_000)
	_, err := io.Copy(io.Discard, unread.Body)
	require.Error(t, err)
	s.requirePeakBelow(t, 350)
}

func TestAnswersTextIsNeverWholeInMemory(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	fillWorkspace(s.Endpoint, s.workspaceID, strings.Repeat("名", 256))
	body := requestBody(t, harness.Vars{"query": squared(s.workspaceID, 100, "user {"+numbered(30, "a#: name")+"}")})
	size, err := io.Copy(io.Discard, answerOn(t, s.post(t, "/graphql", s.owner.Authorization(), body, 0)).Body)
	require.NoError(t, err)
	assert.Greater(t, size, int64(220<<20))
	s.requirePeakBelow(t, 220)
}

func TestEachOfAUsersManyBatchesIsStoredOrRefusedWithRetryAfter(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	blocker, err := s.DB.Pool.Begin(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() { _ = blocker.Rollback(t.Context()) })
	neighbour := s.User("neighbour@example.com")
	theirs := neighbour.CreateWorkspace("Theirs")
	_, err = blocker.Exec(t.Context(), `SELECT FROM workspaces WHERE id = $1 FOR UPDATE`, s.workspaceID)
	require.NoError(t, err)

	const clients, record = 400, `mutation($in: RecordUsageInput!) { recordUsage(input: $in) { recorded } }`
	batchFor := func(id string) harness.Vars {
		return harness.Vars{"in": harness.Vars{"workspaceId": id, "events": usageEvents(1000)}}
	}
	body := requestBody(t, harness.Vars{"query": record, "variables": batchFor(s.workspaceID)})
	answers := make(chan *harness.Response, clients)
	for range clients {
		go func() { answers <- s.owner.Request(http.MethodPost, "/graphql", body) }()
	}
	neighbour.Must(record, batchFor(theirs))
	harness.Eventually(t, "a batch to be refused", func() bool { return len(answers) > 0 })
	require.NoError(t, blocker.Rollback(t.Context()))

	stored, unsure := 0, 0
	for range clients {
		switch response := <-answers; {
		case response.OK():
			stored++
		case response.Code() == "UNAVAILABLE": // It ran out of time, perhaps while committing.
			unsure++
			assert.Equal(t, "1", response.Header.Get("Retry-After"))
		default:
			response.RequireStatus(http.StatusTooManyRequests).RequireCode("RATE_LIMITED")
			assert.Equal(t, "1", response.Header.Get("Retry-After"))
		}
	}
	batches := s.DB.Int(`SELECT count(*) FROM usage_events WHERE workspace_id = $1`, s.workspaceID) / 1000
	assert.GreaterOrEqual(t, batches, stored)
	assert.LessOrEqual(t, batches, stored+unsure, "a refused batch stores nothing")
	s.requirePeakBelow(t, 200)
}
