package api

import (
	"context"
	"errors"
	"io"

	"github.com/99designs/gqlgen/graphql"

	"workspaced/internal/usage/ledger"
)

// UsageEventInput reads itself, because for each of a batch's events
// gqlgen's code would copy a map and build a context for every field.
type UsageEventInput ledger.EventInput

// UnmarshalGQLContext reads an object that validation has matched with the schema.
func (e *UsageEventInput) UnmarshalGQLContext(ctx context.Context, value any) error {
	fields, ok := value.(map[string]any)
	if !ok {
		return errors.New("must be an object")
	}
	e.Quantity = 1 // the schema's default
	for name, value := range fields {
		if err := e.set(name, value); err != nil {
			return graphql.ErrorOnPath(graphql.WithPathContext(ctx, graphql.NewPathWithField(name)), err)
		}
	}
	return nil
}

func (e *UsageEventInput) set(name string, value any) (err error) {
	switch name {
	case "eventType":
		e.EventType, err = graphql.UnmarshalString(value)
	case "quantity":
		e.Quantity, err = UnmarshalInt64(value)
	case "timestamp":
		e.Timestamp, err = optional(UnmarshalDateTime, value)
	case "idempotencyKey":
		e.IdempotencyKey, err = optional(graphql.UnmarshalString, value)
	case "userId":
		e.UserID, err = optional(graphql.UnmarshalID, value)
	case "accessTokenId":
		e.AccessTokenID, err = optional(graphql.UnmarshalID, value)
	}
	return err
}

// MarshalGQLContext is never called on an input, but gqlgen looks for both methods.
func (UsageEventInput) MarshalGQLContext(context.Context, io.Writer) error {
	return errors.ErrUnsupported
}

func optional[T any](unmarshal func(any) (T, error), value any) (*T, error) {
	if value == nil {
		return nil, nil
	}
	read, err := unmarshal(value)
	return &read, err
}
