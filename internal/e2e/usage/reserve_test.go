package usage_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestHoldTakesRoomUntilItIsSettledAtTheTrueQuantity(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	small, large, unused := s.hold(s.owner, 30), s.hold(s.owner, 30), s.hold(s.owner, 30)
	s.assertBalance(balance{remaining: 10, reserved: 90})
	refused := s.reserve(s.owner, execution(11, "idempotencyKey", "more")).RequireCode("QUOTA_EXCEEDED")
	assert.Contains(t, refused.Message, "10 left while 90 is reserved")

	assert.JSONEq(t, `{"duplicate": false, "quota": {"used": 4, "remaining": 36, "reserved": 60}}`, s.settle(s.owner, small, 4).Must().Get("it").Raw)
	assert.False(t, s.settle(s.owner, unused, 0).Must().Get("it.duplicate").Bool())
	s.assertBalance(balance{used: 4, remaining: 66, reserved: 30})
	s.grant(50)
	s.settle(s.owner, large, 500).Must()
	s.assertBalance(balance{used: 504})

	for _, id := range []string{small, large, unused} {
		assert.True(t, s.settle(s.owner, id, 7).Must().Get("it.duplicate").Bool())
	}
	assert.Equal(t, 2, s.rows("usage_events"))
	s.assertBooksAgree()
}

func TestRetryReturnsTheSameReservation(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	event, callers := execution(100, "idempotencyKey", "job"), []*harness.Client{s.service, s.Replica().Service()}
	answers, made := map[string]bool{}, 0
	for _, response := range harness.Concurrently(8, func(i int) *harness.Response { return s.reserve(callers[i%2], event) }) {
		answers[response.Must().Get("it.[reservationId,expiresAt]").Raw] = true
		if !response.Get("it.duplicate").Bool() {
			made++
		}
	}
	assert.Len(t, answers, 1)
	assert.Equal(t, 1, made)
	s.assertBalance(balance{reserved: 100})

	retried := s.reserve(s.service, execution(1, "idempotencyKey", "job", "eventType", "export")).Must().Get("it")
	s.settle(s.service, retried.Get("reservationId").String(), 3).Must()
	assert.True(t, answers[s.reserve(s.service, event).Must().Get("it.[reservationId,expiresAt]").Raw], "also once it is settled")
	s.assertBalance(balance{used: 3, remaining: 97})
}

func TestReservationSharesItsKeyWithEvents(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	settled, overtaken, stored := execution(10, "idempotencyKey", "a"), execution(10, "idempotencyKey", "b"), execution(10, "idempotencyKey", "c")
	s.settle(s.owner, s.reserve(s.owner, settled).Must().Get("it.reservationId").String(), 1).Must()
	assert.Equal(t, [2]int64{0, 1}, receipt(s.record(s.owner, settled)))

	id := s.reserve(s.owner, overtaken).Must().Get("it.reservationId").String()
	s.record(s.owner, overtaken, stored).Must()
	assert.True(t, s.settle(s.owner, id, 5).Must().Get("it.duplicate").Bool())
	s.reserve(s.owner, stored).RequireBadInput("event.idempotencyKey")
	s.assertBalance(balance{used: 21, remaining: 79})
}

func TestExpiredHoldFreesItsRoomAndCanBeSettledForSevenDays(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	inTime, event := s.hold(s.owner, 40, "ttlSeconds", 3600), execution(40, "idempotencyKey", "late")
	late := s.reserve(s.owner, event).Must().Get("it")
	assert.WithinDuration(t, s.Clock.Now().Add(15*time.Minute), late.Get("expiresAt").Time(), time.Minute)
	s.Clock.Set(late.Get("expiresAt").Time())
	s.assertBalance(balance{remaining: 60, reserved: 40})

	s.Clock.Advance(7 * 24 * time.Hour)
	s.consume(s.owner, execution(100)).Must()
	s.settle(s.owner, late.Get("reservationId").String(), 5).RequireCode("NOT_FOUND")
	assert.JSONEq(t, `{"used": 105, "remaining": 0, "reserved": 0}`, s.settle(s.owner, inTime, 5).Must().Get("it.quota").Raw)

	s.grant(40)
	assert.False(t, s.reserve(s.owner, event).Must().Get("it.duplicate").Bool(), "the key is free again")
	s.Clock.Advance(3 * time.Hour)
	deleted, err := s.App.UsageUpkeep.PurgeReservations(t.Context())
	require.NoError(t, err)
	assert.Equal(t, 1, deleted)
	assert.Equal(t, 1, s.rows("usage_reservations"))
}

