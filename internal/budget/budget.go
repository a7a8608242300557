// Package budget divides a replica's memory among its connections and the requests in flight, so that no caller can exhaust it.
//
// A request reserves the memory for each step before it takes that step, through its Claim. It waits if the replica or
// its caller's share is full, and is refused if it cannot wait. The Listener does the same job for connections, whose
// callers are not yet known.
package budget

import (
	"context"
	"sync"
	"time"

	"workspaced/internal/access"
)

const (
	kib = 1 << 10
	mib = 1 << 20

	// DefaultMiB is the memory of the replica that the sizes in this package are for. They grow in proportion to it.
	DefaultMiB = 512
)

// Use is what memory is reserved for. A request reserves in the order of these constants, so no two can wait for each other.
type Use int

// The uses.
const (
	Requests    Use = iota // a request's connection, headers and goroutine, also while it waits for the rest
	Bodies                 // as they arrive
	Values                 // decoded JSON, and what resolvers make of it
	Documents              // parsed queries
	Answers                // rows, and the fields that are built of them
	Stacks                 // of fields that are suspended for a dataloader
	Compressors            // gzip's tables
	useCount
)

// sizeClass is one pool of a use. Small and large allotments have separate pools, so the small never wait for the large.
type sizeClass struct {
	upTo      int64 // the largest allotment; 0 in a use's last class
	capacity  int64
	anonymous int64   // the capacity of a pool apart, which all callers without a credential share
	userShare float64 // see pool.withinShare
	perUser   int     // the most allotments that one user has at once; 0 is any number
}

var sizeClasses = [useCount][]sizeClass{
	Requests: {{capacity: 96 * mib, anonymous: 16 * mib, userShare: 1}},
	Bodies:   {{capacity: 12 * mib, anonymous: 4 * mib, userShare: 0.5}},
	Values: {
		{upTo: 256 * kib, capacity: 8 * mib, anonymous: 1 * mib, userShare: 0.5},
		{capacity: 20 * mib, anonymous: 2 * mib, userShare: 0.5},
	},
	Documents: {{capacity: 20 * mib, anonymous: 6 * mib, userShare: 0.5}},
	Answers: {
		{upTo: 4 * mib, capacity: 32 * mib, anonymous: 4 * mib, userShare: 0.5},
		// Building a large answer keeps a processor busy, so their number counts too.
		{capacity: 136 * mib, anonymous: 4 * mib, userShare: 0.5, perUser: 3},
	},
	Stacks:      {{capacity: 80 * mib, anonymous: 1 * mib, userShare: 4}},
	Compressors: {{capacity: 8 * mib, anonymous: 2 * mib, userShare: 1}},
}

// Budget is the memory for one replica's requests. It is safe for concurrent use.
type Budget struct {
	maxWait       time.Duration // from a request's start, so that it has time left to run
	transferGrace time.Duration // before a slow upload or download must make way for a request that waits

	mu                  sync.Mutex
	identified, unknown [useCount][]*pool // by whether the caller has a credential
	transfers           map[*Claim]struct{}
}

// New returns the budget of a replica that may use so much memory. Less than DefaultMiB counts as that.
func New(memoryMiB int) *Budget {
	b := &Budget{maxWait: 7 * time.Second, transferGrace: 2 * time.Second, transfers: map[*Claim]struct{}{}}
	for use, classes := range sizeClasses {
		for _, class := range classes {
			b.identified[use] = append(b.identified[use], newPool(class, scaled(class.capacity, memoryMiB)))
			b.unknown[use] = append(b.unknown[use], newPool(class, scaled(class.anonymous, memoryMiB)))
		}
	}
	return b
}

func scaled(bytes int64, memoryMiB int) int64 {
	return bytes / DefaultMiB * int64(max(memoryMiB, DefaultMiB))
}

// Claim returns the claim of a request that began at start. It has reserved nothing yet, and must be closed.
func (b *Budget) Claim(ctx context.Context, caller access.Caller, start time.Time) *Claim {
	return &Claim{budget: b, ctx: ctx, holder: holderOf(caller), start: start}
}

func (b *Budget) poolFor(h holder, use Use, bytes int64) *pool {
	pools := b.identified[use]
	if h.kind == anonymous {
		pools = b.unknown[use]
	}
	for bytes > pools[0].upTo && len(pools) > 1 {
		pools = pools[1:]
	}
	return pools[0]
}

// holder is who has a share: a user with all their tokens, the service keys, the operator keys, or all without a credential.
type holder struct {
	kind   holderKind
	userID string
}

type holderKind int

const (
	anonymous holderKind = iota
	user
	service
	operator // apart from service, so that an overloaded backend does not lock the operator out
)

func holderOf(caller access.Caller) holder {
	switch {
	case caller.May(access.Operate):
		return holder{kind: operator}
	case caller.May(access.SkipRateLimit):
		return holder{kind: service}
	case caller.May(access.UseAPI):
		return holder{kind: user, userID: caller.UserID}
	default:
		return holder{kind: anonymous}
	}
}
