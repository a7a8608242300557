package postgres_test

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/postgres"
)

func TestCallJoinsOnlyABatchThatHasNotStarted(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		batches, finish := make(chan []int, 9), make(chan struct{})
		batcher := postgres.Batcher[string, int, int]{MaxSize: 2, Run: func(_ context.Context, _ string, inputs []int) ([]int, error) {
			batches <- inputs
			<-finish
			return inputs, nil
		}}
		for i, key := range []string{"a", "a", "a", "a", "b"} {
			go func() {
				output, err := batcher.Do(t.Context(), key, i)
				assert.NoError(t, err)
				assert.Equal(t, i, output)
			}()
			synctest.Wait()
		}
		assert.Equal(t, [][]int{{0}, {4}}, [][]int{<-batches, <-batches}, "each key's first call runs alone, at once")
		close(finish)
		assert.Equal(t, [][]int{{1, 2}, {3}}, [][]int{<-batches, <-batches})
	})
}

func TestBatchIsCancelledOnlyWhenEveryCallerHasGone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		contexts := make(chan context.Context, 2)
		batcher := postgres.Batcher[int, int, int]{MaxSize: 9, Run: func(ctx context.Context, _ int, _ []int) ([]int, error) {
			contexts <- ctx
			<-ctx.Done()
			return nil, ctx.Err()
		}}
		var hangUp []context.CancelFunc
		for range 3 {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			hangUp = append(hangUp, func() { cancel(); synctest.Wait() })
			go func() {
				_, err := batcher.Do(ctx, 0, 0)
				assert.ErrorIs(t, err, context.Canceled)
			}()
			synctest.Wait()
		}
		hangUp[0]()
		require.Error(t, (<-contexts).Err())
		shared := <-contexts
		hangUp[1]()
		require.NoError(t, shared.Err())
		hangUp[2]()
		assert.Error(t, shared.Err())
	})
}

func TestCallThatJoinsLateGetsItsWholeTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		locked := time.After(15 * time.Second)
		batcher := postgres.Batcher[int, int, int]{MaxSize: 9, Run: func(ctx context.Context, _ int, inputs []int) ([]int, error) {
			select {
			case <-locked:
				return inputs, nil
			case <-ctx.Done():
				return nil, ctx.Err()
			}
		}}
		call := func() error {
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
			defer cancel()
			_, err := batcher.Do(ctx, 0, 0)
			return err
		}
		for range 2 { // The first runs, and the second opens the batch that the late call joins.
			go func() { assert.ErrorIs(t, call(), context.DeadlineExceeded) }()
			synctest.Wait()
		}
		time.Sleep(9 * time.Second)
		assert.NoError(t, call())
	})
}

func TestInputOfACallerWhoGivesUpWhileWaitingIsDropped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		batches, finish := make(chan []int, 9), make(chan struct{})
		batcher := postgres.Batcher[string, int, int]{MaxSize: 3, Run: func(_ context.Context, _ string, inputs []int) ([]int, error) {
			batches <- slices.Clone(inputs)
			<-finish
			return inputs, nil
		}}
		impatient, giveUp := context.WithCancel(t.Context())
		for i, waits := range []bool{true, false, true, false, false, false, false, true, false, true} {
			go func() {
				if !waits {
					_, err := batcher.Do(impatient, "a", i)
					assert.ErrorIs(t, err, context.Canceled)
					return
				}
				output, err := batcher.Do(t.Context(), "a", i)
				assert.NoError(t, err)
				assert.Equal(t, i, output)
			}()
			synctest.Wait()
		}
		giveUp()
		synctest.Wait()
		close(finish)
		assert.Equal(t, [][]int{{0}, {2}, {7, 9}}, [][]int{<-batches, <-batches, <-batches})
	})
}
