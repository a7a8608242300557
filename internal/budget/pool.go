package budget

import "slices"

// keyShare is userShare for a key, which speaks for a whole product: alone, it may fill three quarters of a pool.
const keyShare = 3

// pool is memory that holders share. The Budget's mutex guards it.
type pool struct {
	sizeClass
	size, used int64
	accounts   map[holder]*account // of those who hold or wait
	waiting    []*account          // in the order in which they are served
}

// account is one holder's part of a pool.
type account struct {
	holder     holder
	bytes      int64
	allotments int
	queue      []*allotment // oldest first
}

// allotment is memory that a request has, or waits for.
type allotment struct {
	pool    *pool
	account *account
	bytes   int64
	granted bool
	ready   chan struct{} // closed when it is granted, if it had to wait

	overtook    *allotment // that was first in line when this one was granted
	overtakenBy int64      // the bytes of allotments that overtook this one, and are still held
}

func newPool(class sizeClass, size int64) *pool {
	return &pool{sizeClass: class, size: size, accounts: map[holder]*account{}}
}

// request grants an allotment if it can, and otherwise queues it. One that is larger than the pool gets all of it.
func (p *pool) request(r *allotment, h holder, bytes int64) {
	a := p.accounts[h]
	if a == nil {
		a = &account{holder: h}
		p.accounts[h] = a
	}
	*r = allotment{pool: p, account: a, bytes: min(bytes, p.size)}
	if len(a.queue) == 0 {
		if p.tryGrant(r, p.firstInLine()) {
			return
		}
		p.waiting = append(p.waiting, a)
	}
	r.ready = make(chan struct{})
	a.queue = append(a.queue, r)
}

// firstInLine is the next allotment whose holder has nothing, so that only a lack of room holds it back.
func (p *pool) firstInLine() *allotment {
	for _, a := range p.waiting {
		if a.allotments == 0 {
			return a.queue[0]
		}
	}
	return nil
}

// tryGrant lets an allotment overtake the first in line, but only into room which that one will not need.
// So a small request does not wait behind a large one, and a stream of small ones cannot starve it.
func (p *pool) tryGrant(r, first *allotment) bool {
	if p.used+r.bytes > p.size || !p.withinShare(r.account, r.bytes, 1) {
		return false
	}
	if first != nil && first != r {
		if first.overtakenBy+r.bytes+first.bytes > p.size {
			return false
		}
		r.overtook = first
	}
	r.granted = true
	r.account.allotments++
	p.add(r, r.bytes)
	return true
}

// withinShare holds an account to a multiple of the room that would stay free. A user whose share is 0.5 gets a third of
// an empty pool, and less as others fill it, so a few accounts together cannot take it all. A first allotment is exempt.
func (p *pool) withinShare(a *account, moreBytes int64, moreAllotments int) bool {
	share := p.userShare
	switch {
	case a.allotments == 0 || a.holder.kind == anonymous:
		return true
	case a.holder.kind != user:
		share = keyShare
	case p.perUser > 0 && a.allotments+moreAllotments > p.perUser:
		return false
	}
	return float64(a.bytes+moreBytes) <= share*float64(p.size-p.used-moreBytes)
}

func (p *pool) add(r *allotment, bytes int64) {
	p.used += bytes
	r.account.bytes += bytes
	if r.overtook != nil {
		r.overtook.overtakenBy += bytes
	}
}

// tryGrow adds to a granted allotment.
func (p *pool) tryGrow(r *allotment, bytes int64) bool {
	if p.used+bytes > p.size || !p.withinShare(r.account, bytes, 0) {
		return false
	}
	r.bytes += bytes
	p.add(r, bytes)
	return true
}

// shrink frees all of a granted allotment above so many bytes.
func (p *pool) shrink(r *allotment, bytes int64) {
	if bytes < r.bytes {
		p.add(r, bytes-r.bytes)
		r.bytes = bytes
		p.serve()
	}
}

// release frees an allotment, or takes it out of the queue.
func (p *pool) release(r *allotment) {
	a := r.account
	if r.granted {
		a.allotments--
		p.add(r, -r.bytes)
		r.overtook = nil // or each would keep all the earlier ones from the garbage collector
	} else if a.queue = slices.DeleteFunc(a.queue, func(queued *allotment) bool { return queued == r }); len(a.queue) == 0 {
		p.waiting = slices.DeleteFunc(p.waiting, func(waiting *account) bool { return waiting == a })
	}
	if a.allotments == 0 && len(a.queue) == 0 {
		delete(p.accounts, a.holder)
	}
	p.serve()
}

// serve grants what now fits. Accounts take turns, however many allotments each has queued.
func (p *pool) serve() {
	first := p.firstInLine()
	for at := 0; at < len(p.waiting); {
		a := p.waiting[at]
		if !p.tryGrant(a.queue[0], first) {
			at++
			continue
		}
		close(a.queue[0].ready)
		a.queue, p.waiting = slices.Delete(a.queue, 0, 1), slices.Delete(p.waiting, at, at+1)
		if len(a.queue) > 0 {
			p.waiting = append(p.waiting, a)
		}
		if next := p.firstInLine(); next != first {
			first, at = next, 0 // Those that could not overtake the last may overtake this one.
		}
	}
}
