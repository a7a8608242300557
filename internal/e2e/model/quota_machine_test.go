//go:build long

package model_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"pgregory.net/rapid"

	"workspaced/internal/access"
	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
	"workspaced/internal/workspace"
)

const ledgerPlans = `
default: small
meters: {run: Runs, sold: {name: Sold, recorded_by: service}}
plans:
  - {id: small, name: Small, limits: {run: 10}}
  - {id: monthly, name: Monthly, limits: {run: 25}, quota_period: month}
  - {id: open, name: Open}
`

// The server's clock runs on between steps. So a step happens on the hour, and whatever ends does so at half past.
const margin = 30 * time.Minute

var quantities = rapid.IntRange(1, 14)

// quotaMachine applies each step to one workspace, on either replica, and to the ledger.
type quotaMachine struct {
	ledger
	replicas []*harness.Server
	id       string
	owner    *harness.Client
	member   harness.Member
	seen     map[string]bool
}

func TestEntitlementsAgreeWithTheModel(t *testing.T) {
	plans := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(plans, []byte(ledgerPlans), 0o600))
	server := harness.NewServer(t, func(c *app.Config) { c.Settings.PlansFile = plans })
	replicas, seen := []*harness.Server{server, server.Replica()}, map[string]bool{}

	rapid.Check(t, func(t *rapid.T) {
		m := &quotaMachine{replicas: replicas, seen: seen, ledger: ledger{now: time.Date(2025, 1, 31, 5, 0, 0, 0, time.UTC), planLimit: new(10)}}
		server.Clock.Set(m.now)
		m.owner = server.User(fmt.Sprintf("owner-%s@example.com", uuid.New()))
		m.id = m.owner.CreateWorkspace("Acme")
		m.member = m.owner.AddMember(m.id, "member@example.com", "MEMBER")
		t.Repeat(rapid.StateMachineActions(m))
	})
	for _, outcome := range []string{
		"consumeUsage QUOTA_EXCEEDED", "reserveUsage QUOTA_EXCEEDED", "reserveUsage BAD_USER_INPUT", "settleUsage NOT_FOUND",
		"consumeUsage drew", "recordUsage drew", "settleUsage drew", "an expired hold was settled", "a reservation was retried",
		"a released reservation was settled", "a removal released", "a void returned a credit", "use was carried",
	} {
		assert.True(t, seen[outcome], "no run reached %q", outcome)
	}
}

func (m *quotaMachine) service(t *rapid.T) *harness.Client {
	return m.replicas[rapid.IntRange(0, 1).Draw(t, "replica")].Service()
}

func (m *quotaMachine) mutate(t *rapid.T, want, name, selection string, input vars) gjson.Result {
	return m.mutateAs(t, m.service(t), want, name, selection, input)
}

func (m *quotaMachine) sender(t *rapid.T, h *hold) *harness.Client {
	if h.byMember {
		return m.member.Client
	}
	return m.service(t)
}

func (m *quotaMachine) mutateAs(t *rapid.T, caller *harness.Client, want, name, selection string, input vars) gjson.Result {
	input["workspaceId"] = m.id
	inputType := strings.ToUpper(name[:1]) + name[1:] + "Input"
	response := caller.Do(fmt.Sprintf("mutation($in: %s!) { it: %s(input: $in) { %s } }", inputType, name, selection), vars{"in": input})
	require.Equal(t, want, response.Code(), "%s(%v): %s", name, input, response)
	m.seen[name+" "+want] = true
	return response.Get("it")
}

func (m *quotaMachine) note(outcome string, happened bool) {
	m.seen[outcome] = m.seen[outcome] || happened
}

func anyKey(t *rapid.T) string { return fmt.Sprint("key-", rapid.IntRange(0, 200).Draw(t, "key")) }

func (m *quotaMachine) Consume(t *rapid.T) {
	e := event{key: anyKey(t), at: m.now, quantity: quantities.Draw(t, "quantity")}
	m.write()
	duplicate := m.isStored(e.key)
	want := when(!duplicate, m.room(e.quantity))
	it := m.mutate(t, want, "consumeUsage", "duplicate", vars{"event": vars{"eventType": "run", "quantity": e.quantity, "idempotencyKey": e.key}})
	require.Equal(t, duplicate, it.Get("duplicate").Bool())
	if want == "" && !duplicate {
		m.note("consumeUsage drew", m.store(e, nil))
	}
}

func (m *quotaMachine) Record(t *rapid.T) {
	m.write()
	var batch []vars
	for range rapid.IntRange(1, 3).Draw(t, "events") {
		e := event{key: anyKey(t), at: m.now.AddDate(0, 0, -pick(t, "days ago", []int{40, 3, 0})), quantity: quantities.Draw(t, "quantity")}
		batch = append(batch, vars{"eventType": "run", "quantity": e.quantity, "idempotencyKey": e.key, "timestamp": e.at})
		if !m.isStored(e.key) {
			m.note("recordUsage drew", m.store(e, nil))
		}
	}
	m.mutate(t, "", "recordUsage", "recorded", vars{"events": batch})
}

