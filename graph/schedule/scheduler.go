// Package schedule decides when an operation's fields are resolved, so that dataloaders get whole batches without a timer.
//
// It works like JavaScript's event loop, for which dataloaders were designed. Fields are resolved one at a time, in order.
// One that needs a loader is suspended, and the next goes on. When all have finished or are suspended, the loaders send
// their batches, and the suspended fields resume. Nothing of one operation runs in parallel, so none of it needs a lock.
package schedule

import (
	"context"
	"iter"
	"slices"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
)

// maxSuspended bounds memory, since each suspended field keeps a stack. Beyond it, a batch is sent in parts.
const maxSuspended = 10_000

// Scheduler belongs to one operation.
type Scheduler struct {
	ctx       context.Context
	running   *coroutine // nil on the operation's own goroutine
	suspended int
	room      int // for suspended fields
	reserve   func(more int) bool
	batches   []func(context.Context)

	parsedFields map[*ast.Field]*graphql.FieldContext // of those with arguments
}

type schedulerKey struct{}

// New returns a scheduler, and the context to execute its operation in.
func New(ctx context.Context) (*Scheduler, context.Context) {
	s := &Scheduler{ctx: ctx, room: maxSuspended, parsedFields: map[*ast.Field]*graphql.FieldContext{}}
	return s, context.WithValue(ctx, schedulerKey{}, s)
}

// Ration lets so many fields be suspended at once, and more only as reserve grants them.
func (s *Scheduler) Ration(assured int, reserve func(more int) bool) {
	s.room, s.reserve = assured, reserve
}

func (s *Scheduler) hasRoom() bool {
	const step = 128
	if s.suspended >= s.room && s.room < maxSuspended && s.reserve(step) {
		s.room = min(s.room+step, maxSuspended)
	}
	return s.suspended < s.room
}

// Enqueue has send called once no field can go on without it.
func (s *Scheduler) Enqueue(send func(context.Context)) { s.batches = append(s.batches, send) }

// Wait returns when all that is enqueued has been sent. Other fields are resolved meanwhile.
func (s *Scheduler) Wait() {
	if s.running != nil {
		s.suspended++
		s.running.yield(false)
		s.suspended--
		return
	}
	batches := s.batches
	s.batches = nil
	for _, send := range batches {
		send(s.ctx)
	}
}

// each runs tasks 0 to n-1, which must not panic. They share one coroutine until a task waits, and then another takes the rest.
func (s *Scheduler) each(n int, task func(i int)) {
	if n == 1 {
		task(0)
		return
	}
	next := 0
	runTasks := func() {
		for next < n {
			next++
			task(next - 1)
		}
	}
	var waiting []*coroutine
	for next < n || len(waiting) > 0 {
		if next < n && (len(waiting) == 0 || s.hasRoom()) {
			if started := coroutineFor(runTasks); !s.runsToEnd(started) {
				waiting = append(waiting, started)
			}
			continue
		}
		s.Wait()
		waiting = slices.DeleteFunc(waiting, s.runsToEnd)
	}
}

// runsToEnd resumes a coroutine, and reports whether it finished its work rather than wait again.
func (s *Scheduler) runsToEnd(c *coroutine) bool {
	parent := s.running
	s.running = c
	finished, _ := c.resume()
	s.running = parent
	if finished {
		c.work = nil
		select {
		case idleCoroutines <- c:
		default:
			c.stop()
		}
	}
	return finished
}

type coroutine struct {
	work   func()
	yield  func(finished bool) bool
	resume func() (finished, _ bool)
	stop   func()
}

// Starting a coroutine and growing its stack costs more than most fields do, so operations reuse them.
var idleCoroutines = make(chan *coroutine, 1024)

func coroutineFor(work func()) (c *coroutine) {
	select {
	case c = <-idleCoroutines:
	default:
		c = new(coroutine)
		c.resume, c.stop = iter.Pull(func(yield func(bool) bool) {
			for c.yield = yield; c.work != nil; yield(true) {
				c.work()
			}
		})
	}
	c.work = work
	return c
}
