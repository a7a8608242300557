//go:build long

package upgrade_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/e2e/citest"
	"workspaced/internal/e2e/harness"
)

// laterFeatures is every kind of row that the previous release stores and the first does not.
type laterFeatures struct {
	*fixture
	// entitledID has an override, credits, reservations and a token policy. meteredID buys overage, and importedID was imported.
	entitledID, meteredID, importedID string

	scoped, keyless, rotated, replacement, revoked *harness.Client
	suspended, reinstated, erased                  harness.Member
	suspendedToken                                 harness.Token
	openReservationID                              string
}

// fillAll is fill with the features of the previous release too.
func (u *upgrade) fillAll(writers ...*harness.Process) *fixture {
	u.t.Helper()
	f := u.fill(writers...)
	f.later = &laterFeatures{fixture: f}
	f.later.addEntitlements()
	f.later.addTokenKinds()
	f.later.drawOnCredits()
	f.later.addOverage()
	f.later.addOperatorActions()
	return f
}

// change sends a mutation for a workspace to the binary whose turn it is.
func (l *laterFeatures) change(caller *harness.Client, workspaceID, field, inputType string, input vars, selection string) gjson.Result {
	l.u.t.Helper()
	input["workspaceId"] = workspaceID
	return mutate(l.as(caller), field, inputType, input, selection).Must().Get("result")
}

func (l *laterFeatures) addEntitlements() {
	id, service := l.as(l.owner).CreateWorkspace("Entitled"), l.u.old.Service()
	l.entitledID = id
	l.change(service, id, "setPlanOverride", "SetPlanOverrideInput",
		vars{"seats": 9, "features": []string{"beta"}, "limits": []vars{{"eventType": "execution", "limit": 20}}}, "__typename")
	grant := func(key string, quantity int, expiresAt any) string {
		input := vars{"eventType": "execution", "quantity": quantity, "idempotencyKey": key, "expiresAt": expiresAt, "note": "Für " + key}
		return l.change(service, id, "grantCredit", "GrantCreditInput", input, "credit { id }").Get("credit.id").String()
	}
	grant("lasting", 50, nil)
	grant("expiring", 5, time.Now().AddDate(0, 0, 3))
	l.change(service, id, "revokeCredit", "RevokeCreditInput", vars{"creditId": grant("revoked", 1000, nil)}, "__typename")
}

func (l *laterFeatures) addTokenKinds() {
	id, at := l.entitledID, l.u.old
	create := func(input vars) gjson.Result {
		return l.change(l.owner, id, "createAccessToken", "CreateAccessTokenInput", input, "secret accessToken { id }")
	}
	l.scoped = at.Bearer(create(vars{"name": "Scoped", "scopes": []string{"usage:write"}}).Get("secret").String())
	l.change(l.owner, id, "setTokenPolicy", "SetTokenPolicyInput", vars{"maxTokenDays": 30}, "__typename")

	rotated := create(vars{"name": "Rotated"})
	l.rotated = at.Bearer(rotated.Get("secret").String())
	l.replacement = at.Bearer(l.change(l.owner, id, "rotateAccessToken", "RotateAccessTokenInput",
		vars{"accessTokenId": rotated.Get("accessToken.id").String(), "overlapSeconds": 3600}, "secret").Get("secret").String())

	leaked := create(vars{"name": "Leaked"}).Get("secret").String()
	l.revoked = at.Bearer(leaked)
	citest.PostForm(l.nextWriter(), "/auth/revoke", url.Values{"token": {leaked}}).RequireStatus(http.StatusOK)

	audience := l.change(l.owner, id, "createKeylessToken", "CreateKeylessTokenInput", vars{"name": "Keyless", "trust": l.u.github.Trust()},
		"accessToken { trust { audience } }").Get("accessToken.trust.audience").String()
	exchanged := citest.PostForm(l.nextWriter(), "/auth/token", citest.ExchangeForm(l.u.github.IDToken(audience, nil))).RequireStatus(http.StatusOK)
	l.keyless = at.Bearer(gjson.Get(exchanged.Body, "access_token").String())
}

