//go:build long

package dev_test

import (
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestStandInForStripeSellsAPlanAndRemembersItAfterARestart(t *testing.T) {
	t.Parallel()
	dataDir := t.TempDir()
	run := func() (*devServer, *harness.Client) {
		dev := start(t, devCommand(t, nil, "--data-dir", dataDir, "--stripe-stand-in"))
		return dev, dev.signIn("buyer@example.com")
	}
	dev, owner := run()
	id := harness.Vars{"id": owner.CreateWorkspace("Acme")}
	link := owner.Must(`mutation($id: ID!) { createCheckoutSession(input: {workspaceId: $id, planId: "team"}) { url } }`, id).Get("createCheckoutSession.url").String()
	page := strings.TrimPrefix(link, dev.URL)
	assert.Contains(t, dev.Nobody().Get(page).RequireStatus(http.StatusOK).Body, "This is not Stripe.")

	for _, c := range []struct{ button, plan string }{{"Decline", "free"}, {"Pay", "team"}} {
		dev.Nobody().WithHeader("Content-Type", "application/x-www-form-urlencoded").Request(http.MethodPost, page, []byte("action="+c.button))
		assert.Equal(t, c.plan, owner.Must(`query($id: ID!) { workspace(id: $id) { plan { id } } }`, id).Get("workspace.plan.id").String())
	}
	dev.Nobody().Get(page).RequireStatus(http.StatusNotFound)
	require.Zero(t, dev.pressCtrlC())

	_, owner = run()
	changed := owner.Must(`mutation($id: ID!) { changeSubscription(input: {workspaceId: $id, planId: "business"}) { workspace { plan { id } } } }`, id)
	assert.Equal(t, "business", changed.Get("changeSubscription.workspace.plan.id").String())
}

func TestStandInForStripeIsNotInServeNorBesideRealKeys(t *testing.T) {
	t.Parallel()
	for want, cmd := range map[string]*exec.Cmd{
		"unknown flag":            harness.Command(t, nil, "serve", "--stripe-stand-in"),
		"unset STRIPE_SECRET_KEY": devCommand(t, harness.Env{"STRIPE_SECRET_KEY": "sk_test_madeup"}, "--data-dir", t.TempDir(), "--stripe-stand-in"),
	} {
		output, err := cmd.CombinedOutput()
		require.Error(t, err)
		assert.Contains(t, string(output), want)
	}
}
