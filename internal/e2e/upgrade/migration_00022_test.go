//go:build long

package upgrade_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

// newStripeSubscription stands in for Stripe, with one subscription to price_team whose quantity can be changed.
func newStripeSubscription(t *testing.T) (_ harness.Env, quantity *atomic.Int64) {
	t.Helper()
	quantity = new(atomic.Int64)
	quantity.Store(1)
	start := time.Now().AddDate(0, 0, -10)
	price := vars{"id": "price_team", "active": true, "currency": "usd", "recurring": vars{"interval": "month", "interval_count": 1, "usage_type": "licensed"}}
	subscription := func() vars {
		item := vars{"id": "si_1", "price": price, "quantity": quantity.Load(), "current_period_start": start.Unix(), "current_period_end": start.AddDate(0, 1, 0).Unix()}
		return vars{"id": "sub_1", "status": "active", "customer": "cus_1", "items": vars{"data": []vars{item}}}
	}
	routes := http.NewServeMux()
	answer := func(route string, body func(*http.Request) vars) {
		routes.HandleFunc(route, func(w http.ResponseWriter, r *http.Request) { assert.NoError(t, json.NewEncoder(w).Encode(body(r))) })
	}
	answer("GET /v1/prices/price_team", func(*http.Request) vars { return price })
	answer("GET /v1/invoices", func(*http.Request) vars { return vars{"data": []vars{}} })
	answer("GET /v1/subscriptions", func(*http.Request) vars { return vars{"data": []vars{subscription()}} })
	answer("POST /v1/subscriptions/sub_1", func(r *http.Request) vars {
		if wanted, err := strconv.ParseInt(r.PostFormValue("items[0][quantity]"), 10, 64); assert.NoError(t, err) {
			quantity.Store(wanted)
		}
		return subscription()
	})
	server := httptest.NewServer(routes)
	t.Cleanup(server.Close)
	return harness.Env{"STRIPE_API_URL": server.URL, "STRIPE_SECRET_KEY": "sk_test_madeup", "STRIPE_WEBHOOK_SECRET": "whsec_madeup"}, quantity
}

func TestMigration00022BillsTheSeatsThatThePreviousReleaseChanges(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	leaver := owner.AddMember(id, "leaver@example.com", "MEMBER")
	// As the first release stores a purchase.
	u.db.Exec(`INSERT INTO stripe_customers (workspace_id, customer_id, last_reading, stored_reading) VALUES ($1, 'cus_1', 1, 1)`, id)
	u.db.Exec(`INSERT INTO subscriptions (workspace_id, stripe_id, status, price_id, plan_id, period_start, period_end, cancel_at_period_end)
		VALUES ($1, 'sub_1', 'active', 'price_team', 'team', now() - interval '10 days', now() + interval '20 days', false)`, id)

	env, quantity := newStripeSubscription(t)
	env["PLANS_FILE"] = filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(env["PLANS_FILE"], []byte(strings.Replace(plans, "price_team,", "price_team, per_seat: true,", 1)), 0o600))
	u.upgradeFromFirst(env)
	awaitSeats := func(seats int64) {
		harness.Eventually(t, "the seats to be billed", func() bool {
			u.db.Exec(`UPDATE billing_schedule SET due_at = now()`) // The next run would be a minute later.
			return owner.On(u.new.Endpoint).Must(`query($id: ID!) { workspace(id: $id) { subscription { seats } } }`, vars{"id": id}).
				Get("workspace.subscription.seats").Int() == seats
		})
		assert.Equal(t, seats, quantity.Load())
	}
	awaitSeats(2)

	owner.RemoveMember(id, leaver.MembershipID)
	awaitSeats(1)
	assert.Equal(t, "active", owner.Must(`query($id: ID!) { workspace(id: $id) { subscription { status } } }`, vars{"id": id}).
		Get("workspace.subscription.status").String())
	mutate(owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": id}, "deletedId").Must()
}