// drawOnCredits uses the allowance of 20, all of the expiring credit and 7 of the lasting one, and leaves 4 reserved.
func (l *laterFeatures) drawOnCredits() {
	id := l.entitledID
	for _, caller := range []*harness.Client{l.scoped, l.keyless, l.rotated} {
		consumeUsage(l.as(caller), id, vars{"eventType": "execution", "quantity": 9}).Must()
	}
	reserve := func(key string, quantity int) string {
		input := vars{"event": vars{"eventType": "execution", "quantity": quantity, "idempotencyKey": key}}
		return l.change(l.owner, id, "reserveUsage", "ReserveUsageInput", input, "reservationId").Get("reservationId").String()
	}
	l.change(l.owner, id, "settleUsage", "SettleUsageInput", vars{"reservationId": reserve("settled", 10), "quantity": 5}, "__typename")
	l.openReservationID = reserve("open", 4)
}

// addOverage writes Stripe's part as the previous release does, and then uses 30 past the allowance.
func (l *laterFeatures) addOverage() {
	l.meteredID = l.as(l.owner).CreateWorkspace("Metered")
	l.u.db.Exec(`WITH paid AS (
			UPDATE workspaces SET plan_id = 'metered', period_start = date_trunc('second', now()) - interval '10 days', period_end = date_trunc('second', now()) + interval '20 days',
				overage = jsonb_build_object('subscriptionId', 'sub_' || id, 'prices', $2::jsonb, 'limits', '{"execution": 40}'::jsonb)
			WHERE id = $1 RETURNING id, period_start, period_end
		), customer AS (
			INSERT INTO stripe_customers (workspace_id, customer_id, last_reading, stored_reading) SELECT id, 'cus_' || id, 1, 1 FROM paid
		)
		INSERT INTO subscriptions (workspace_id, stripe_id, status, price_id, plan_id, period_start, period_end, cancel_at_period_end, metered_prices, reading)
		SELECT id, 'sub_' || id, 'active', 'price_metered', 'metered', period_start, period_end, false, $2::jsonb, 1 FROM paid`,
		l.meteredID, `{"execution": "price_execution"}`)
	for _, quantity := range []int{90, 20, 15, 5} {
		consumeUsage(l.as(l.owner), l.meteredID, vars{"eventType": "execution", "quantity": quantity}).Must()
	}
}

func (l *laterFeatures) addOperatorActions() {
	id, operator := l.entitledID, l.u.old.Operator()
	l.suspended, l.reinstated, l.erased = l.join(id, "suspended", "MEMBER"), l.join(id, "reinstated", "MEMBER"), l.join(id, "erased", "ADMIN")
	l.suspendedToken = l.as(l.suspended.Client).CreateToken(id, "")
	l.as(l.erased.Client).Invite(id, "invited.by.erased"+l.domain, "MEMBER")
	recordUsage(l.as(l.erased.Client), id, vars{"eventType": "storage", "quantity": 3}, vars{"eventType": "storage", "timestamp": daysAgo(9)}).Must()

	reinstatedID := l.reinstated.UserID()
	l.must(operator, "suspendUser", "UserInput", vars{"userId": l.suspended.UserID()})
	l.must(operator, "suspendUser", "UserInput", vars{"userId": reinstatedID})
	l.must(operator, "reinstateUser", "UserInput", vars{"userId": reinstatedID})
	l.must(operator, "eraseUser", "UserInput", vars{"userId": l.erased.UserID()})

	l.importedID = uuid.NewString()
	l.must(operator, "importWorkspace", "ImportWorkspaceInput", vars{"id": l.importedID, "name": "Imported", "planId": "team", "members": []vars{
		{"userId": l.owner.UserID(), "role": "OWNER"}, {"userId": "auth0|" + l.importedID, "role": "MEMBER", "name": "Not signed in"},
	}})
	l.change(operator, l.importedID, "appointOwner", "AppointOwnerInput", vars{"userId": reinstatedID}, "__typename")

	// Answers would change while the jobs that follow from these still ran.
	harness.Eventually(l.u.t, "the erasure to rewrite the workspace", func() bool {
		return l.u.db.Int(`SELECT (SELECT count(*) FROM erasures WHERE NOT rewritten)
			+ (SELECT count(*) FROM river_job WHERE queue = 'default' AND kind <> 'erase_user' AND finalized_at IS NULL)`) == 0
	})
}

