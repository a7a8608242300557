// Package api holds the shapes that only GraphQL has, and that gqlgen binds to: scalars and connections.
package api

import (
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/google/uuid"

	"workspaced/internal/input"
)

// The error boundary puts the field's name before each of these.
var (
	errUUID     = errors.New("must be a UUID, as the API returned it")
	errDateTime = errors.New("must be an RFC 3339 time in the years 1 to 9999, such as 2030-01-31T12:00:00Z")
	errInt64    = errors.New("must be a whole number that fits 64 bits, or a string of its digits")
)

// appended is a value that appends its JSON, where it can straight to the spare room of the answer's buffer.
type appended func(out []byte) []byte

// MarshalGQL ignores errors, as gqlgen does: the writer is a buffer.
func (a appended) MarshalGQL(w io.Writer) {
	var room []byte
	if buffer, ok := w.(interface{ AvailableBuffer() []byte }); ok {
		room = buffer.AvailableBuffer()
	}
	_, _ = w.Write(a(room))
}

// MarshalUUID writes an ID that is a UUID.
func MarshalUUID(id uuid.UUID) graphql.Marshaler {
	return appended(func(out []byte) []byte { return append(append(append(out, '"'), id.String()...), '"') })
}

// UnmarshalUUID reads an ID that must be a UUID.
func UnmarshalUUID(value any) (uuid.UUID, error) {
	text, _ := value.(string)
	id, err := input.ID("id", text)
	if err != nil {
		return uuid.Nil, errUUID
	}
	return id, nil
}

// MarshalDateTime writes a time in UTC.
func MarshalDateTime(t time.Time) graphql.Marshaler {
	return appended(func(out []byte) []byte { return append(t.UTC().AppendFormat(append(out, '"'), time.RFC3339Nano), '"') })
}

// UnmarshalDateTime reads a time with any offset, if MarshalDateTime could write it back.
func UnmarshalDateTime(value any) (time.Time, error) {
	text, _ := value.(string)
	t, err := time.Parse(time.RFC3339Nano, strings.ToUpper(text)) // RFC 3339 allows "t" and "z".
	if t = t.UTC(); err != nil || t.Year() < 1 || t.Year() > 9999 {
		return time.Time{}, errDateTime
	}
	return t, nil
}

// MarshalMap writes a JSON object as it is stored.
func MarshalMap(object json.RawMessage) graphql.Marshaler {
	return appended(func(out []byte) []byte { return append(out, object...) })
}

// UnmarshalMap is never called, as no input has the type, but gqlgen looks for both functions.
func UnmarshalMap(any) (json.RawMessage, error) { return nil, errors.ErrUnsupported }

// MarshalInt64 writes a JSON number.
func MarshalInt64(n int64) graphql.Marshaler {
	return appended(func(out []byte) []byte { return strconv.AppendInt(out, n, 10) })
}

// UnmarshalInt64 reads a number or a string of digits.
func UnmarshalInt64(value any) (int64, error) {
	var digits string
	switch value := value.(type) {
	case int64:
		return value, nil
	case int:
		return int64(value), nil
	case json.Number:
		digits = string(value)
	case string:
		digits = value
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return 0, errInt64
	}
	return n, nil
}
