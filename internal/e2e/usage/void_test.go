package usage_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

// void takes back March's executions, unless more says otherwise.
func (s *scene) void(caller *harness.Client, more ...any) *harness.Response {
	return s.mutate(caller, "voidUsage", "events quantity hasMore",
		vars{"eventType": "execution", "from": "2025-03-01T00:00:00Z", "to": "2025-04-01T00:00:00Z", "reason": "Sent twice"}, more...)
}

func voided(response *harness.Response) string {
	return response.Must().Get("it.[events,quantity,hasMore]").Raw
}

func TestVoidedEventsLeaveEverythingButTheirKeys(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	wrong := []vars{execution(30, "idempotencyKey", "a", "timestamp", "2025-03-02T10:00:00Z"), execution(60, "idempotencyKey", "b")}
	s.record(member.Client, wrong...).Must()
	s.record(s.owner, execution(1, "timestamp", "2025-03-01T10:00:00Z"), execution(2)).Must()
	s.summarize()

	assert.Equal(t, "[2,90,false]", voided(s.void(s.service, "userId", member.UserID(), "dryRun", true)))
	s.assertBalance(balance{used: 93, remaining: 7})
	assert.Equal(t, "[2,90,false]", voided(s.void(s.service, "userId", member.UserID())))
	assert.Equal(t, "[0,0,false]", voided(s.void(s.Operator(), "userId", member.UserID())))

	for range 2 {
		s.assertBalance(balance{used: 3, remaining: 97})
		found := s.read(`
			all: usageEvents { nodes { quantity } } typed: usageEvents(eventType: "execution", first: 2) { nodes { quantity } }
			theirs: usageEvents(userId: "` + member.UserID() + `") { nodes { quantity } }
			usage(from: "2025-03-01T00:00:00Z", to: "2025-03-14T12:14:00Z") { quantity uniqueUsers series(groupBy: USER, top: 3) { quantity } totals(groupBy: USER) { totalCount } }`)
		assert.Equal(t, "[[2,1],[2,1],[],3,1,[1,2],1]",
			found.Get("[all.nodes.#.quantity,typed.nodes.#.quantity,theirs.nodes.#.quantity,usage.quantity,usage.uniqueUsers,usage.series.#.quantity,usage.totals.totalCount]").Raw)
		s.assertBooksAgree()
		s.summarize()
	}
	assert.Equal(t, [2]int64{0, 2}, receipt(s.record(member.Client, wrong...)))

	events := s.read(`auditEvents(action: "usage.voided") { nodes { details } }`).Get("auditEvents.nodes").Array()
	require.Len(t, events, 1)
	assert.Equal(t, `["Sent twice",2,90,90]`, events[0].Get("details.after.[reason,events,quantity,allowance]").Raw)
}

func TestVoidTakesOnlyWhatMatches(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.setPlan("open")
	token, neighbour := s.owner.CreateToken(s.id, ""), s.anotherWorkspace()
	neighbour.record(s.service, execution(1000, "idempotencyKey", "job")).Must()
	s.record(s.service, execution(1, "idempotencyKey", "job"), execution(2, "timestamp", "2025-03-01T00:00:00Z"), execution(4, "timestamp", "2025-02-28T23:59:59Z"),
		execution(8, "eventType", "export", "idempotencyKey", "other")).Must()
	s.record(token.Client, execution(16, "idempotencyKey", "job"), execution(32)).Must()
	s.record(s.owner, execution(64)).Must()

	for want, filter := range map[string][]any{
		"[5,115,false]": nil,
		"[2,17,false]":  {"idempotencyKey", "job"},
		"[1,16,false]":  {"idempotencyKey", "job", "userId", s.owner.UserID()},
		"[0,0,false]":   {"idempotencyKey", "other"},
		"[2,48,false]":  {"accessTokenId", token.ID},
		"[3,112,false]": {"userId", s.owner.UserID()},
		"[1,4,false]":   {"from", "2025-02-01T00:00:00Z", "to", "2025-03-01T00:00:00Z"},
	} {
		assert.Equal(t, want, voided(s.void(s.service, append(filter, "dryRun", true)...)), filter)
	}
	assert.Equal(t, "[2,17,false]", voided(s.void(s.service, "idempotencyKey", "job")))
	assert.EqualValues(t, 1000, neighbour.quota().Get("used").Int())

	for field, value := range map[string]any{"reason": " ", "eventType": "", "to": "2025-01-01T00:00:00Z", "idempotencyKey": "", "userId": ""} {
		s.void(s.service, field, value).RequireBadInput(field)
	}
	s.void(s.service, "reason", strings.Repeat("x", 501)).RequireBadInput("reason")
	neighbour.id = uuid.NewString()
	neighbour.void(s.service).RequireCode("NOT_FOUND")
}

func TestVoidUndoesWhatNothingPaidForThenCreditsThenTheAllowance(t *testing.T) {
	t.Parallel()
	hooks, option := newReceiver(t)
	s := newScene(t, option)
	s.grant(30)
	s.record(s.service, execution(5, "idempotencyKey", "a"), execution(25, "idempotencyKey", "b"), execution(50, "idempotencyKey", "c"), execution(60)).Must()

	s.void(s.service, "idempotencyKey", "a").Must()
	s.assertBalance(balance{used: 135})
	s.void(s.service, "idempotencyKey", "b").Must()
	s.assertBalance(balance{used: 110, remaining: 20, credits: 20})
	s.void(s.service, "idempotencyKey", "c").Must()
	for range 2 {
		s.assertBalance(balance{used: 60, remaining: 70, credits: 30})
		s.DB.Exec(`UPDATE usage_counters SET period_end = period_end + interval '1 day'`) // It is then added up anew.
	}

	found := s.read(`credits(first: 1) { nodes { quantity note } } auditEvents(action: "usage.voided", first: 1) { nodes { subjectId } }`)
	assert.JSONEq(t, `{"quantity": 10, "note": "Returned by the void `+found.Get("auditEvents.nodes.0.subjectId").String()+`: Sent twice"}`, found.Get("credits.nodes.0").Raw)
	s.consume(s.service, execution(70)).Must()
	assert.Len(t, hooks.alerts(s, "type"), 4, "the void has reset both alerts")
}

func TestVoidInAPastPeriodGoesByThatPeriodsAllowance(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.grant(30)
	s.record(s.service, execution(115), execution(25, "idempotencyKey", "wrong")).Must()
	s.Clock.Set(at("2025-04-02T00:00:00Z"))
	s.setPlan("team")
	s.consume(s.service, execution(7)).Must()

	assert.Equal(t, "[1,25,false]", voided(s.void(s.service, "idempotencyKey", "wrong")))
	s.assertBalance(balance{used: 7, remaining: 1008, credits: 15})
	s.assertBooksAgree()
}

func TestRacingVoidsTakeEachEventOnce(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.grant(50)
	s.record(s.service, keyed(150)...).Must()
	keys, events := []*harness.Client{s.service, s.Replica().Service()}, int64(0)
	for _, response := range harness.Concurrently(4, func(i int) *harness.Response { return s.void(keys[i%2]) }) {
		events += response.Must().Get("it.events").Int()
	}
	assert.EqualValues(t, 150, events)
	s.assertBalance(balance{remaining: 150, credits: 50})
	s.assertBooksAgree()
}
