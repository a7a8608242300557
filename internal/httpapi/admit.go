package httpapi

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"time"

	"workspaced/internal/access"
	"workspaced/internal/budget"
	"workspaced/internal/fault"
)

// A body up to this size counts as part of its connection, and is read without waiting.
// So stalled uploads cannot hold up a usual request, not even one without a credential, such as Stripe's.
const smallBodyBytes = 64 << 10

var (
	errBodyTooLarge = errors.New("the body is too large")
	errBodyBroken   = errors.New("the body ended early or came too slowly")
)

// admission is a request that counts against the replica's memory.
type admission struct {
	*budget.Claim
	conn      *budget.Conn
	connBytes int64
	w         http.ResponseWriter
	r         *http.Request
}

// admit counts a request, and refuses it if its caller has too many under way. Close the admission even then.
func (a *api) admit(ctx context.Context, w http.ResponseWriter, r *http.Request, caller access.Caller, start time.Time) (*admission, error) {
	in := &admission{Claim: a.budget.Claim(ctx, caller, start), conn: budget.ConnFrom(ctx), w: w, r: r}
	in.connBytes = countOnConnection(r)
	if in.Anonymous() {
		return in, nil // A quota here would let some keep out the others. The listener closes the oldest instead.
	}
	in.conn.Trust()
	err := in.Reserve(budget.Requests, in.connBytes)
	in.conn.Protect(err == nil)
	return in, err
}

// countOnConnection adds a request and its small body to its connection's memory, and returns all of that.
func countOnConnection(r *http.Request) int64 {
	bodyBytes := int64(smallBodyBytes) // Of a larger body, about this much waits in the kernel.
	if r.ContentLength >= 0 {
		bodyBytes = min(bodyBytes, r.ContentLength)
	}
	return budget.ConnFrom(r.Context()).Add(budget.Overhead + bodyBytes)
}

// readBody reads a whole body of up to maxBodyBytes. Its error is errBodyTooLarge, errBodyBroken or the budget's refusal.
func (in *admission) readBody() (*bytes.Buffer, error) {
	source, length := http.MaxBytesReader(in.w, in.r.Body, maxBodyBytes), in.r.ContentLength
	switch {
	case length > maxBodyBytes:
		return nil, errBodyTooLarge
	case length > smallBodyBytes:
		return in.readLarge(source, length)
	}
	body := bytes.NewBuffer(make([]byte, 0, max(length, 0)+bytes.MinRead))
	if _, err := body.ReadFrom(io.LimitReader(source, smallBodyBytes+1)); err != nil {
		return nil, bodyError(err)
	}
	if body.Len() > smallBodyBytes { // It comes in chunks, so its length is unknown.
		return in.readLarge(io.MultiReader(body, source), maxBodyBytes)
	}
	return body, nil
}

func (in *admission) readLarge(source io.Reader, length int64) (*bytes.Buffer, error) {
	if in.Anonymous() {
		if err := in.Reserve(budget.Requests, in.connBytes); err != nil {
			return nil, err
		}
	}
	if err := in.Reserve(budget.Bodies, length); err != nil {
		return nil, err
	}
	body := bytes.NewBuffer(make([]byte, 0, length+bytes.MinRead))
	var readErr error
	err := in.Transfer(func() { _, readErr = body.ReadFrom(source) }, func() { _ = http.NewResponseController(in.w).SetReadDeadline(time.Now()) })
	switch {
	case err != nil:
		return nil, err
	case readErr != nil:
		return nil, bodyError(readErr)
	}
	return body, nil
}

func bodyError(err error) error {
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return errBodyTooLarge
	}
	return errBodyBroken
}

// lacksMemory reports whether an error from admitting or reading a request is the budget's refusal.
func lacksMemory(err error) bool {
	return fault.Is(err, fault.CodeRateLimited) || fault.Is(err, fault.CodeUnavailable)
}

// refuseUnread refuses a request whose body may be unread. If memory is the reason, the answer goes out at once, and only then
// is the rest discarded. net/http would wait for a small body first, and cut off a large one, whose sender may then see no answer.
func (a *api) refuseUnread(in *admission, err error) {
	in.Close()
	in.conn.Protect(false)
	if !lacksMemory(err) {
		a.refuse(in.w, in.r, err)
		return
	}
	in.w.Header().Set("Connection", "close")
	a.refuse(in.w, in.r, err)
	// These fail only when the client has gone or is too slow.
	_ = http.NewResponseController(in.w).Flush()
	_, _ = io.CopyN(io.Discard, in.r.Body, maxBodyBytes)
}