// With those in answers_test.go, these select every field of the previous release that needs no Stripe.
const (
	quotaFields      = `eventType limit used remaining credits reserved overageLimit overage periodStart periodEnd`
	laterTokenFields = tokenFields + ` scopes replacedById trust { issuer ownerId repositoryId ref environment audience }`
	laterWorkspace   = `query($id: ID!, $from: DateTime!, $to: DateTime!) { workspace(id: $id) {
		maxTokenDays features seats { limit used } billingPeriod { start end } quotas { ` + quotaFields + ` }
		plan { id features perSeat prices { id } limits { overagePrice { id } } } planOverride { seats features limits { eventType limit } }
		credits { totalCount nodes { id eventType quantity remaining note expiresAt revokedAt createdAt } ` + pageFields + ` }
		subscription { status priceId seats }
		memberships { nodes { role user { id name suspendedAt } } } invitations { nodes { email status invitedBy { id } } }
		accessTokens { nodes { ` + laterTokenFields + ` } }
		auditEvents(first: 100) { nodes { ` + auditEventFields + ` actorKind } } usageEvents { nodes { ` + usageEventFields + ` } }
		usage(from: $from, to: $to) { events quantity uniqueUsers
			series(groupBy: [ACCESS_TOKEN], top: 2) { start accessTokenId isRest events quantity }
			totals(groupBy: [USER, EVENT_TYPE, ACCESS_TOKEN]) { totalCount nodes { user { id } eventType accessTokenId accessToken { name } events quantity } }
		} } }`
)

func (l *laterFeatures) readAll(t *testing.T, tr *transcript) {
	t.Helper()
	read := func(who string, caller *harness.Client, id string) *harness.Response {
		return tr.query(who, caller, laterWorkspace, vars{"id": id, "from": daysAgo(30), "to": daysAgo(-1)})
	}
	quota := func(id string) string {
		return read("owner", l.owner, id).Must().Get("workspace.quotas.0.[used,credits,reserved,overage]").Raw
	}
	assert.Equal(t, "[32,43,4,0]", quota(l.entitledID))
	assert.Equal(t, "[130,0,0,30]", quota(l.meteredID))
	assert.Equal(t, 30, l.u.db.Int(`SELECT sum(quantity) FROM overage_pending WHERE workspace_id = $1`, l.meteredID))
	read("owner", l.owner, l.importedID).Must()

	operator := tr.from.Operator()
	for _, c := range []struct {
		who    string
		caller *harness.Client
		status int
	}{
		{"scoped token", l.scoped, http.StatusOK}, {"keyless secret", l.keyless, http.StatusOK},
		{"rotated token", l.rotated, http.StatusOK}, {"its replacement", l.replacement, http.StatusOK},
		{"revoked token", l.revoked, http.StatusUnauthorized}, {"reinstated user", l.reinstated.Client, http.StatusOK},
		{"suspended user", l.suspended.Client, http.StatusForbidden}, {"suspended user's token", l.suspendedToken.Client, http.StatusUnauthorized},
		{"erased user", l.erased.Client, http.StatusForbidden},
	} {
		read(c.who, c.caller, l.entitledID)
		for i, query := range []string{"?scope=usage:write&feature=beta", "?scope=workspace:read", "?feature=sso"} {
			response := tr.record(c.who+" verifies "+query, func(e *harness.Endpoint) *harness.Response { return verify(c.caller.On(e), l.entitledID, query) })
			if i == 0 {
				require.Equal(t, c.status, response.Status, c.who)
			}
		}
	}
	read("operator", operator, l.entitledID) // It is refused the subscription alone.
	tr.query("operator", operator, `{
		workspaces(search: "ENTITLED") { totalCount nodes { id } `+pageFields+` } metered: workspaces(planId: "metered") { nodes { id } }
		users(first: 100) { totalCount nodes { id email suspendedAt } } }`, nil).Must()
	tr.query("owner", l.owner, `{ tokenScopes ciIssuers { kind url } meters { eventType name } }`, nil).Must()
}
