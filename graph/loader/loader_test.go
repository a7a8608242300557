package loader_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2/ast"

	"workspaced/graph/loader"
	"workspaced/graph/schedule"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
)

// newOperation has a pool of which a workspace's share is one connection. No test makes it connect.
func newOperation(t *testing.T, ctx context.Context) (loader.Config, context.Context) {
	t.Helper()
	db, err := postgres.Open(t.Context(), "postgres://127.0.0.1:1/unused?pool_max_conns=2", nil)
	require.NoError(t, err)
	t.Cleanup(db.Close)
	scheduler, ctx := schedule.New(ctx)
	ctx = graphql.WithResponseContext(graphql.WithOperationContext(ctx, new(graphql.OperationContext)), graphql.DefaultErrorPresenter, graphql.DefaultRecover)
	return loader.Config{Scheduler: scheduler, DB: db}, ctx
}

// asList calls load for each key as the items of a list would, and returns each value or error as text.
func asList[K, V any](ctx context.Context, load func(context.Context, K) (V, error), keys ...K) []string {
	results := make([]string, len(keys))
	schedule.MarshalSliceConcurrently(ctx, len(keys), 0, false, func(ctx context.Context, i int) graphql.Marshaler {
		if value, err := load(ctx, keys[i]); err != nil {
			results[i] = "error: " + err.Error()
		} else {
			results[i] = fmt.Sprint(value)
		}
		return graphql.Null
	})
	return results
}

// doubler is a source of values that keeps the batches it was asked for.
type doubler struct{ batches [][]int }

func (d *doubler) fetch(_ context.Context, keys []int) (values []int, _ error) {
	d.batches = append(d.batches, slices.Clone(keys))
	for _, key := range keys {
		values = append(values, 2*key)
	}
	return values, nil
}

func TestEachKeyIsFetchedOnceInBatchesOfAnySize(t *testing.T) {
	config, ctx := newOperation(t, t.Context())
	var source doubler
	l := loader.New(config, source.fetch)
	many := make([]int, 2500) // more than a dataloader's queue holds by default
	for i := range many {
		many[i] = 100 + i
	}

	assert.Equal(t, []string{"2", "4", "2", "6"}, asList(ctx, l.Load, 1, 2, 1, 3))
	assert.Equal(t, []string{"6", "8"}, asList(ctx, l.Load, 3, 4))
	assert.Equal(t, []string{"2", "8"}, asList(ctx, l.Load, 1, 4))
	assert.Equal(t, "5198", asList(ctx, l.Load, many...)[2499])
	assert.Equal(t, [][]int{{1, 2, 3}, {4}, many}, source.batches)
}

func TestPrimedAndPrefetchedKeysCostNoFurtherFetch(t *testing.T) {
	config, ctx := newOperation(t, t.Context())
	var source doubler
	l := loader.New(config, source.fetch)

	l.Prime(ctx, 1, 100)
	l.Prefetch()
	l.Prefetch(1)
	l.Prefetch(1, 2, 3)
	l.Prime(ctx, 2, 200) // It has a value already.

	assert.Equal(t, []string{"100", "4", "6"}, asList(ctx, l.Load, 1, 2, 3))
	assert.Equal(t, [][]int{{2, 3}}, source.batches)
}

func TestFailedFetchFailsItsOwnKeysAndNoOthers(t *testing.T) {
	for want, fail := range map[string]func() ([]int, error){
		"error: no connection":                      func() ([]int, error) { return nil, errors.New("no connection") },
		"error: panic: broken":                      func() ([]int, error) { panic("broken") },
		"error: panic: runtime error: index out of": func() ([]int, error) { return []int{1}, nil }, // too few values
	} {
		config, ctx := newOperation(t, t.Context())
		fetches := 0
		l := loader.New(config, func(_ context.Context, keys []int) ([]int, error) {
			if fetches++; fetches == 1 {
				return fail()
			}
			return keys, nil
		})

		for _, result := range slices.Concat(asList(ctx, l.Load, 1, 2), asList(ctx, l.Load, 2, 1)) {
			assert.Contains(t, result, want)
		}
		assert.Equal(t, 1, fetches, "%s: the failure is cached", want)
		assert.Equal(t, []string{"3"}, asList(ctx, l.Load, 3), want)
	}
}

