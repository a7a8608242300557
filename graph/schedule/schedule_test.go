package schedule

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/99designs/gqlgen/graphql"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2/ast"
)

// operation stands in for the generated code's caller, and for a loader.
type operation struct {
	*Scheduler
	ctx     context.Context
	gql     *graphql.OperationContext
	wanted  []int
	batches [][]int
}

func newOperation(ctx context.Context) *operation {
	recoverAsError := func(_ context.Context, cause any) error { return fmt.Errorf("recovered: %v", cause) }
	o := &operation{gql: &graphql.OperationContext{
		RecoverFunc:            recoverAsError,
		ResolverMiddleware:     func(ctx context.Context, next graphql.Resolver) (any, error) { return next(ctx) },
		RootResolverMiddleware: func(ctx context.Context, next graphql.RootResolver) graphql.Marshaler { return next(ctx) },
	}}
	o.Scheduler, ctx = New(ctx)
	o.ctx = graphql.WithResponseContext(graphql.WithOperationContext(ctx, o.gql), graphql.DefaultErrorPresenter, recoverAsError)
	return o
}

// load returns its key once the batch that has it is sent.
func (o *operation) load(key int) graphql.Marshaler {
	if len(o.wanted) == 0 {
		o.Enqueue(func(context.Context) { o.batches, o.wanted = append(o.batches, o.wanted), nil })
	}
	o.wanted = append(o.wanted, key)
	batch := len(o.batches)
	if o.Wait(); len(o.batches) <= batch {
		panic("resumed before the batch was sent")
	}
	return graphql.MarshalInt(key)
}

func (o *operation) errors() (messages []string) {
	for _, err := range graphql.GetErrors(o.ctx) {
		messages = append(messages, err.Path.String()+": "+err.Message)
	}
	return messages
}

func list(ctx context.Context, length int, item func(context.Context, int) graphql.Marshaler) graphql.Marshaler {
	return MarshalSliceConcurrently(ctx, length, 0, false, item)
}

func selected(name string) graphql.CollectedField {
	return graphql.CollectedField{Field: &ast.Field{Name: name, Alias: name, Definition: &ast.FieldDefinition{Name: name}}}
}

// object resolves the fields a, b and so on, as the generated code does.
func object(ctx context.Context, nonNull bool, resolvers ...graphql.RootResolver) graphql.Marshaler {
	var fields []graphql.CollectedField
	for i := range resolvers {
		fields = append(fields, selected(string(rune('a'+i))))
	}
	set := NewFieldSet(fields)
	for i, resolve := range resolvers {
		set.ResolveConcurrently(nil, nil, i, true, nonNull, resolve)
	}
	if set.Dispatch(ctx); set.Invalids > 0 {
		return graphql.Null
	}
	return set
}

func jsonOf(value graphql.Marshaler) string {
	var out bytes.Buffer
	value.MarshalGQL(&out)
	return out.String()
}

func TestNestedListsShareOneBatchForEachLevel(t *testing.T) {
	o := newOperation(t.Context())
	answer := list(o.ctx, 2, func(ctx context.Context, i int) graphql.Marshaler {
		o.load(i)
		return object(ctx, false,
			func(context.Context) graphql.Marshaler { return o.load(10 + i) },
			func(ctx context.Context) graphql.Marshaler {
				return list(ctx, 2, func(_ context.Context, j int) graphql.Marshaler { return o.load(100 + 10*i + j) })
			})
	})
	assert.JSONEq(t, `[{"a": 10, "b": [100, 101]}, {"a": 11, "b": [110, 111]}]`, jsonOf(answer))
	assert.Equal(t, [][]int{{0, 1}, {10, 100, 101, 11, 110, 111}}, o.batches)
	assert.Empty(t, o.errors())
}

func TestAnyTreeTakesAsManyBatchesAsItsLongestChainOfLoads(t *testing.T) {
	for seed := range uint64(200) {
		o, random := newOperation(t.Context()), rand.New(rand.NewPCG(seed, 0))
		longest, loads := 0, 0
		var resolve func(ctx context.Context, depth, chain int) graphql.Marshaler
		resolve = func(ctx context.Context, depth, chain int) graphql.Marshaler {
			for range random.IntN(3) {
				loads, chain = loads+1, chain+1
				o.load(chain)
			}
			longest = max(longest, chain)
			return list(ctx, random.IntN(5-depth), func(ctx context.Context, _ int) graphql.Marshaler { return resolve(ctx, depth+1, chain) })
		}
		resolve(o.ctx, 0, 0)

		require.Empty(t, o.errors(), "seed %d", seed)
		require.Len(t, o.batches, longest, "seed %d", seed)
		require.Len(t, slices.Concat(o.batches...), loads, "seed %d", seed)
		require.Zero(t, o.suspended, "seed %d", seed)
	}
}

func TestListBeyondTheLimitOfSuspendedFieldsIsSentInParts(t *testing.T) {
	o := newOperation(t.Context())
	answer := list(o.ctx, maxSuspended+2, func(_ context.Context, i int) graphql.Marshaler { return o.load(i) })
	require.Len(t, o.batches, 2)
	assert.Len(t, o.batches[0], maxSuspended)
	assert.Equal(t, []int{maxSuspended, maxSuspended + 1}, o.batches[1])
	assert.NotContains(t, jsonOf(answer), "null")
}

