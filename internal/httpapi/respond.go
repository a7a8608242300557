package httpapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/vektah/gqlparser/v2/gqlerror"

	"workspaced/internal/brand"
	"workspaced/internal/fault"
)

var statusOfCode = map[fault.Code]int{
	fault.CodeBadUserInput:    http.StatusBadRequest,
	fault.CodeUnauthenticated: http.StatusUnauthorized,
	fault.CodeForbidden:       http.StatusForbidden,
	fault.CodeNotFound:        http.StatusNotFound,
	fault.CodeQueryTooComplex: http.StatusBadRequest,
	fault.CodeRateLimited:     http.StatusTooManyRequests,
	fault.CodeUnavailable:     http.StatusServiceUnavailable,

	fault.CodeFeatureNotInPlan:     http.StatusForbidden,
	fault.CodeBillingNotConfigured: http.StatusNotFound,
}

// statusError is a refusal for which HTTP has a more exact status than that of its code.
type statusError struct {
	status int
	error
}

func (e statusError) Unwrap() error { return e.error }

// refuse answers with an error's HTTP status, and a body shaped like every other error of the API.
func (a *api) refuse(w http.ResponseWriter, r *http.Request, err error) {
	presented := a.executor.Present(r.Context(), err)
	noteErrors(w, presented)
	code, _ := presented.Extensions["code"].(string)
	status, known := statusOfCode[fault.Code(code)]
	if exact, ok := errors.AsType[statusError](err); ok {
		status = exact.status
	} else if !known {
		status = http.StatusInternalServerError
	}
	switch status {
	case http.StatusUnauthorized:
		challenge := a.challenge
		if r.Header.Get("Authorization") != "" {
			challenge += `, error="invalid_token"`
		}
		w.Header().Set("WWW-Authenticate", challenge)
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		suggestRetry(w.Header())
	}
	writeJSON(w, status, struct {
		Errors gqlerror.List `json:"errors"`
	}{gqlerror.List{presented}})
}

// suggestRetry keeps a more exact Retry-After that is already set.
func suggestRetry(header http.Header) {
	if header["Retry-After"] == nil {
		header.Set("Retry-After", "1")
	}
}

// bearerChallenge names the product as the realm, which a browser may show. Clients disagree on escapes, commas
// and bytes beyond ASCII there, so a name that has any gives way to a neutral word.
func bearerChallenge(productName string) string {
	realm := cmp.Or(productName, brand.DefaultName)
	if strings.ContainsFunc(realm, func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`"\,=`, r) }) {
		realm = "API"
	}
	return `Bearer realm="` + realm + `"`
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	text, _ := json.Marshal(body) // It holds only strings, numbers and booleans.
	text = append(text, '\n')
	setAnswerHeaders(w.Header())
	w.Header().Set("Content-Length", strconv.Itoa(len(text))) // So that it is complete when it is flushed early.
	w.WriteHeader(status)
	_, _ = w.Write(text) // It fails only when the client has gone.
}

// Every answer shares these values, which nothing changes in place.
var asJSON, noStore, noSniff = []string{typeJSON}, []string{"no-store"}, []string{"nosniff"}

// setAnswerHeaders keeps a Content-Type that was negotiated.
func setAnswerHeaders(header http.Header) {
	if header["Content-Type"] == nil {
		header["Content-Type"] = asJSON
	}
	header["Cache-Control"], header["X-Content-Type-Options"] = noStore, noSniff
}
