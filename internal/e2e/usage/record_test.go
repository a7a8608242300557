package usage_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestEventIsPutDownToItsSender(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	token := member.CreateToken(s.id, "")

	s.record(s.owner, execution(2, "timestamp", "2025-03-14T10:00:00.1234567+05:45", "idempotencyKey", "a")).Must()
	s.record(token.Client, vars{"eventType": "导出 📦"}).Must()
	s.record(s.service, execution(1_000_000_000_000)).Must()

	list := s.read(`usageEvents { nodes { eventType quantity idempotencyKey accessTokenId user { email } workspace { id } } }`)
	assert.JSONEq(t, fmt.Sprintf(`[
		{"eventType": "execution", "quantity": 1000000000000, "idempotencyKey": null, "accessTokenId": null, "user": null, "workspace": {"id": %[1]q}},
		{"eventType": "导出 📦", "quantity": 1, "idempotencyKey": null, "accessTokenId": %[2]q, "user": {"email": "member@example.com"}, "workspace": {"id": %[1]q}},
		{"eventType": "execution", "quantity": 2, "idempotencyKey": "a", "accessTokenId": null, "user": {"email": "owner@example.com"}, "workspace": {"id": %[1]q}}
	]`, s.id, token.ID), list.Get("usageEvents.nodes").Raw)

	times := texts(s.read(`usageEvents { nodes { timestamp } }`).Get("usageEvents.nodes.#.timestamp"))
	assert.WithinRange(t, at(times[0]), at(today), s.Clock.Now())
	assert.Equal(t, "2025-03-14T04:15:00.123456Z", times[2])
	s.assertBooksAgree()
}

func TestOneBadEventRefusesItsBatchByIndex(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	for _, bad := range []struct {
		field string
		value any
	}{
		{"eventType", ""},
		{"eventType", strings.Repeat("é", 129)},
		{"eventType", "a\x00b"},
		{"eventType", "a\nb"},
		{"idempotencyKey", ""},
		{"idempotencyKey", strings.Repeat("k", 129)},
		{"idempotencyKey", "a\tb"},
		{"quantity", 0},
		{"quantity", -1},
		{"quantity", 1_000_000_000_001},
		{"quantity", "9223372036854775808"},
		{"timestamp", "yesterday"},
		{"timestamp", at(today).Add(time.Hour)},
		{"userId", ""},
		{"userId", "a\x00b"},
		{"userId", "auth0|stranger"},
		{"userId", strings.Repeat("u", 5000)},
	} {
		batch := append(keyed(3), execution(1, bad.field, bad.value))
		refusal := s.record(s.service, batch...).RequireBadInput("events[3]." + bad.field)
		assert.Contains(t, refusal.Message, "events[3]."+bad.field)
	}
	assert.Zero(t, s.rows("usage_events"))
	assert.Equal(t, [2]int64{3, 0}, receipt(s.record(s.service, keyed(3)...)), "a refused call uses no key up")
}

func TestBatchHoldsOneToAThousandEvents(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(s.owner).RequireBadInput("events")
	s.record(s.owner, keyed(1001)...).RequireBadInput("events")
	assert.Equal(t, [2]int64{1000, 0}, receipt(s.record(s.owner, keyed(1000)...)))
	s.assertBooksAgree()
}