func TestPanicOfAnItemNullsOnlyThatItem(t *testing.T) {
	for name, test := range map[string]struct {
		length, panics int
		waitsFirst     bool
		want           string
	}{
		"before it waits":            {3, 1, false, "[0,null,2]"},
		"after it has waited":        {3, 1, true, "[0,null,2]"},
		"alone, without a coroutine": {1, 0, true, "[null]"},
	} {
		o := newOperation(t.Context())
		answer := list(o.ctx, test.length, func(_ context.Context, i int) graphql.Marshaler {
			if i != test.panics {
				return o.load(i)
			}
			if test.waitsFirst {
				o.load(i)
			}
			panic("broken")
		})
		assert.Equal(t, test.want, jsonOf(answer), name)
		assert.Equal(t, []string{fmt.Sprintf("[%d]: recovered: broken", test.panics)}, o.errors(), name)
		assert.Len(t, o.batches, 1, name)

		// The next operation reuses the coroutines.
		next := newOperation(t.Context())
		assert.Equal(t, "[0,1,2]", jsonOf(list(next.ctx, 3, func(_ context.Context, i int) graphql.Marshaler { return next.load(i) })), name)
	}
}

func TestPanicOfAFieldNullsItsObjectOnlyIfTheFieldMustNotBeNull(t *testing.T) {
	for nonNull, want := range map[bool]string{false: `{"a":null,"b":2}`, true: "null"} {
		o := newOperation(t.Context())
		answer := object(o.ctx, nonNull,
			func(context.Context) graphql.Marshaler { o.load(1); panic("broken") },
			func(context.Context) graphql.Marshaler { return o.load(2) })
		assert.Equal(t, want, jsonOf(answer))
		assert.Equal(t, []string{": recovered: broken"}, o.errors())
	}
}

func TestNoItemStartsOnceTheRequestHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := newOperation(ctx)
	answer := list(o.ctx, 4, func(_ context.Context, i int) graphql.Marshaler {
		if i == 1 {
			cancel()
		}
		return o.load(i)
	})
	assert.Equal(t, "[0,1,null,null]", jsonOf(answer))
	assert.Equal(t, []string{": context canceled"}, o.errors())
}

// resolveText resolves a field that is a string, and counts the contexts that are built for it.
func (o *operation) resolveText(ctx context.Context, field graphql.CollectedField, contexts *int, resolve graphql.Resolver,
	directives func(context.Context, graphql.Resolver) graphql.Resolver,
) graphql.Marshaler {
	newContext := func(_ context.Context, field graphql.CollectedField) (*graphql.FieldContext, error) {
		*contexts++
		return &graphql.FieldContext{Field: field, Args: map[string]any{"text": "given"}}, nil
	}
	marshal := func(_ context.Context, _ ast.SelectionSet, text string) graphql.Marshaler {
		return graphql.MarshalString(text)
	}
	return ResolveField(ctx, o.gql, field, newContext, resolve, directives, marshal, true, false)
}

func TestScalarGetsAContextOnlyForAnErrorOrADirective(t *testing.T) {
	refuse := func(context.Context, graphql.Resolver) graphql.Resolver {
		return func(context.Context) (any, error) { return nil, errors.New("refused") }
	}
	for name, test := range map[string]struct {
		err             error
		directives      func(context.Context, graphql.Resolver) graphql.Resolver
		want            string
		errors          []string
		calls, contexts int
	}{
		"plain":     {want: `"text"`, calls: 1},
		"error":     {err: errors.New("failed"), want: "null", errors: []string{"name: failed"}, calls: 1, contexts: 1},
		"directive": {directives: refuse, want: "null", errors: []string{"name: refused"}, contexts: 1},
	} {
		o, calls, contexts := newOperation(t.Context()), 0, 0
		answer := o.resolveText(o.ctx, selected("name"), &contexts, func(context.Context) (any, error) { calls++; return "text", test.err }, test.directives)
		assert.Equal(t, test.want, jsonOf(answer), name)
		assert.Equal(t, test.errors, o.errors(), name)
		assert.Equal(t, test.calls, calls, name)
		assert.Equal(t, test.contexts, contexts, name)
	}
}

func TestPanicOfAScalarIsReportedAtTheItemAroundIt(t *testing.T) {
	o := newOperation(t.Context())
	answer := list(o.ctx, 2, func(ctx context.Context, i int) graphql.Marshaler {
		return o.resolveText(ctx, selected("name"), new(0), func(context.Context) (any, error) { return []string{"first"}[i], nil }, nil)
	})
	assert.Equal(t, `["first",null]`, jsonOf(answer))
	require.Len(t, o.errors(), 1)
	assert.Contains(t, o.errors()[0], "[1]: recovered: runtime error: index out of range")
}

func TestItemsShareTheParsingOfArgumentsButNotTheirPaths(t *testing.T) {
	o, field, contexts := newOperation(t.Context()), selected("name"), 0
	field.Definition.Arguments = ast.ArgumentDefinitionList{{Name: "text"}}
	answer := list(o.ctx, 3, func(ctx context.Context, i int) graphql.Marshaler {
		return o.resolveText(ctx, field, &contexts, func(ctx context.Context) (any, error) {
			o.load(i)
			return fmt.Sprint(graphql.GetFieldContext(ctx).Args["text"], " ", graphql.GetPath(ctx)), nil
		}, nil)
	})
	assert.JSONEq(t, `["given [0].name", "given [1].name", "given [2].name"]`, jsonOf(answer))
	assert.Equal(t, 1, contexts)
}