type keyInWorkspace uuid.UUID

func (k keyInWorkspace) WorkspaceID() uuid.UUID { return uuid.UUID(k) }

func TestFetchWaitsForItsWorkspacesShareOfThePool(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	config, ctx := newOperation(t, ctx)
	busy := uuid.New()
	release, err := config.DB.AwaitReadTurn(t.Context(), "", []uuid.UUID{busy})
	require.NoError(t, err)
	defer release()

	_, err = loader.New(config, func(context.Context, []keyInWorkspace) ([]int, error) { return []int{1}, nil }).Load(ctx, keyInWorkspace(busy))
	require.ErrorIs(t, err, context.DeadlineExceeded)
}

func TestPanicGivesTheShareOfThePoolBack(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	config, ctx := newOperation(t, ctx)
	id := uuid.New()

	_, err := loader.New(config, func(context.Context, []keyInWorkspace) ([]int, error) { panic("broken") }).Load(ctx, keyInWorkspace(id))
	require.ErrorContains(t, err, "broken")

	release, err := config.DB.AwaitReadTurn(ctx, "", []uuid.UUID{id})
	require.NoError(t, err)
	release()
}

func TestFieldIsFetchedOnceForEachSetOfArguments(t *testing.T) {
	config, ctx := newOperation(t, t.Context())
	var fetched []string
	field := loader.NewField(config, func(_ context.Context, parents []int, factor int) (values []int, _ error) {
		fetched = append(fetched, fmt.Sprint(parents, "×", factor))
		for _, parent := range parents {
			values = append(values, parent*factor)
		}
		return values, nil
	})
	load := func(ctx context.Context, call [2]int) (int, error) { return field.Load(ctx, call[0], call[1]) }

	assert.Equal(t, []string{"10", "100", "20"}, asList(ctx, load, [2]int{1, 10}, [2]int{1, 100}, [2]int{2, 10}))
	assert.Equal(t, []string{"[1 2]×10", "[1]×100"}, fetched)
}

type row struct{}

func (row) Cursor() postgres.Cursor { return postgres.Cursor{} }

func selecting(ctx context.Context, name string) context.Context {
	selections := ast.SelectionSet{&ast.Field{Name: name, Alias: "aliased"}}
	return graphql.WithFieldContext(ctx, &graphql.FieldContext{Field: graphql.CollectedField{Field: new(ast.Field), Selections: selections}})
}

func TestListChecksItsPageAndCountsOnlyWhenAsked(t *testing.T) {
	config, ctx := newOperation(t, t.Context())
	var requests []postgres.PageRequest
	list := loader.NewList(config, func(_ context.Context, parents []int, request postgres.PageRequest) ([]postgres.Page[row], error) {
		requests = append(requests, request)
		return make([]postgres.Page[row], len(parents)), nil
	})

	_, err := list.Load(selecting(ctx, "nodes"), 1, new(postgres.MaxPageSize+1), nil)
	assert.True(t, fault.Is(err, fault.CodeBadUserInput), err)
	_, err = list.Load(selecting(ctx, "nodes"), 1, new(5), new("no cursor"))
	assert.True(t, fault.Is(err, fault.CodeBadUserInput), err)
	for _, name := range []string{"nodes", "totalCount"} {
		_, err = list.Load(selecting(ctx, name), 1, new(5), nil)
		require.NoError(t, err)
	}
	assert.Equal(t, []postgres.PageRequest{{First: 5}, {First: 5, WithTotal: true}}, requests)
}
