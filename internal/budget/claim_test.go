package budget

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/access"
	"workspaced/internal/fault"
)

// These tests run on synctest's clock, so they wait for nothing.

// request is a claim that reserves in the background.
type request struct {
	*Claim
	hangUp func()
	done   chan struct{}
	err    error
}

func reserve(t *testing.T, b *Budget, caller access.Caller, use Use, bytes int64) *request {
	ctx, cancel := context.WithCancel(t.Context())
	r := &request{Claim: b.Claim(ctx, caller, time.Now()), hangUp: cancel, done: make(chan struct{})}
	go func() {
		defer close(r.done)
		r.err = r.Reserve(use, bytes)
	}()
	synctest.Wait()
	return r
}

func (r *request) waits() bool {
	synctest.Wait()
	select {
	case <-r.done:
		return false
	default:
		return true
	}
}

func (r *request) granted() bool { return !r.waits() && r.err == nil }

func (r *request) refusal() error {
	<-r.done
	return r.err
}

// fill reserves until a request has to wait, and returns those before it.
func fill(t *testing.T, b *Budget, caller func() access.Caller, use Use, bytes int64) (granted []*request, waiting *request) {
	for {
		r := reserve(t, b, caller(), use, bytes)
		if !r.granted() {
			return granted, r
		}
		granted = append(granted, r)
	}
}

func as(caller access.Caller) func() access.Caller { return func() access.Caller { return caller } }

func stranger() access.Caller { return access.User(uuid.NewString()) }

func TestShareOfEachKindOfCaller(t *testing.T) {
	anyToken := func() access.Caller {
		return access.Token(access.Grant{UserID: "a", TokenID: uuid.New(), WorkspaceID: uuid.New()})
	}
	for name, test := range map[string]struct {
		caller    func() access.Caller
		memoryMiB int
		want      int // of the 32 MiB for small answers
		code      fault.Code
	}{
		"a user":                 {as(access.User("a")), 0, 10, fault.CodeRateLimited},
		"a user's many tokens":   {anyToken, 0, 10, fault.CodeRateLimited},
		"a user, larger replica": {as(access.User("a")), 2048, 42, fault.CodeRateLimited},
		"the service key":        {as(access.Service()), 0, 24, fault.CodeUnavailable},
		"no credential":          {as(access.Caller{}), 0, 4, fault.CodeRateLimited},
	} {
		synctest.Test(t, func(t *testing.T) {
			b := New(test.memoryMiB)
			granted, waiting := fill(t, b, test.caller, Answers, mib)
			assert.Len(t, granted, test.want, name)
			assert.True(t, reserve(t, b, stranger(), Answers, mib).granted(), name)
			assert.True(t, reserve(t, b, access.Operator(), Answers, mib).granted(), name)
			assert.True(t, fault.Is(waiting.refusal(), test.code), name)
		})
	}
}

func TestCallersWithoutACredentialTakeNoRoomFromOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(0)
		fill(t, b, as(access.Caller{}), Bodies, mib)
		granted, waiting := fill(t, b, stranger, Bodies, mib)
		assert.Len(t, granted, 12, "the whole pool")
		assert.True(t, fault.Is(waiting.refusal(), fault.CodeUnavailable))
	})
}

func TestTenUsersTogetherLeaveRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(0)
		for i := range 10 {
			_, refused := fill(t, b, as(access.User(fmt.Sprint(i))), Requests, 64*kib)
			assert.False(t, refused.waits(), "a request that has no place cannot wait")
		}
		assert.True(t, reserve(t, b, stranger(), Requests, 64*kib).granted())
	})
}

func TestUsersTakeTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(0)
		var own []*request
		for range 40 {
			own = append(own, reserve(t, b, access.User("a"), Answers, 100*mib))
		}
		assert.True(t, reserve(t, b, stranger(), Answers, 30*mib).granted(), "what fits beside it does not wait")
		assert.True(t, reserve(t, b, access.User("a"), Answers, mib).granted(), "nor do the user's own small requests")
		other := reserve(t, b, stranger(), Answers, 100*mib)

		own[0].Close()
		own[1].Close()
		assert.True(t, other.granted())
		assert.True(t, own[2].waits())
	})
}

func TestUserBuildsOnlyThreeLargeAnswersAtOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		granted, _ := fill(t, New(0), as(access.User("a")), Answers, 5*mib)
		assert.Len(t, granted, 3)
	})
}

func TestSmallerRequestsCannotStarveALargeOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(0)
		earlier := reserve(t, b, stranger(), Answers, 50*mib)
		large := reserve(t, b, stranger(), Answers, 100*mib)
		later, _ := fill(t, b, stranger, Answers, 10*mib)
		assert.Len(t, later, 3, "only those that fit beside the large one")
		earlier.Close()
		assert.True(t, large.granted())
	})
}

func TestCallerWhoHangsUpLeavesTheQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(0)
		running := reserve(t, b, access.User("a"), Answers, 100*mib)
		gone, next := reserve(t, b, access.User("a"), Answers, 100*mib), reserve(t, b, access.User("a"), Answers, 100*mib)
		gone.hangUp()
		require.ErrorIs(t, gone.refusal(), context.Canceled)
		running.Close()
		assert.True(t, next.granted())
	})
}

func TestSlowTransferMakesWayOnlyForAnotherCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := New(0)
		slow, interrupted, ended := reserve(t, b, access.User("a"), Answers, 100*mib), make(chan struct{}), make(chan error, 1)
		require.True(t, slow.granted())
		go func() {
			defer slow.Close()
			ended <- slow.Transfer(func() { <-interrupted }, func() { close(interrupted) })
		}()

		require.Error(t, reserve(t, b, access.User("a"), Answers, 100*mib).refusal())
		assert.Empty(t, ended)
		require.NoError(t, reserve(t, b, stranger(), Answers, 100*mib).refusal())
		require.Error(t, <-ended)
	})
}

func TestPoolKeepsItsBoundAndLosesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	p := newPool(sizeClass{userShare: 0.5, perUser: 3}, 1000)
	var open []*allotment
	releaseAny := func() {
		at := random.IntN(len(open))
		p.release(open[at])
		open = append(open[:at], open[at+1:]...)
	}
	for range 20_000 {
		switch step := random.IntN(10); {
		case step < 4 && len(open) < 40 || len(open) == 0:
			open = append(open, new(allotment))
			p.request(open[len(open)-1], holder{kind: holderKind(1 + random.IntN(2)), userID: fmt.Sprint(random.IntN(4))}, 1+random.Int64N(1<<random.IntN(12)))
		case step == 4 && open[0].granted:
			p.tryGrow(open[0], random.Int64N(100))
		case step == 5 && open[0].granted:
			p.shrink(open[0], random.Int64N(100))
		default:
			releaseAny()
		}
		var held int64
		granted := 0
		for _, r := range open {
			if r.granted {
				held, granted = held+r.bytes, granted+1
			}
		}
		require.Equal(t, held, p.used)
		require.LessOrEqual(t, p.used, p.size)
		require.Equal(t, len(open) == 0, granted == 0, "nothing may wait for an empty pool")
	}
	for len(open) > 0 {
		releaseAny()
	}
	assert.Empty(t, p.accounts)
	assert.Empty(t, p.waiting)
}
