package postgres

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"time"
)

// Batcher lets concurrent calls with the same key share one round trip to the database.
//
// A call joins only a batch that has not started, so it never sees data older than itself.
// A batch starts as soon as the one before it has finished, so a lone call never waits.
type Batcher[K comparable, In, Out any] struct {
	// Run handles one batch, and returns an output for each input, in order. Its error fails them all.
	Run func(ctx context.Context, key K, inputs []In) ([]Out, error)
	// MaxSize is the most calls in one batch.
	MaxSize int
	// StallAfter, if set, is how long a batch may run before the next one starts beside it.
	StallAfter time.Duration

	mu     sync.Mutex
	queues map[K][]*batch[In, Out] // has a key for as long as a worker serves it
}

type batch[In, Out any] struct {
	// ctx has the first call's values, for tracing. It has no deadline of its own, and ends when the last caller gives up.
	ctx    context.Context
	cancel context.CancelFunc

	// These are guarded by the batcher's mutex until the batch has started.
	callers int
	started bool
	gone    []int // the inputs whose callers gave up before then

	inputs  []In
	outputs []Out
	err     error
	done    chan struct{}
}

// Do adds the input to the key's next batch and waits for its output, until ctx ends.
// If ctx has already ended, it does nothing. If it ends once the batch has started, Run has the input all the same.
func (b *Batcher[K, In, Out]) Do(ctx context.Context, key K, input In) (out Out, err error) {
	if err := ctx.Err(); err != nil {
		return out, err
	}
	joined, index := b.join(ctx, key, input)
	select {
	case <-joined.done:
		if joined.err != nil {
			return out, joined.err
		}
		return joined.outputs[index], nil
	case <-ctx.Done():
		b.mu.Lock()
		defer b.mu.Unlock()
		b.leave(key, joined, index)
		return out, ctx.Err()
	}
}

// leave lets go of an input that is still waiting, so that callers who hang up cannot fill the memory behind a stalled batch.
func (b *Batcher[K, In, Out]) leave(key K, joined *batch[In, Out], index int) {
	if !joined.started {
		joined.inputs[index], joined.gone = *new(In), append(joined.gone, index)
	}
	if joined.callers--; joined.callers > 0 {
		return
	}
	joined.cancel()
	if !joined.started {
		b.queues[key] = slices.DeleteFunc(b.queues[key], func(queued *batch[In, Out]) bool { return queued == joined })
	}
}

func (b *Batcher[K, In, Out]) join(ctx context.Context, key K, input In) (next *batch[In, Out], index int) {
	b.mu.Lock()
	defer b.mu.Unlock()

	queue, hasWorker := b.queues[key]
	if len(queue) > 0 {
		next = queue[len(queue)-1]
	}
	if next == nil || len(next.inputs) >= b.MaxSize {
		next = &batch[In, Out]{done: make(chan struct{})}
		next.ctx, next.cancel = context.WithCancel(context.WithoutCancel(ctx)) //nolint:gosec // run cancels it.
		if b.queues == nil {
			b.queues = map[K][]*batch[In, Out]{}
		}
		b.queues[key] = append(queue, next)
	}
	next.inputs = append(next.inputs, input)
	next.callers++
	if !hasWorker {
		go b.work(key)
	}
	return next, len(next.inputs) - 1
}

// work runs the key's batches one after another, until none is queued or a new worker has taken over.
func (b *Batcher[K, In, Out]) work(key K) {
	for next := b.dequeue(key); next != nil; next = b.dequeue(key) {
		if b.StallAfter == 0 {
			b.run(key, next)
			continue
		}
		takeOver := time.AfterFunc(b.StallAfter, func() { b.work(key) })
		b.run(key, next)
		if !takeOver.Stop() {
			return
		}
	}
}

func (b *Batcher[K, In, Out]) dequeue(key K) *batch[In, Out] {
	runtime.Gosched() // Lets calls join that are only waiting for a processor. With none, this costs nothing.
	b.mu.Lock()
	defer b.mu.Unlock()
	queue := b.queues[key]
	if len(queue) == 0 {
		delete(b.queues, key)
		return nil
	}
	next := queue[0]
	next.started, queue[0], b.queues[key] = true, nil, queue[1:]
	return next
}

func (b *Batcher[K, In, Out]) run(key K, current *batch[In, Out]) {
	defer close(current.done)
	defer current.cancel()
	defer func() {
		// No request's own recovery covers this goroutine.
		if cause := recover(); cause != nil {
			current.err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	slices.Sort(current.gone)
	for _, index := range slices.Backward(current.gone) {
		current.inputs = slices.Delete(current.inputs, index, index+1)
	}
	if current.outputs, current.err = b.Run(current.ctx, key, current.inputs); current.err == nil {
		for _, index := range current.gone {
			current.outputs = slices.Insert(current.outputs, index, *new(Out))
		}
	}
}
