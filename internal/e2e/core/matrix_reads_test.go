package core_test

import (
	"workspaced/internal/e2e/harness"
)

// readRow is one way to read a field.
type readRow struct {
	name string // starts with the type and the field
	want string // an outcome for each of callerNames
	call func(stage) *harness.Response
}

// The columns are users (owner, admin, member, non-member), their tokens, a service key, the operator and nobody.
var readRows = []readRow{
	{"Query.viewer", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ viewer { id } }`)},
	{"Query.currentAccessToken", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ currentAccessToken { id } }`)},
	{"Query.plans", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ plans { id } }`)},
	{"Query.meters", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ meters { name } }`)},
	{"Query.tokenScopes", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ tokenScopes }`)},
	{"Query.ciIssuers", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ ciIssuers { url } }`)},
	{"Query.receivedInvitations", "ok ok ok ok  F F F F  F F U", query(`{ receivedInvitations { totalCount } }`)},
	{"Query.workspace", "ok ok ok N  ok ok ok N  ok ok U", field("name viewerCapabilities viewerMembership { id }")},

	{"Workspace.memberships", "ok ok ok N  ok ok ok N  ok ok U", field("memberships { totalCount }")},
	{"Workspace.usageEvents", "ok ok ok N  ok ok ok N  ok ok U", field("usageEvents { nodes { id } }")},
	{"Workspace.usage", "ok ok ok N  ok ok ok N  ok ok U", field(`usage(from: "2026-01-01T00:00:00Z", to: "2026-01-02T00:00:00Z") { events }`)},
	{"Workspace.plan", "ok ok ok N  ok ok ok N  ok ok U", field("plan { id }")},
	{"Workspace.quotas", "ok ok ok N  ok ok ok N  ok ok U", field("quotas { used }")},
	{"Workspace.features", "ok ok ok N  ok ok ok N  ok ok U", field("features")},
	{"Workspace.credits", "ok ok ok N  ok ok ok N  ok ok U", field("credits { totalCount }")},
	{"Workspace.reservations", "ok ok F N  ok ok F N  ok ok U", field("reservations { nodes { id } }")},
	{"Reservation.user", "ok ok F N  ok ok F N  ok ok U", field("reservations { nodes { user { id } } }")},
	{"Workspace.planOverride", "ok ok F N  ok ok F N  ok ok U", field("planOverride { seats }")},
	{"Workspace.billingPeriod", "ok ok ok N  ok ok ok N  ok ok U", field("billingPeriod { start }")},
	{"Workspace.previousBillingPeriod", "ok ok ok N  ok ok ok N  ok ok U", field("previousBillingPeriod { start }")},
	{"Workspace.seats", "ok ok ok N  ok ok ok N  ok ok U", field("seats { used }")},
	{"Workspace.invitations", "ok ok F N  ok ok F N  ok ok U", field("invitations { totalCount }")},
	{"Workspace.accessTokens", "ok ok F N  ok ok F N  ok ok U", field("accessTokens { totalCount }")},
	{"Membership.accessTokens of the owner", "ok ok F N  ok ok F N  ok ok U", field("memberships(first: 1) { nodes { accessTokens { totalCount } } }")},
	{"Membership.accessTokens of one's own", "ok ok ok N  ok ok ok N  ok ok U", field("viewerMembership { accessTokens { totalCount } }")},
	{"Workspace.auditEvents", "ok ok F N  ok ok F N  ok ok U", field("auditEvents { nodes { id } }")},
	{"Workspace.subscription", "ok F F N  ok F F N  ok ok U", field("subscription { status }")},
	{"Workspace.planChangeWaits", "ok F F N  ok F F N  F ok U", field(`planChangeWaits(planId: "team")`)},
	{"Workspace.trialAvailable", "ok F F N  ok F F N  F F U", field("trialAvailable")},
	{"Quota.overageCost", "ok ok ok N  ok ok ok N  ok ok U", field("quotas { overageCost { amount } }")},
	{"User.memberships", "ok ok ok N  ok ok ok N  ok ok U", field("memberships { nodes { user { memberships { totalCount } } } }")},
	{"Membership.workspace", "ok ok ok N  ok ok ok N  ok ok U", field("memberships { nodes { workspace { name } } }")},
	{"AccessToken.membership", "ok ok F N  ok ok F N  ok ok U", field("accessTokens { nodes { membership { id } } }")},
	{"Invitation.invitedBy", "ok ok F N  ok ok F N  ok ok U", field("invitations { nodes { invitedBy { id } } }")},
	{"AuditEvent.actor", "ok ok F N  ok ok F N  ok ok U", field("auditEvents { nodes { actor { id } } }")},
	{"AuditEvent.action", "ok ok F N  ok ok F N  ok ok U", field("auditEvents { nodes { action } }")},
	{"UsageEvent.user", "ok ok ok N  ok ok ok N  ok ok U", field("usageEvents { nodes { user { id } } }")},
	{"UsageEvent.workspace", "ok ok ok N  ok ok ok N  ok ok U", field("usageEvents { nodes { workspace { id } } }")},
	{"UsageBucket.user", "ok ok ok N  ok ok ok N  ok ok U", field(report)},
	{"UsageReport.totals", "ok ok ok N  ok ok ok N  ok ok U", field(totals("events"))},
	{"UsageTotal.user", "ok ok ok N  ok ok ok N  ok ok U", field(totals("user { id }"))},
	{"UsageTotal.accessToken", "ok ok ok N  ok ok ok N  ok ok U", field(totals("accessToken { id }"))},
	{"Query.workspaces", "F F F F  F F F F  F ok U", query(`{ workspaces { totalCount } }`)},
	{"Query.users", "F F F F  F F F F  F ok U", query(`{ users { totalCount } }`)},
	{"Plan.purchasable", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ plans { purchasable } }`)},
	{"Query.creditPacks", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ creditPacks { id } }`)},
	{"CreditPack.price", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ creditPacks { price { amount } } }`)},
	{"Plan.prices", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ plans { prices { id } } }`)},
	{"PlanLimit.overagePrice", "ok ok ok ok  ok ok ok ok  ok ok U", query(`{ plans { limits { overagePrice { id } } } }`)},
}

func query(text string) func(stage) *harness.Response {
	return func(s stage) *harness.Response { return s.as.Do(text, nil) }
}

func field(selection string) func(stage) *harness.Response {
	return func(s stage) *harness.Response { return s.read(s.as, selection) }
}

func totals(selection string) string {
	return `usage(from: "2020-01-01T00:00:00Z", to: "2040-01-01T00:00:00Z") { totals(groupBy: [USER, ACCESS_TOKEN]) { nodes { ` + selection + ` } } }`
}