func (m *quotaMachine) Reserve(t *rapid.T) {
	ttl := pick(t, "lifetime", []time.Duration{margin, 24*time.Hour - margin})
	made := &hold{key: anyKey(t), quantity: quantities.Draw(t, "quantity"), expiresAt: m.now.Add(ttl), reservedAt: m.now, byMember: rapid.Bool().Draw(t, "by the member")}
	made.settleBefore, made.key = made.expiresAt.AddDate(0, 0, 7), when(made.byMember, "member's ")+made.key
	m.write()
	earlier := slices.IndexFunc(m.holds, func(h *hold) bool { return h.key == made.key && m.canBeSettled(h) })
	want := when(earlier < 0, first(when(m.isStored(made.key), "BAD_USER_INPUT"), m.room(made.quantity)))
	it := m.mutateAs(t, m.sender(t, made), want, "reserveUsage", "reservationId duplicate status",
		vars{"ttlSeconds": int(ttl.Seconds()), "event": vars{"eventType": "run", "quantity": made.quantity, "idempotencyKey": made.key}})
	require.Equal(t, earlier >= 0, it.Get("duplicate").Bool())
	switch made.id = it.Get("reservationId").String(); {
	case earlier >= 0:
		require.Equal(t, m.holds[earlier].id, made.id)
		require.Equal(t, m.status(m.holds[earlier]), it.Get("status").String())
		m.note("a reservation was retried", true)
	case want == "":
		m.holds = append(m.holds, made)
		m.admit()
	}
}

func (m *quotaMachine) Settle(t *rapid.T) {
	h, quantity := pick(t, "hold", m.holds), rapid.IntRange(0, 20).Draw(t, "quantity")
	want := when(!m.canBeSettled(h), "NOT_FOUND")
	if !slices.ContainsFunc(m.holds, func(other *hold) bool { return other.key == h.key && other.reservedAt.After(h.reservedAt) }) {
		m.write() // Once its key is taken over, nothing tells its event type.
	}
	it := m.mutateAs(t, m.sender(t, h), want, "settleUsage", "duplicate", vars{"reservationId": h.id, "quantity": quantity})
	if want != "" {
		return
	}
	duplicate := h.settled || quantity > 0 && m.isStored(h.key)
	require.Equal(t, duplicate, it.Get("duplicate").Bool())
	if h.settled = true; !duplicate && quantity > 0 {
		m.note("settleUsage drew", m.store(event{key: h.key, at: m.now, quantity: quantity}, h))
		m.note("a released reservation was settled", h.released)
		m.note("an expired hold was settled", h.expiresAt.Before(m.now))
	}
}

func (m *quotaMachine) Grant(t *rapid.T) {
	if len(m.credits) == 100 {
		t.Skip("the credits fill a page")
	}
	c := &credit{key: anyKey(t), left: quantities.Draw(t, "quantity"), expiresAt: never}
	input := vars{"eventType": "run", "quantity": c.left, "idempotencyKey": c.key}
	if days := pick(t, "days", []int{-1, 40, 2, 0}); days >= 0 {
		c.expiresAt = m.now.AddDate(0, 0, days).Add(margin)
		input["expiresAt"] = c.expiresAt
	}
	c.id = m.mutate(t, "", "grantCredit", "credit { id }", input).Get("credit.id").String()
	if earlier := slices.IndexFunc(m.credits, func(other *credit) bool { return other.key == c.key }); earlier >= 0 {
		require.Equal(t, m.credits[earlier].id, c.id)
	} else {
		m.credits = append(m.credits, c)
	}
}

func (m *quotaMachine) Revoke(t *rapid.T) {
	revoked := pick(t, "credit", m.credits[:max(len(m.credits)-2, 0)]) // The newest are left to be drawn on.
	m.mutate(t, "", "revokeCredit", "__typename", vars{"creditId": revoked.id})
	revoked.left = 0
}

func (m *quotaMachine) SetOverride(t *rapid.T) {
	input := vars{}
	if m.override = pick(t, "limit", []*int{new(60), new(0), nil}); m.override != nil {
		input["limits"] = []vars{{"eventType": "run", "limit": *m.override}}
	}
	m.mutate(t, "", "setPlanOverride", "__typename", input)
}

func (m *quotaMachine) SetPlan(t *rapid.T) {
	id := pick(t, "plan", []string{"open", "monthly", "small"})
	m.mutate(t, "", "setWorkspacePlan", "__typename", vars{"planId": id})
	m.planLimit, m.monthly = map[string]*int{"small": new(10), "monthly": new(25)}[id], id == "monthly"
}

