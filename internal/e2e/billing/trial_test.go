package billing_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func (w tenant) trialAvailable() bool {
	w.t.Helper()
	return w.read("trialAvailable").Get("trialAvailable").Bool()
}

func TestTrialIsGivenOnceToAWorkspaceAndOnceToAnOwner(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	assert.Equal(t, `[null,null,14,null,null]`, w.owner.Must(`{ plans { trialDays } }`, nil).Get("plans.#.trialDays").Raw)
	w.checkout("starter").Must() // An abandoned checkout uses up nothing.
	w.checkout("team").Must()
	assert.True(t, w.trialAvailable())

	sub := w.subscribe("starter")
	shown := w.read("subscription { status trialEnd }").Get("subscription")
	assert.Equal(t, "trialing", shown.Get("status").String())
	assert.Equal(t, sub.PeriodStart.AddDate(0, 0, 14), shown.Get("trialEnd").Time())
	w.update(sub, func() { sub.Status = "canceled" })

	second := w.as(w.owner.AddMember(w.id, "second@example.com", "OWNER").Client)
	for name, again := range map[string]tenant{"another owner of the workspace": second, "another workspace of the owner": w.another(t)} {
		assert.False(t, again.trialAvailable(), name)
		assert.Equal(t, "active", again.subscribe("starter").Status, name)
	}
	assert.Equal(t, "trialing", second.another(t).subscribe("starter").Status, "someone who has had none, in a new workspace")
}

func TestOwnerWithCheckoutsInManyWorkspacesGetsOneTrial(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	workspaces := []tenant{w, w.another(t), w.another(t), w.another(t).onReplica()}
	trials := 0
	for _, opened := range harness.Concurrently(len(workspaces), func(i int) *harness.Response { return workspaces[i].checkout("starter") }) {
		if sub := w.stripe.Pay(link(opened)); sub != nil && sub.Status == "trialing" {
			trials++
		}
	}
	assert.Equal(t, 1, trials)
	assert.Equal(t, "active", w.another(t).subscribe("starter").Status, "also though no event has told of the trial")
}

func TestClicksForATrialShareOneLink(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	for _, click := range harness.Concurrently(6, func(int) *harness.Response { return w.checkout("starter") }) {
		assert.Equal(t, []string{link(click)}, w.stripe.openLinks())
	}
}

func TestErasureLeavesNoTraceOfATrialButEarnsNoOther(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	w.subscribe("starter")
	userID := w.owner.UserID()
	w.owner.Must(`mutation($id: ID!) { eraseUser(input: {userId: $id}) { deletedId } }`, harness.Vars{"id": userID})
	assert.Zero(t, w.server.DB.Int(`SELECT count(*) FROM trials t WHERE strpos(t::text, $1) > 0`, userID))
	assert.Equal(t, 1, w.server.DB.Int(`SELECT count(*) FROM trials WHERE started AND owner_sha256 = sha256(convert_to($1, 'UTF8'))`, userID))
}

func TestMovingToAPlanWithNoTrialEndsTheTrial(t *testing.T) {
	t.Parallel()
	w := newSellingTenant(t)
	sub := w.subscribe("starter")
	w.stripe.Change(func() { sub.Declines = true })
	w.changeTo("max", nil).RequireBadInput("planId")
	assert.Equal(t, "trialing", w.subscription().Get("status").String())

	w.stripe.Change(func() { sub.Declines = false })
	w.changeTo("max", nil).Must()
	assert.Equal(t, `["active","max"]`, w.subscription().Get("[status,plan.id]").Raw)
}
