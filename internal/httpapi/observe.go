package httpapi

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"workspaced/internal/budget"
	"workspaced/internal/fault"
	"workspaced/internal/telemetry"
)

const (
	headerRequestID = "X-Request-Id"
	maxRequestID    = 64

	statusAbandoned = 499 // as nginx logs it; never sent
)

// exchange is a response writer that keeps what may be told of its request.
type exchange struct {
	http.ResponseWriter
	telemetry.Request
}

func (e *exchange) WriteHeader(status int) {
	e.Status = status
	e.ResponseWriter.WriteHeader(status)
}

// Unwrap lets http.ResponseController reach the connection.
func (e *exchange) Unwrap() http.ResponseWriter { return e.ResponseWriter }

// observe gives each request an ID, a line in the log, a count and a span, and turns a panic into an answer.
func (a *api) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		e := &exchange{w, telemetry.Request{ID: requestID(r), Method: standardMethod(r.Method), Status: http.StatusOK}}
		w.Header().Set(headerRequestID, e.ID)
		ctx := fault.WithRequestID(r.Context(), e.ID)
		traced := a.Traces != nil && !isProbe(r.URL.Path)
		if traced {
			ctx = a.Traces.StartRequest(ctx, r.Header)
		}
		r = r.WithContext(ctx)

		defer func() {
			if cause := recover(); cause != nil {
				a.refuse(e, r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
			}
			took := time.Since(start)
			e.Route = routeOf(r.Pattern)
			if e.Status == http.StatusOK && e.Route == "/auth/verify" {
				budget.ConnFrom(ctx).Trust()
			}
			if slices.Contains(e.ErrorCodes, string(fault.CodeUnavailable)) && ctx.Err() != nil {
				e.Status, e.ErrorCodes = statusAbandoned, nil // The caller hung up, which must not look like an outage.
			}
			if a.Metrics != nil {
				a.Metrics.Count(&e.Request, took)
			}
			var traceID string
			if traced {
				traceID = a.Traces.EndRequest(ctx, &e.Request)
			}
			a.log(ctx, &e.Request, took, traceID)
		}()
		next.ServeHTTP(e, r)
	})
}

func (a *api) log(ctx context.Context, request *telemetry.Request, took time.Duration, traceID string) {
	level := slog.LevelInfo
	if request.Status == http.StatusOK && (request.Route == "/auth/verify" || isProbe(request.Route)) {
		level = slog.LevelDebug // They come by the thousand.
	}
	if !a.Logger.Enabled(ctx, level) {
		return
	}
	attrs := append(make([]slog.Attr, 0, 8), slog.String("request_id", request.ID), slog.String("method", request.Method),
		slog.String("route", request.Route), slog.Int("status", request.Status), slog.Float64("duration_ms", float64(took.Microseconds())/1000))
	if request.RootField != "" {
		attrs = append(attrs, slog.String("root_field", request.RootField))
	}
	if len(request.ErrorCodes) > 0 {
		attrs = append(attrs, slog.Any("error_codes", request.ErrorCodes))
	}
	if traceID != "" {
		attrs = append(attrs, slog.String("trace_id", traceID))
	}
	a.Logger.LogAttrs(ctx, level, "request", attrs...)
}

// noteOperation records what a request asks for, in the schema's words and none of the caller's.
func noteOperation(w http.ResponseWriter, operation *ast.OperationDefinition) {
	e := exchangeOf(w)
	e.OperationType = string(operation.Operation)
	for _, selection := range operation.SelectionSet {
		if field, ok := selection.(*ast.Field); ok && field.Name != "__typename" {
			e.RootField = field.Name
			return
		}
	}
}

// noteErrors records the codes of an answer's errors.
func noteErrors(w http.ResponseWriter, errs ...*gqlerror.Error) {
	e := exchangeOf(w)
	for _, err := range errs {
		if code, _ := err.Extensions["code"].(string); code != "" && !slices.Contains(e.ErrorCodes, code) {
			e.ErrorCodes = append(e.ErrorCodes, code)
		}
	}
}

// exchangeOf finds the exchange beneath any writers that wrap it.
func exchangeOf(w http.ResponseWriter) *exchange {
	for {
		switch writer := w.(type) {
		case *exchange:
			return writer
		case interface{ Unwrap() http.ResponseWriter }:
			w = writer.Unwrap()
		default:
			return new(exchange)
		}
	}
}

func isProbe(path string) bool { return path == "/healthz" || path == "/readyz" }

// routeOf drops a pattern's method. A request that matched no pattern counts with the other unknown paths.
func routeOf(pattern string) string {
	if at := strings.IndexByte(pattern, '/'); at >= 0 {
		return pattern[at:]
	}
	return "/"
}

func standardMethod(method string) string {
	switch method {
	case http.MethodGet, http.MethodPost, http.MethodHead, http.MethodOptions, http.MethodPut, http.MethodPatch, http.MethodDelete:
		return method
	default:
		return "_OTHER"
	}
}

// requestID keeps the ID that a proxy has given, if it is plain enough for a log and a header.
func requestID(r *http.Request) string {
	given := r.Header.Get(headerRequestID)
	odd := func(r rune) bool {
		return r != '-' && (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z')
	}
	if given != "" && len(given) <= maxRequestID && !strings.ContainsFunc(given, odd) {
		return given
	}
	var random [16]byte
	for at := 0; at < len(random); at += 8 {
		binary.BigEndian.PutUint64(random[at:], rand.Uint64()) //nolint:gosec // It need not be unpredictable.
	}
	var text [2 * len(random)]byte
	hex.Encode(text[:], random[:])
	return string(text[:])
}
