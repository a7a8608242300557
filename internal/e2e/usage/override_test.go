package usage_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOverrideReplacesSingleLimitsAddsFeaturesAndOutlastsThePlan(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	const terms = `features seats { limit } quotas { eventType limit } plan { seats features limits { limit } }`
	before := s.read(terms).Raw
	deal := vars{"seats": 2, "features": []string{"priority_support", "sso", "sso"}, "limits": []vars{{"eventType": `a\u0000`, "limit": 0}, {"eventType": "execution", "limit": 500}}}
	assert.JSONEq(t, `{"seats": 2, "features": ["priority_support", "sso"], "limits": [{"eventType": "a\\u0000", "limit": 0}, {"eventType": "execution", "limit": 500}]}`,
		s.override(deal).Must().Get("it.workspace.planOverride").Raw)
	s.override(deal).Must()
	assert.JSONEq(t, `{"features": ["priority_support", "sso"], "seats": {"limit": 2},
		"quotas": [{"eventType": "execution", "limit": 500}, {"eventType": "export", "limit": 0}, {"eventType": "a\\u0000", "limit": 0}],
		"plan": {"seats": null, "features": [], "limits": [{"limit": 100}, {"limit": 0}]}}`, s.read(terms).Raw)
	assert.JSONEq(t, before, s.anotherWorkspace().read(terms).Raw, "another workspace on the same plan")
	s.consume(s.owner, execution(1, "eventType", `a\u0000`)).RequireCode("QUOTA_EXCEEDED")
	s.owner.Invite(s.id, "second@example.com", "MEMBER")
	s.mutate(s.owner, "inviteMember", "__typename", vars{"email": "third@example.com", "role": "MEMBER"}).RequireCode("SEAT_LIMIT_REACHED")

	s.setPlan("team")
	s.consume(s.owner, execution(400)).Must()
	s.assertBalance(balance{used: 400, remaining: 100})
	assert.Equal(t, []string{"sso", "audit_export", "priority_support"}, texts(s.read(`features`).Get("features")))

	assert.JSONEq(t, `{"seats": 9, "limits": [], "features": []}`, s.override(vars{"seats": 9}).Must().Get("it.workspace.planOverride").Raw)
	s.assertBalance(balance{used: 400, remaining: 600})
	assert.JSONEq(t, `{"features": ["sso", "audit_export"], "planOverride": null}`, s.override(vars{}).Must().Get("it.workspace").Raw)

	changes := s.read(`auditEvents(action: "plan_override.changed") { nodes { details } }`).Get("auditEvents.nodes.#.details")
	assert.JSONEq(t, `[{"before": 9}, {"before": 2, "after": 9}, {"after": 2}]`, changes.Get(`#.{"before":before.seats,"after":after.seats}`).Raw)
}

func TestBadOverrideNamesItsField(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	limit := vars{"eventType": "execution", "limit": 1}
	for field, input := range map[string]vars{
		"seats":               {"seats": 0},
		"features[1]":         {"features": []string{"sso", "SSO"}},
		"features":            {"features": slices.Repeat([]string{"sso"}, 101)},
		"limits":              {"limits": slices.Repeat([]vars{limit}, 101)},
		"limits[0].limit":     executionLimit(-1),
		"limits[0].eventType": {"limits": []vars{{"eventType": "", "limit": 1}}},
		"limits[1].eventType": {"limits": []vars{limit, limit}},
	} {
		s.override(input).RequireBadInput(field)
	}
	assert.Equal(t, "null", s.read(`planOverride { seats }`).Get("planOverride").Raw)
}

func TestMonthlyQuotasRenewOnTheSubscriptionsDay(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.setPlan("yearly")
	const clock = "T09:30:07Z"
	for _, c := range []struct{ name, from, to, now, start, end string }{
		{"the first month", "2025-01-31", "2026-01-31", "2025-02-01", "2025-01-31", "2025-02-28"},
		{"after a shorter month", "2025-01-31", "2026-01-31", "2025-02-28", "2025-02-28", "2025-03-31"},
		{"the last month", "2025-01-31", "2026-01-31", "2026-01-30", "2025-12-31", "2026-01-31"},
		{"before word of the renewal", "2025-01-31", "2026-01-31", "2026-05-01", "2026-04-30", "2026-05-31"},
		{"from a leap day", "2028-02-29", "2029-02-28", "2028-04-01", "2028-03-29", "2028-04-29"},
		{"a monthly price", "2025-02-28", "2025-03-31", "2025-03-29", "2025-02-28", "2025-03-31"},
		{"a short trial", "2025-03-01", "2025-03-15", "2025-03-14", "2025-03-01", "2025-03-15"},
		{"a long trial", "2025-03-01", "2025-04-15", "2025-04-02", "2025-04-01", "2025-04-15"},
	} {
		s.setPeriod(c.from+clock, c.to+clock)
		s.Clock.Set(at(c.now + clock))
		shown := s.read(`billingPeriod { start end } quotas { periodStart periodEnd }`)
		want := []string{c.start + clock, c.end + clock}
		assert.Equal(t, want, texts(shown.Get("billingPeriod.[start,end]")), c.name)
		assert.Equal(t, want, texts(shown.Get("quotas.0.[periodStart,periodEnd]")), c.name)

		s.Clock.Set(at(c.end + clock))
		assert.Equal(t, want, texts(s.read(`previousBillingPeriod { start end }`).Get("previousBillingPeriod.[start,end]")), c.name)
	}

	s.setPeriod("2025-01-31"+clock, "2026-01-31"+clock)
	s.Clock.Set(at("2025-02-28T09:29:00Z"))
	s.consume(s.owner, execution(100)).Must()
	s.assertBalance(balance{used: 100})
	s.Clock.Set(at("2025-02-28" + clock))
	s.assertBalance(balance{remaining: 100})
	s.setPlan("free")
	s.assertBalance(balance{used: 100})
}
