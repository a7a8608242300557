package usage_test

import (
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func (s *scene) release(caller *harness.Client, id string) *harness.Response {
	return s.mutate(caller, "releaseReservation", "reservation { status quantity }", vars{"reservationId": id})
}

func (s *scene) openReservations() []string {
	s.t.Helper()
	return texts(s.read(`reservations(first: 100) { nodes { id } }`).Get("reservations.nodes.#.id"))
}

func TestRetryTellsAnOpenReservationFromOneThatIsOver(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	reserve := func(key string) (id, status string) {
		it := s.mutate(s.owner, "reserveUsage", "reservationId status", vars{"event": execution(10, "idempotencyKey", key)}).Must().Get("it")
		return it.Get("reservationId").String(), it.Get("status").String()
	}
	for want, end := range map[string]func(id string){
		"OPEN":     func(string) {},
		"SETTLED":  func(id string) { s.settle(s.owner, id, 0).Must() },
		"RELEASED": func(id string) { s.release(s.owner, id).Must() },
		"EXPIRED":  func(string) { s.Clock.Advance(time.Hour) },
	} {
		id, status := reserve(want)
		require.Equal(t, "OPEN", status)
		end(id)
		_, status = reserve(want)
		assert.Equal(t, want, status)
		if want != "OPEN" {
			assert.Equal(t, want, s.release(s.owner, id).Must().Get("it.reservation.status").String(), "releasing changes only an open one")
		}
	}
}

func TestAdminReleasesAMembersReservationAndAServiceKeyAny(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	token := member.CreateToken(s.id, "")
	own := s.hold(token.Client, 60, "ttlSeconds", 60)
	backends := s.reserve(s.service, execution(30, "idempotencyKey", "job", "userId", member.UserID())).Must().Get("it.reservationId").String()

	const fields = `nodes { id quantity status sentByService accessTokenId user { email } } pageInfo { endCursor hasNextPage }`
	first := s.read(`reservations(first: 1) { ` + fields + ` }`).Get("reservations")
	assert.JSONEq(t, `[{"id": "`+own+`", "quantity": 60, "status": "OPEN", "sentByService": false, "accessTokenId": "`+token.ID+`", "user": {"email": "member@example.com"}}]`,
		first.Get("nodes").Raw)
	second := s.read(`reservations(after: ` + first.Get("pageInfo.endCursor").Raw + `) { ` + fields + ` }`).Get("reservations")
	assert.Equal(t, `[true,["`+backends+`"],[true],false]`, `[`+first.Get("pageInfo.hasNextPage").Raw+`,`+second.Get("[nodes.#.id,nodes.#.sentByService,pageInfo.hasNextPage]").Raw[1:])

	s.release(s.owner, backends).RequireCode("FORBIDDEN")
	s.release(s.owner, uuid.NewString()).RequireCode("NOT_FOUND")
	s.anotherWorkspace().release(s.owner, own).RequireCode("NOT_FOUND")
	for range 2 {
		assert.JSONEq(t, `{"status": "RELEASED", "quantity": 60}`, s.release(s.owner, own).Must().Get("it.reservation").Raw)
	}
	s.assertBalance(balance{remaining: 70, reserved: 30})
	assert.Len(t, s.read(`auditEvents(action: "reservation.released") { nodes { id } }`).Get("auditEvents.nodes").Array(), 1)
	s.release(s.service, backends).Must()
	assert.Empty(t, s.openReservations())

	s.settle(member.Client, own, 5).Must()
	s.settle(s.service, backends, 7).Must()
	s.assertBalance(balance{used: 12, remaining: 88})
}

func TestEndOfAccessReleasesWhatTheMemberSent(t *testing.T) {
	t.Parallel()
	asOperator := func(mutation, selection string) func(*scene, harness.Member) {
		return func(s *scene, member harness.Member) {
			s.Operator().Must(`mutation($id: ID!) { `+mutation+`(input: {userId: $id}) { `+selection+` } }`, vars{"id": member.UserID()})
		}
	}
	for name, end := range map[string]func(*scene, harness.Member){
		"removal": func(s *scene, member harness.Member) { s.owner.RemoveMember(s.id, member.MembershipID) },
		"leaving": func(s *scene, member harness.Member) {
			member.Must(`mutation($id: ID!) { leaveWorkspace(input: {workspaceId: $id}) { deletedId } }`, vars{"id": s.id})
		},
		"suspension": asOperator("suspendUser", "__typename"),
		"erasure":    asOperator("eraseUser", "__typename"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newScene(t)
			member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
			s.hold(member.Client, 50, "ttlSeconds", 86400)
			s.hold(member.CreateToken(s.id, "").Client, 40, "ttlSeconds", 86400)
			kept := []string{
				s.hold(s.owner, 4),
				s.reserve(s.service, execution(6, "idempotencyKey", "job", "userId", member.UserID())).Must().Get("it.reservationId").String(),
			}
			end(s, member)
			s.assertBalance(balance{remaining: 90, reserved: 10})
			assert.Equal(t, kept, s.openReservations())
		})
	}
}

func TestRemovalLeavesAGreatManyReservationsToAJob(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	id := s.hold(member.Client, 1)
	s.DB.Exec(`
		INSERT INTO usage_reservations (workspace_id, id, quantity, expires_at, settle_before, event_type, user_id, sender_id, idempotency_key)
		SELECT workspace_id, gen_random_uuid(), 1, expires_at, settle_before, 'type-' || i, user_id, sender_id, i FROM usage_reservations, generate_series(1, 2500) AS i`)

	assert.Less(t, len(s.Statements(func() { s.owner.RemoveMember(s.id, member.MembershipID) })), 150)
	harness.Eventually(t, "the job", func() bool { return len(s.openReservations()) == 0 })

	back := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	assert.False(t, s.settle(back.Client, id, 3).Must().Get("it.duplicate").Bool(), "a sender who has access again can settle")
}

func TestCreditThatExpiresMeanwhileStillPaysForItsReservation(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.consume(s.owner, execution(100)).Must()
	s.grant(5, "expiresAt", at(today).Add(time.Minute))
	s.Clock.Advance(2 * time.Minute)
	s.grant(60, "expiresAt", at(today).Add(10*time.Minute))
	id := s.hold(s.service, 50, "ttlSeconds", 3600)
	s.grant(30)
	s.Clock.Advance(20 * time.Minute)

	s.settle(s.service, id, 58).Must()
	s.assertBalance(balance{used: 158, remaining: 22, credits: 22})
	assert.Equal(t, []string{"5", "10", "22"}, s.DB.Strings(`SELECT remaining::text FROM credits ORDER BY created_at`), "no more than was reserved, and none that had expired before")
}

func TestAllowanceThatAReservationWasAdmittedOnPaysOnce(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.Clock.Set(at("2025-03-31T23:00:00Z"))
	s.grant(500)
	s.consume(s.owner, execution(40)).Must()
	first, second := s.hold(s.service, 60, "ttlSeconds", 7200), s.hold(s.service, 60, "ttlSeconds", 7200)
	s.Clock.Set(at("2025-04-01T00:30:00Z"))
	s.override(executionLimit(10)).Must()

	s.settle(s.service, first, 60).Must()
	assert.Equal(t, "[500]", s.leftOfCredits(), "April's 10, and 50 of what March had left")
	s.settle(s.service, second, 60).Must()
	assert.Equal(t, "[450]", s.leftOfCredits(), "March had only 10 more")
	s.assertBooksAgree()
}