// Subscribe does to the period what the start or the end of a yearly subscription does.
func (m *quotaMachine) Subscribe(t *rapid.T) {
	var start, end *time.Time
	m.carry = nil
	if m.yearFrom = (time.Time{}); rapid.Bool().Draw(t, "subscribed") {
		m.yearFrom = m.now.AddDate(0, 0, -pick(t, "days ago", []int{45, 2, 0})).Add(-margin)
		start, end = &m.yearFrom, new(m.yearFrom.AddDate(1, 0, 0))
	}
	m.replicas[0].DB.Exec(`UPDATE workspaces SET period_start = $2, period_end = $3, carry_from = NULL, carry_until = NULL WHERE id = $1`, m.id, start, end)
}

// ChangeInterval starts a new year at once, as a change of price does.
func (m *quotaMachine) ChangeInterval(t *rapid.T) {
	start := m.now.Add(-margin)
	if m.yearFrom.IsZero() || !start.After(m.yearFrom) {
		t.Skip("no period to cut short")
	}
	if from, end := m.countedAt(start.Add(-time.Second)); end.After(start) {
		m.carry = &carry{from, start}
		m.note("use was carried", true)
	}
	m.yearFrom = start
	require.NoError(t, m.replicas[0].App.Workspaces.WithLock(t.Context(), access.System(), uuid.MustParse(m.id), func(l *workspace.Locked) error {
		return l.SetPeriod(t.Context(), &start, new(start.AddDate(1, 0, 0)))
	}))
}

func (m *quotaMachine) Release(t *rapid.T) {
	h, caller, want := pick(t, "hold", m.holds), m.owner, ""
	if rapid.Bool().Draw(t, "by a key") {
		caller = m.service(t)
	} else if !h.byMember {
		want = "FORBIDDEN"
	}
	want = first(when(!m.canBeSettled(h), "NOT_FOUND"), want)
	it := m.mutateAs(t, caller, want, "releaseReservation", "reservation { status }", vars{"reservationId": h.id})
	if want == "" {
		h.released = h.released || m.status(h) == "OPEN"
		require.Equal(t, m.status(h), it.Get("reservation.status").String())
	}
}

func (m *quotaMachine) RemoveAndReadmit(t *rapid.T) {
	open := slices.DeleteFunc(slices.Clone(m.holds), func(h *hold) bool { return !h.byMember || m.status(h) != "OPEN" })
	pick(t, "open reservation of the member", open)
	m.owner.RemoveMember(m.id, m.member.MembershipID)
	m.member = m.owner.AddMember(m.id, "member@example.com", "MEMBER")
	for _, h := range open {
		h.released = true
	}
	m.note("a removal released", true)
}

func (m *quotaMachine) RecordWhatIsRefused(t *rapid.T) {
	fine := vars{"eventType": "run"}
	m.mutateAs(t, m.member.Client, "FORBIDDEN", "recordUsage", "recorded", vars{"events": []vars{fine, {"eventType": "sold"}}})
	m.mutate(t, "BAD_USER_INPUT", "recordUsage", "recorded", vars{"events": []vars{fine, {"eventType": "run", "timestamp": time.Unix(0, 0)}}})
}

// Void keeps to the current period.
func (m *quotaMachine) Void(t *rapid.T) {
	from, _ := m.countedAt(m.now)
	input := vars{"eventType": "run", "from": from, "to": m.now.Add(margin), "reason": "A test"}
	key := pick(t, "event", m.events).key
	if rapid.IntRange(0, 3).Draw(t, "by key") > 0 {
		input["idempotencyKey"] = key
	}
	events, quantity, returned := m.void(func(e *event) bool { return m.isCurrent(e.at) && (input["idempotencyKey"] == nil || e.key == key) })
	require.Equal(t, fmt.Sprintf("[%d,%d]", events, quantity), m.mutate(t, "", "voidUsage", "events quantity", input).Get("[events,quantity]").Raw)
	if returned > 0 {
		id := m.service(t).Must(`query($id: ID!) { workspace(id: $id) { credits(first: 1) { nodes { id } } } }`, vars{"id": m.id}).Get("workspace.credits.nodes.0.id")
		m.credits = append(m.credits, &credit{id: id.String(), left: returned, expiresAt: never})
		m.note("a void returned a credit", true)
	}
}

func (m *quotaMachine) Wait(t *rapid.T) {
	m.now = m.now.Add(time.Duration(pick(t, "hours", []int{24 * 20, 24 * 4, 24, 1})) * time.Hour)
	m.replicas[0].Clock.Set(m.now)
}

const ledgerQuery = `query($id: ID!) { workspace(id: $id) {
	reservations(first: 100) { nodes { id } }
	billingPeriod { start end } quotas { limit used remaining credits reserved } credits(first: 100) { nodes { id remaining } } } }`

// Check runs after every step.
func (m *quotaMachine) Check(t *rapid.T) {
	want, err := json.Marshal(m.view())
	require.NoError(t, err)
	response := m.service(t).Do(ledgerQuery, vars{"id": m.id})
	require.JSONEq(t, string(want), response.Get("workspace").Raw, "%s", response)
}
