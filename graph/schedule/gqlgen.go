package schedule

import (
	"context"
	"io"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// graph/generate points gqlgen's generated code at the functions in this file, in place of those of the same
// names in its package graphql. Those start goroutines, which a Scheduler could not know of.

// MarshalSliceConcurrently resolves a list's items. Once the request has ended, it starts no more of them.
func MarshalSliceConcurrently(ctx context.Context, length int, _ int64, _ bool, item func(context.Context, int) graphql.Marshaler) graphql.Array {
	s, items := ctx.Value(schedulerKey{}).(*Scheduler), make(graphql.Array, length)
	var stopped error
	s.each(length, func(i int) {
		items[i] = graphql.Null
		if stopped = s.ctx.Err(); stopped == nil {
			ctx := graphql.WithFieldContext(ctx, &graphql.FieldContext{Index: &i})
			defer reportPanic(ctx)
			items[i] = item(ctx, i)
		}
	})
	if stopped != nil {
		graphql.AddError(ctx, stopped)
	}
	return items
}

func reportPanic(ctx context.Context) {
	if cause := recover(); cause != nil {
		graphql.AddError(ctx, graphql.Recover(ctx, cause))
	}
}

// FieldSet is the selected fields of one object.
type FieldSet struct {
	Values   []graphql.Marshaler
	Invalids uint32 // fields that are null and must not be, which makes the object null

	fields    []graphql.CollectedField
	resolvers []resolverField
}

type resolverField struct {
	index   int
	nonNull bool
	resolve func(context.Context) graphql.Marshaler
}

// NewFieldSet returns a set whose values are still to be filled in.
func NewFieldSet(fields []graphql.CollectedField) *FieldSet {
	return &FieldSet{fields: fields, Values: make([]graphql.Marshaler, len(fields))}
}

// NewDeferredGroup has nothing to prepare, because package prepare removes every @defer.
func NewDeferredGroup(context.Context) graphql.DeferredGroup { return graphql.DeferredGroup{} }

// ResolveConcurrently keeps a field that has a resolver for Dispatch.
func (f *FieldSet) ResolveConcurrently(_ *graphql.OperationContext, _ *graphql.DeferredGroup, i int, _, nonNull bool, resolve graphql.RootResolver) {
	f.resolvers = append(f.resolvers, resolverField{i, nonNull, resolve})
}

// ResolveRootConcurrently is ResolveConcurrently for a field of Query.
func (f *FieldSet) ResolveRootConcurrently(ctx context.Context, operation *graphql.OperationContext, i int, _, nonNull bool, resolve graphql.RootResolver) {
	f.ResolveConcurrently(operation, nil, i, true, nonNull, func(context.Context) graphql.Marshaler {
		return operation.RootResolverMiddleware(ctx, resolve)
	})
}

// Dispatch resolves the fields that were kept.
func (f *FieldSet) Dispatch(ctx context.Context) {
	if len(f.resolvers) == 0 {
		return
	}
	ctx.Value(schedulerKey{}).(*Scheduler).each(len(f.resolvers), func(i int) {
		field := f.resolvers[i]
		f.Values[field.index] = graphql.Null
		defer reportPanic(ctx)
		f.Values[field.index] = field.resolve(ctx)
	})
	for _, field := range f.resolvers {
		if field.nonNull && f.Values[field.index] == graphql.Null {
			f.Invalids++
		}
	}
}

// MarshalGQL ignores errors, as gqlgen does: the writer is a buffer. An alias needs no escaping.
func (f *FieldSet) MarshalGQL(w io.Writer) {
	out := w.(io.StringWriter)
	_, _ = out.WriteString("{")
	opening := `"`
	for i, value := range f.Values {
		_, _ = out.WriteString(opening)
		_, _ = out.WriteString(f.fields[i].Alias)
		_, _ = out.WriteString(`":`)
		value.MarshalGQL(w)
		opening = `,"`
	}
	_, _ = out.WriteString("}")
}

// ResolveField spares a scalar or enum the context that gqlgen builds for each field, which is most of what it costs.
// A field with a directive, an argument, a selection or an error goes gqlgen's usual way.
func ResolveField[T any](ctx context.Context, operation *graphql.OperationContext, field graphql.CollectedField,
	newContext func(context.Context, graphql.CollectedField) (*graphql.FieldContext, error),
	resolve graphql.Resolver,
	directives func(context.Context, graphql.Resolver) graphql.Resolver,
	marshal func(context.Context, ast.SelectionSet, T) graphql.Marshaler,
	recoverFromPanic, nonNull bool,
) graphql.Marshaler {
	if directives == nil && len(field.Definition.Arguments) == 0 && len(field.Selections) == 0 {
		result, err := resolve(ctx)
		if value, ok := result.(T); ok && err == nil {
			return marshal(ctx, nil, value)
		}
		resolve = func(context.Context) (any, error) { return result, err }
	}
	withArguments := func(ctx context.Context, field graphql.CollectedField) (*graphql.FieldContext, error) {
		if len(field.Definition.Arguments) == 0 {
			return newContext(ctx, field)
		}
		// Arguments depend only on the query and its variables, so the items of a list share one parsing.
		parsed := ctx.Value(schedulerKey{}).(*Scheduler).parsedFields
		if known := parsed[field.Field]; known != nil {
			return &graphql.FieldContext{
				Field: field, Args: known.Args, Object: known.Object, IsMethod: known.IsMethod, IsResolver: known.IsResolver, Child: known.Child,
			}, nil
		}
		fresh, err := newContext(ctx, field)
		if err == nil {
			parsed[field.Field] = fresh
		}
		return fresh, err
	}
	return graphql.ResolveField(ctx, operation, field, withArguments, resolve, directives, marshal, recoverFromPanic, nonNull)
}