func TestTypesAndKeysStayText(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	for _, text := range []string{strings.Repeat("😀", 128), `'); DROP TABLE x; -- ?0 $1`, `{"a",b}\`, "NULL", " padded "} {
		event := vars{"eventType": text, "idempotencyKey": text}
		assert.Equal(t, [2]int64{1, 0}, receipt(s.record(s.owner, event)))
		assert.Equal(t, [2]int64{0, 1}, receipt(s.record(s.owner, event)))
		found := s.owner.Must(`query($id: ID!, $type: String) { workspace(id: $id) { usageEvents(eventType: $type) { nodes { idempotencyKey } } } }`,
			vars{"id": s.id, "type": text})
		assert.Equal(t, []string{text}, texts(found.Get("workspace.usageEvents.nodes.#.idempotencyKey")))
	}
}

func TestOnlyAServiceKeyBackfillsBeyond35Days(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	token := s.owner.CreateToken(s.id, "")
	after := func(d time.Duration) vars { return execution(1, "timestamp", s.Clock.Now().Add(d)) }
	const limit = 35 * 24 * time.Hour

	for _, caller := range []*harness.Client{s.owner, token.Client} {
		s.record(caller, after(5*time.Minute), after(-limit+2*time.Minute)).Must()
		s.record(caller, after(-limit-time.Second)).RequireBadInput("events[0].timestamp")
		s.record(caller, after(7*time.Minute)).RequireBadInput("events[0].timestamp")
	}
	s.record(s.service, after(-2*limit), execution(1, "timestamp", "2000-01-01T00:00:00Z")).Must()
	s.record(s.service, after(7*time.Minute)).RequireBadInput("events[0].timestamp")
	s.record(s.service, execution(1, "timestamp", "0000-06-01T00:00:00Z")).RequireBadInput("events[0].timestamp")
	for _, unset := range []string{"0001-01-01T00:00:00Z", "1970-01-01T00:00:00Z", "1999-12-31T23:59:59.999999Z", "2000-01-01T00:30:00+01:00"} {
		for _, caller := range []*harness.Client{s.service, s.owner} {
			assert.Contains(t, s.record(caller, execution(1, "timestamp", unset)).RequireBadInput("events[0].timestamp").Message, "looks unset")
		}
	}

	assert.Equal(t, []string{"2000-01-01T00:00:00Z"},
		texts(s.read(`usageEvents(to: "2001-01-01T00:00:00Z") { nodes { timestamp } }`).Get("usageEvents.nodes.#.timestamp")))
	s.assertBooksAgree()
}

func TestKeyCountsOnceWithinAndAcrossBatchesAndReplicas(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	replica := s.Replica()
	first, again := execution(5, "idempotencyKey", "a"), execution(7, "idempotencyKey", "a", "eventType", "other")

	assert.Equal(t, [2]int64{3, 1}, receipt(s.record(s.owner, first, again, execution(1), execution(1))))
	assert.Equal(t, [2]int64{1, 1}, receipt(s.record(s.owner.On(replica.Endpoint), again, execution(1, "idempotencyKey", "A"))))
	assert.True(t, s.consume(s.owner, first).Must().Get("consumeUsage.duplicate").Bool())
	assert.EqualValues(t, 8, s.quota().Get("used").Int())
	s.assertBooksAgree()
}

func TestUsedKeyIsFoundAnywhereInABatch(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	events := keyed(9)
	assert.Equal(t, [2]int64{2, 0}, receipt(s.record(s.owner, events[4], events[8])))
	assert.Equal(t, [2]int64{5, 1}, receipt(s.record(s.owner, events[:6]...)), "in the middle")
	assert.Equal(t, [2]int64{3, 1}, receipt(s.record(s.owner, append([]vars{execution(1)}, events[6:]...)...)), "last, after an event without a key")
	assert.Equal(t, [2]int64{0, 9}, receipt(s.record(s.owner, events...)))
	assert.EqualValues(t, 10, s.quota().Get("used").Int())
	s.assertBooksAgree()
}

func TestKeyIsScopedToWorkspaceAndSender(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	event := execution(1, "idempotencyKey", "job-1")
	stored, duplicate := [2]int64{1, 0}, [2]int64{0, 1}

	assert.Equal(t, stored, receipt(s.record(member.Client, event)))
	assert.Equal(t, duplicate, receipt(s.record(member.CreateToken(s.id, "").Client, event)), "a token sends as its user")
	assert.Equal(t, stored, receipt(s.record(s.owner, event)))
	assert.Equal(t, stored, receipt(s.record(s.service, execution(1, "idempotencyKey", "job-1", "userId", member.UserID()))))
	assert.Equal(t, duplicate, receipt(s.record(s.service, event)), "the service is one sender, whomever it names")
	assert.Equal(t, stored, receipt(s.anotherWorkspace().record(s.owner, event)))
}

func TestOnlyAServiceKeyRecordsForOthers(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	token := s.owner.CreateToken(s.id, "")
	for _, caller := range []*harness.Client{s.owner, token.Client} {
		for field, value := range map[string]string{"userId": s.owner.UserID(), "accessTokenId": token.ID} {
			assert.Contains(t, s.record(caller, execution(1), execution(1, field, value)).RequireCode("FORBIDDEN").Message, "events[1]."+field)
			assert.Contains(t, s.consume(caller, execution(1, field, value)).RequireCode("FORBIDDEN").Message, "event."+field)
		}
	}
	assert.Zero(t, s.rows("usage_events"))
}

func TestServiceKeyNamesOnlyTheWorkspacesOwnPeopleAndTokens(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	memberID, token := member.UserID(), member.CreateToken(s.id, "")
	foreignToken := member.CreateToken(member.CreateWorkspace("Elsewhere"), "")
	stranger := s.User("stranger@example.com").UserID()

	s.record(s.service, execution(1), execution(1, "userId", stranger)).RequireBadInput("events[1].userId")
	s.consume(s.service, execution(1, "userId", stranger)).RequireBadInput("event.userId")
	s.record(s.service, execution(1, "accessTokenId", token.ID)).RequireBadInput("events[0].userId")
	for _, wrong := range []string{"not-a-uuid", foreignToken.ID, s.owner.CreateToken(s.id, "").ID} {
		s.record(s.service, execution(1, "userId", memberID, "accessTokenId", wrong)).RequireBadInput("events[0].accessTokenId")
	}
	assert.Zero(t, s.rows("usage_events"))

	event := execution(1, "userId", memberID, "accessTokenId", token.ID)
	s.record(s.service, event).Must()
	s.owner.RemoveMember(s.id, member.MembershipID)
	s.record(s.service, event).Must()

	events := s.read(`usageEvents { nodes { accessTokenId user { email } } }`).Get("usageEvents.nodes")
	assert.Equal(t, []string{"member@example.com", "member@example.com"}, texts(events.Get("#.user.email")), "usage outlives its member")
	assert.Equal(t, []string{token.ID, token.ID}, texts(events.Get("#.accessTokenId")))
}

func TestOutsidersRecordNothing(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	foreignToken := s.owner.CreateToken(s.anotherWorkspace().id, "")
	for _, outsider := range []*harness.Client{s.User("stranger@example.com"), foreignToken.Client} {
		s.record(outsider, execution(1)).RequireCode("NOT_FOUND")
		s.consume(outsider, execution(1)).RequireCode("NOT_FOUND")
	}
	assert.Zero(t, s.rows("usage_events"))

	s.deleteWorkspace().Must()
	s.record(s.service, execution(1)).RequireCode("NOT_FOUND")
}