func TestHoldCountsAgainstWhicheverPeriodAndPlanIsCurrent(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.Clock.Set(at("2025-03-31T23:00:00Z"))
	s.setPlan("open")
	unlimited := s.reserve(s.owner, execution(60, "idempotencyKey", "a"), "ttlSeconds", 86400).Must().Get("it")
	assert.Equal(t, "null", unlimited.Get("quota").Raw)
	s.setPlan("free")
	s.consume(s.owner, execution(10)).Must()
	s.assertBalance(balance{used: 10, remaining: 30, reserved: 60})

	s.Clock.Set(at("2025-04-01T01:00:00Z"))
	s.assertBalance(balance{remaining: 40, reserved: 60})
	s.settle(s.owner, unlimited.Get("reservationId").String(), 25).Must()
	s.assertBalance(balance{used: 25, remaining: 75})
}

func TestOnlyItsSenderSettlesAReservation(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	token := member.CreateToken(s.id, "")
	own := s.hold(token.Client, 5)
	onBehalf := s.reserve(s.service, execution(5, "idempotencyKey", "b", "userId", member.UserID(), "accessTokenId", token.ID)).Must().Get("it.reservationId").String()

	s.settle(s.owner, own, 1).RequireCode("NOT_FOUND")
	s.settle(s.service, own, 1).RequireCode("NOT_FOUND")
	s.settle(member.Client, onBehalf, 1).RequireCode("NOT_FOUND")
	s.anotherWorkspace().settle(s.service, onBehalf, 1).RequireCode("NOT_FOUND")
	s.settle(s.service, uuid.NewString(), 1).RequireCode("NOT_FOUND")
	s.assertBalance(balance{remaining: 90, reserved: 10})

	userID := member.UserID()
	s.settle(member.Client, own, 1).Must()
	s.owner.RemoveMember(s.id, member.MembershipID)
	s.settle(s.service, onBehalf, 2).Must()
	assert.JSONEq(t, fmt.Sprintf(`[[2, %q, %q], [1, %[1]q, %[2]q]]`, userID, token.ID),
		s.read(`usageEvents { nodes { quantity user { id } accessTokenId } }`).Get("usageEvents.nodes.#.[quantity,user.id,accessTokenId]").Raw)
}

func TestBadReservationNamesItsField(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.reserve(s.owner, execution(1)).RequireBadInput("event.idempotencyKey")
	s.reserve(s.owner, execution(0, "idempotencyKey", "a")).RequireBadInput("event.quantity")
	s.reserve(s.owner, execution(1, "idempotencyKey", "a", "timestamp", today)).RequireBadInput("event.timestamp")
	s.reserve(s.service, execution(1, "idempotencyKey", "a", "userId", "stranger")).RequireBadInput("event.userId")
	for _, seconds := range []int{-1, 0, 86401} {
		s.reserve(s.owner, execution(1, "idempotencyKey", "a"), "ttlSeconds", seconds).RequireBadInput("ttlSeconds")
	}
	assert.Zero(t, s.rows("usage_reservations"))

	id := s.hold(s.owner, 1)
	s.settle(s.owner, id, -1).RequireBadInput("quantity")
	s.settle(s.owner, id, 1e12+1).RequireBadInput("quantity")
	s.settle(s.owner, "nonsense", 1).RequireBadInput("reservationId")
	s.assertBalance(balance{remaining: 99, reserved: 1})
}

func TestOpenHoldsAreCapped(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.setPlan("open")
	s.DB.Exec(`
		INSERT INTO usage_reservations (workspace_id, id, quantity, expires_at, settle_before, event_type, user_id, sender_id, idempotency_key)
		SELECT $1, gen_random_uuid(), 1, '2025-03-15Z', '2025-03-22Z', 'execution', '', '', i FROM generate_series(1, 9999) AS i`, s.id)
	last := s.hold(s.owner, 1)
	s.reserve(s.owner, execution(1, "idempotencyKey", "a")).RequireCode("QUOTA_EXCEEDED")
	s.settle(s.owner, last, 1).Must()
	s.hold(s.owner, 1)
}

func TestDeletedWorkspaceLeavesNoCreditHoldOrDraw(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.grant(50)
	s.hold(s.owner, 1)
	s.consume(s.owner, execution(120)).Must()
	rows := func() int { return s.rows("credits") + s.rows("usage_reservations") + s.rows("usage_draws") }
	require.Equal(t, 3, rows())
	s.deleteWorkspace().Must()
	harness.Eventually(t, "the purge", func() bool { return rows() == 0 })
}
