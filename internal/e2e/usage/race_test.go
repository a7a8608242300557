//go:build long

package usage_test

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/access"
	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/fault"
	"workspaced/internal/usage/ledger"
)

// holdLock keeps every write to the workspace waiting until release is called.
func (s *scene) holdLock() (release func()) {
	tx, err := s.DB.Pool.Begin(s.t.Context())
	require.NoError(s.t, err)
	release = func() { _ = tx.Rollback(s.t.Context()) }
	s.t.Cleanup(release)
	_, err = tx.Exec(s.t.Context(), `SELECT FROM workspaces WHERE id = $1 FOR UPDATE`, s.id)
	require.NoError(s.t, err)
	return release
}

// queueUp starts a request, and returns once it is next in line for the lock.
func (s *scene) queueUp(request func() *harness.Response) <-chan *harness.Response {
	waiting := func() int {
		return s.DB.Int(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`)
	}
	before, answer := waiting(), make(chan *harness.Response, 1)
	go func() { answer <- request() }()
	harness.Eventually(s.t, "the request to wait for the lock", func() bool { return waiting() > before })
	return answer
}

func TestSameBatchSentAtOnceCountsOnce(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	callers := []*harness.Client{s.service, s.Replica().Service()}

	var recorded, duplicates int64
	for _, response := range harness.Concurrently(10, func(i int) *harness.Response { return s.record(callers[i%2], keyed(100)...) }) {
		got := receipt(response)
		recorded, duplicates = recorded+got[0], duplicates+got[1]
	}
	assert.Equal(t, [2]int64{100, 900}, [2]int64{recorded, duplicates})
	assert.Equal(t, 100, s.rows("usage_events"))
	s.assertBooksAgree()
}

func TestConsumeNeverOversellsAcrossReplicas(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	token := s.owner.CreateToken(s.id, "")
	replica := s.Replica()
	callers := []*harness.Client{s.service, replica.Service(), token.Client, token.On(replica.Endpoint)}
	s.record(s.service, execution(50)).Must()
	events := keyed(200)
	consumeAll := func() []*harness.Response {
		return harness.Concurrently(200, func(i int) *harness.Response { return s.consume(callers[i%4], events[i]) })
	}

	first := consumeAll()
	require.Equal(t, map[string]int{"": 50, "QUOTA_EXCEEDED": 150}, harness.CountCodes(first))
	remainders := map[int64]bool{}
	for i, retry := range consumeAll() {
		assert.Equal(t, first[i].Code(), retry.Code())
		if retry.OK() {
			assert.True(t, retry.Get("consumeUsage.duplicate").Bool())
			remainders[first[i].Get("consumeUsage.quota.remaining").Int()] = true
		}
	}
	assert.Len(t, remainders, 50, "each admitted call sees its own place in the count")
	assert.EqualValues(t, 100, s.quota().Get("used").Int())
	s.assertBooksAgree()
}

func TestUsageStartedBeforeARemovalDoesNotOutliveIt(t *testing.T) {
	t.Parallel()
	for name, code := range map[string]string{"user": "NOT_FOUND", "token": "UNAUTHENTICATED"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newScene(t)
			member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
			caller := member.Client
			if name == "token" {
				caller = member.CreateToken(s.id, "").Client
			}

			release := s.holdLock()
			removal := s.queueUp(func() *harness.Response {
				return s.owner.Do(`mutation($input: RemoveMemberInput!) { removeMember(input: $input) { deletedId } }`,
					vars{"input": vars{"workspaceId": s.id, "membershipId": member.MembershipID}})
			})
			recording := s.queueUp(func() *harness.Response { return s.record(caller, execution(1)) })
			release()

			(<-removal).Must()
			(<-recording).RequireCode(code)
			assert.Zero(t, s.rows("usage_events"))
		})
	}
}

func TestUserWhoIsSuspendedWhileWaitingRecordsNothing(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")

	release := s.holdLock()
	suspension := s.queueUp(func() *harness.Response {
		return s.Operator().Do(`mutation($id: ID!) { suspendUser(input: {userId: $id}) { user { id } } }`, vars{"id": member.UserID()})
	})
	recording := s.queueUp(func() *harness.Response { return s.record(member.Client, execution(1)) })
	release()

	(<-suspension).Must()
	assert.Contains(t, (<-recording).Errors()[0].Message, "suspended")
	assert.Zero(t, s.rows("usage_events"))
}

func TestTokenThatExpiresWhileWaitingRecordsNothing(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	secret := s.owner.Must(`mutation($input: CreateAccessTokenInput!) { createAccessToken(input: $input) { secret } }`,
		vars{"input": vars{"workspaceId": s.id, "name": "Brief", "expiresAt": at(today).Add(time.Hour)}}).Get("createAccessToken.secret").String()

	release := s.holdLock()
	consuming := s.queueUp(func() *harness.Response { return s.consume(s.Bearer(secret), execution(1)) })
	s.Clock.Advance(time.Hour)
	release()

	(<-consuming).RequireCode("UNAUTHENTICATED")
	assert.Zero(t, s.rows("usage_events"))
}

func TestUsageRacingADeletionLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	replica := s.Replica()

	release := s.holdLock()
	before := s.queueUp(func() *harness.Response { return s.record(s.service, execution(1)) })
	deletion := s.queueUp(s.deleteWorkspace)
	after := s.queueUp(func() *harness.Response { return s.record(replica.Service(), execution(1)) })
	release()

	(<-before).Must()
	(<-deletion).Must()
	(<-after).RequireCode("NOT_FOUND")
	harness.Eventually(t, "the purge", func() bool { return s.rows("usage_events")+s.rows("usage_rollups")+s.rows("usage_counters") == 0 })
}

func TestCallsShareACommitButNotTheirRefusals(t *testing.T) {
	t.Parallel()
	var clockReadings atomic.Int64
	s := newScene(t, func(c *app.Config) {
		now := c.Now
		c.Now = func() time.Time { clockReadings.Add(1); return now() }
	})
	service, stranger := access.Service(), access.User("auth0|stranger")
	id := uuid.MustParse(s.id)
	const rounds = 10

	// Each call reads the clock just before it joins the queue.
	release, before := s.holdLock(), clockReadings.Load()
	results := make(chan []error)
	go func() {
		results <- harness.Concurrently(4*rounds, func(i int) (err error) {
			event := ledger.EventInput{EventType: "execution", Quantity: 1, IdempotencyKey: new(fmt.Sprint("key-", i/4))}
			switch i % 4 {
			case 0:
				_, err = s.App.Usage.Record(t.Context(), service, id, []ledger.EventInput{event})
			case 1:
				_, err = s.App.Usage.Record(t.Context(), stranger, id, []ledger.EventInput{event})
			case 2:
				_, err = s.App.Usage.Record(t.Context(), service, id, []ledger.EventInput{event, {EventType: "x", Quantity: 1, UserID: &stranger.UserID}})
			default:
				_, err = s.App.Usage.Consume(t.Context(), service, id, ledger.EventInput{EventType: "execution", Quantity: 101})
			}
			return err
		})
	}()
	harness.Eventually(t, "every call to arrive", func() bool { return clockReadings.Load() >= before+4*rounds })
	release()

	for i, err := range <-results {
		if code := []fault.Code{"", fault.CodeNotFound, fault.CodeBadUserInput, fault.CodeQuotaExceeded}[i%4]; code == "" {
			require.NoError(t, err)
		} else {
			assert.True(t, fault.Is(err, code), "want %s, got %v", code, err)
		}
	}
	assert.Equal(t, rounds, s.rows("usage_events"))
	assert.Less(t, s.DB.Int(`SELECT count(DISTINCT xmin::text) FROM usage_events`), rounds, "commits")
	s.assertBooksAgree()
}

func TestReportAgreesWithItselfWhileEventsArrive(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	const writers = 2
	var done atomic.Bool
	harness.Concurrently(writers+1, func(i int) bool {
		for i < writers && !done.Load() {
			assert.Empty(t, s.record(s.service, execution(3)).Code())
		}
		for n := 0; i == writers && n < 30; n++ {
			report := s.ask(`usage(from: "2025-03-01T00:00:00Z", to: "2025-04-01T00:00:00Z") {
				events days: series { events } months: series(interval: MONTH) { quantity }
			}`)
			assert.Empty(t, report.Code())
			events := report.Get("workspace.usage.events").Int()
			assert.Equal(t, events, report.Get("workspace.usage.days.0.events").Int())
			assert.Equal(t, 3*events, report.Get("workspace.usage.months.0.quantity").Int())
		}
		return done.Swap(true)
	})
}
