package httpapi

import (
	"bufio"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql/errcode"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"workspaced/graph"
	"workspaced/graph/prepare"
	"workspaced/internal/budget"
	"workspaced/internal/fault"
)

const (
	typeJSON    = "application/json"
	typeGraphQL = "application/graphql-response+json"
)

// answerType is plain JSON, which every client reads, unless GraphQL's own type is asked for.
func answerType(header http.Header) string {
	if wish := quality(header["Accept"], typeGraphQL); wish > 0 && wish >= quality(header["Accept"], typeJSON) {
		return typeGraphQL + "; charset=utf-8"
	}
	return typeJSON
}

// quality is how much a header such as Accept wants an offer that it names, from 0 to 1.
func quality(header []string, offer string) float64 {
	for _, line := range header {
		for entry := range strings.SplitSeq(line, ",") {
			name, options, _ := strings.Cut(entry, ";")
			if !strings.EqualFold(strings.TrimSpace(name), offer) {
				continue
			}
			for option := range strings.SplitSeq(options, ";") {
				if text, ok := strings.CutPrefix(strings.ToLower(strings.TrimSpace(option)), "q="); ok {
					wish, _ := strconv.ParseFloat(text, 64) // A malformed one is 0.
					return wish
				}
			}
			return 1
		}
	}
	return 0
}

// refusalStatus is that of an operation which never ran. With plain JSON, a client could not tell
// an error status from a proxy's, so the protocol keeps it for requests that are malformed.
func refusalStatus(mediaType string, err *gqlerror.Error) int {
	switch err.Extensions["code"] {
	case string(fault.CodeRateLimited):
		return http.StatusTooManyRequests
	case string(fault.CodeUnavailable):
		return http.StatusServiceUnavailable
	case prepare.CodeNotPersisted:
		return http.StatusOK // Some clients give up on persisted queries after any other.
	case errcode.ParseFailed, errcode.ValidationFailed, string(fault.CodeQueryTooComplex):
		if mediaType == typeJSON {
			return http.StatusOK
		}
	}
	return http.StatusBadRequest
}

// writeAnswer keeps the memory of the answer's fields until the client has read them, or must make way for another.
func (in *admission) writeAnswer(status int, answer graph.Answer) {
	in.Release(budget.Values)
	in.Release(budget.Stacks)
	in.conn.Protect(false)
	in.conn.Add(answerBufferBytes)

	noteErrors(in.w, answer.Errors...)
	header := in.w.Header()
	setAnswerHeaders(header)
	header.Add("Vary", "Accept, Accept-Encoding")
	if status == http.StatusTooManyRequests || slices.Contains(exchangeOf(in.w).ErrorCodes, string(fault.CodeUnavailable)) {
		suggestRetry(header)
	}
	head, tail := envelope(answer)
	write := func(body *bufio.Writer) {
		_, _ = body.WriteString(head)
		if answer.Data != nil {
			answer.Data.MarshalGQL(body)
		}
		_, _ = body.WriteString(tail)
	}
	// An interrupted answer ends its connection, which is all that the client can still be told.
	_ = in.Transfer(func() { in.stream(status, write) }, func() { _ = http.NewResponseController(in.w).SetWriteDeadline(time.Now()) })
}

// envelope returns the JSON before and after an answer's data.
func envelope(answer graph.Answer) (head, tail string) {
	if len(answer.Errors) == 0 {
		return `{"data":`, "}\n"
	}
	errs, _ := json.Marshal(answer.Errors) // They hold only strings and numbers.
	head, tail = `{"errors":`+string(errs), "}\n"
	if answer.Data != nil {
		head += `,"data":`
	}
	if answer.OmittedErrors > 0 {
		tail = `,"extensions":{"omittedErrors":` + strconv.Itoa(answer.OmittedErrors) + "}" + tail
	}
	return head, tail
}
