// Package billing_test checks plans, seats and Stripe through the API.
package billing_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/stripe/stripe-go/v85/webhook"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

const (
	secretKey     = "sk_test_madeup"
	webhookSecret = "whsec_madeup"

	plans = `default: free
plans:
  - id: free
    name: Free
    seats: 3
    limits:
      execution: 10
  - id: team
    name: Team
    seats: 10
    stripe_price: price_team
    limits:
      execution: 500
  - id: scale
    name: Scale
    stripe_price: price_scale
    limits:
      execution: 9000
  - id: partner
    name: Partner
`
)

func writePlans(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func withPlans(t *testing.T, content string) harness.Option {
	t.Helper()
	path := writePlans(t, content)
	return func(c *app.Config) { c.Settings.PlansFile = path }
}

func withStripe(url string) harness.Option {
	return func(c *app.Config) {
		c.Settings.StripeAPIURL, c.Settings.StripeSecretKey, c.Settings.StripeWebhookSecret = url, secretKey, webhookSecret
	}
}

// tenant is one workspace with its owner.
type tenant struct {
	t      *testing.T
	server *harness.Server
	stripe *standIn // nil on a server without one
	owner  *harness.Client
	id     string
}

func newTenant(t *testing.T, options ...harness.Option) tenant {
	t.Helper()
	server := harness.NewServer(t, options...)
	return tenant{server: server, owner: server.User("owner@example.com")}.another(t)
}

func newStripeTenant(t *testing.T) tenant {
	t.Helper()
	stripe := newStandIn(t)
	w := newTenant(t, withPlans(t, plans), withStripe(stripe.URL))
	w.stripe = stripe
	return w
}

// another is a new workspace of the same owner.
func (w tenant) another(t *testing.T) tenant {
	t.Helper()
	w.t, w.owner = t, w.owner.In(t)
	w.id = w.owner.CreateWorkspace("Acme")
	return w
}

// as is the same workspace, used by someone else.
func (w tenant) as(caller *harness.Client) tenant {
	w.owner = caller
	return w
}

// onReplica is the same workspace, reached through a new server.
func (w tenant) onReplica(options ...harness.Option) tenant {
	w.server = w.server.Replica(options...)
	return w.as(w.owner.On(w.server.Endpoint))
}

func (w tenant) checkout(planID string) *harness.Response {
	return w.owner.Do(`mutation($id: ID!, $plan: ID!) { opened: createCheckoutSession(input: {workspaceId: $id, planId: $plan}) { url } }`,
		harness.Vars{"id": w.id, "plan": planID})
}

func (w tenant) portal() *harness.Response {
	return w.owner.Do(`mutation($id: ID!) { opened: createBillingPortalSession(input: {workspaceId: $id}) { url } }`, harness.Vars{"id": w.id})
}

func link(opened *harness.Response) string { return opened.Must().Get("opened.url").String() }

func (w tenant) trySetPlan(caller *harness.Client, planID string) *harness.Response {
	return caller.Do(`mutation($id: ID!, $plan: ID!) { setWorkspacePlan(input: {workspaceId: $id, planId: $plan}) { workspace { plan { id } } } }`,
		harness.Vars{"id": w.id, "plan": planID})
}

func (w tenant) setPlan(planID string) {
	w.t.Helper()
	set := w.trySetPlan(w.server.Service().In(w.t), planID).Must()
	require.Equal(w.t, planID, set.Get("setWorkspacePlan.workspace.plan.id").String())
}

func (w tenant) delete() {
	w.t.Helper()
	w.owner.Must(`mutation($id: ID!) { deleteWorkspace(input: {workspaceId: $id}) { deletedId } }`, harness.Vars{"id": w.id})
}

func (w tenant) read(fields string) gjson.Result {
	w.t.Helper()
	return w.owner.Must(`query($id: ID!) { workspace(id: $id) { `+fields+` } }`, harness.Vars{"id": w.id}).Get("workspace")
}

func (w tenant) plan() string {
	w.t.Helper()
	return w.read("plan { id }").Get("plan.id").String()
}

func (w tenant) subscription() gjson.Result {
	w.t.Helper()
	return w.read("subscription { status plan { id } periodEnd cancelAtPeriodEnd }").Get("subscription")
}

// audited returns the events of one action, newest first.
func (w tenant) audited(action string) []gjson.Result {
	w.t.Helper()
	return w.read(`auditEvents(action: "` + action + `") { nodes { actor { id } subjectId details } }`).Get("auditEvents.nodes").Array()
}

// subscribe buys a plan and delivers the event.
func (w tenant) subscribe(planID string) *subscription {
	w.t.Helper()
	sub := w.stripe.Pay(link(w.checkout(planID)))
	require.NotNil(w.t, sub)
	w.deliver(w.stripe.EventAbout(sub))
	return sub
}

// update edits a subscription at Stripe and delivers the event.
func (w tenant) update(sub *subscription, edit func()) {
	w.t.Helper()
	w.stripe.Change(edit)
	w.deliver(w.stripe.EventAbout(sub))
}

func (w tenant) deliver(payload []byte) {
	w.t.Helper()
	requireAccepted(w.t, w.post(payload))
}

func requireAccepted(t *testing.T, response *harness.Response) {
	t.Helper()
	require.Equal(t, http.StatusOK, response.Status, "%s", response)
}

func (w tenant) post(payload []byte) *harness.Response {
	return w.postSigned(payload, signature(payload, webhookSecret, time.Now()))
}

func (w tenant) postSigned(payload []byte, header string) *harness.Response {
	return w.server.Nobody().In(w.t).WithHeader("Stripe-Signature", header).Request(http.MethodPost, "/webhooks/stripe", payload)
}

func signature(payload []byte, secret string, at time.Time) string {
	return webhook.GenerateTestSignedPayload(&webhook.UnsignedPayload{Payload: payload, Secret: secret, Timestamp: at}).Header
}

// interrupt starts a request, does something while Stripe's answer on a route is under way, and returns the request's result.
func (w tenant) interrupt(route string, request func() *harness.Response, meanwhile func()) *harness.Response {
	w.t.Helper()
	held, done := w.stripe.holdNext(route), make(chan *harness.Response, 1)
	go func() { done <- request() }()
	func() {
		defer close(held.released)
		select {
		case <-held.reached:
			meanwhile()
		case early := <-done:
			w.t.Fatalf("the request never called %s: %s", route, early)
		}
	}()
	return <-done
}
