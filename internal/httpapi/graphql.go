package httpapi

import (
	"context"
	"net/http"
	"time"

	"github.com/vektah/gqlparser/v2/ast"

	"workspaced/graph"
	"workspaced/graph/limits"
	"workspaced/graph/prepare"
	"workspaced/internal/access"
	"workspaced/internal/fault"
)

const (
	requestTimeout = 10 * time.Second
	maxBodyBytes   = limits.MaxBodyBytes
)

var (
	errMethod        = statusError{http.StatusMethodNotAllowed, fault.BadInput("method", "Send GraphQL with POST, or a query with GET.")}
	errMutationByGet = statusError{http.StatusMethodNotAllowed, fault.BadInput("method", "Send a mutation with POST.")}
)

// graphql serves GraphQL over HTTP.
func (a *api) graphql(w http.ResponseWriter, r *http.Request) {
	start := time.Now()
	ctx, cancel := context.WithDeadline(r.Context(), start.Add(requestTimeout))
	defer cancel()
	mediaType := answerType(r.Header)
	w.Header().Set("Content-Type", mediaType)
	if r.Method != http.MethodPost && r.Method != http.MethodGet {
		w.Header().Set("Allow", "GET, POST")
		a.refuse(w, r, errMethod)
		return
	}

	caller, viewer, err := a.authenticate(ctx, r.Header)
	if err == nil {
		err = a.rateLimiter.admit(w, r, caller)
	}
	if err != nil {
		a.refuse(w, r, err)
		return
	}
	in, err := a.admit(ctx, w, r, caller, start)
	defer in.Close() //nolint:staticcheck // A refused admission must be closed too.
	var request prepare.Request
	if err == nil {
		request, err = in.readRequest()
	}
	if err != nil {
		a.refuseUnread(in, err)
		return
	}

	operation, errs := a.executor.Prepare(ctx, request)
	if errs == nil {
		noteOperation(w, operation.Operation)
	}
	switch {
	case errs != nil:
		in.writeAnswer(refusalStatus(mediaType, errs[0]), graph.Answer{Errors: errs})
	case r.Method == http.MethodGet && operation.Operation.Operation != ast.Query:
		w.Header().Set("Allow", "POST")
		a.refuseUnread(in, errMutationByGet)
	default:
		in.writeAnswer(http.StatusOK, a.executor.Run(access.WithCaller(ctx, caller), operation, viewer))
	}
}
