package billing_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

const addressJob = "move_customer_address"

func (w tenant) awaitJobs(kind string) {
	w.t.Helper()
	harness.Eventually(w.t, "the "+kind+" jobs to finish", func() bool {
		return w.server.DB.Int(`SELECT count(*) FROM river_job WHERE kind = $1 AND state <> 'completed'`, kind) == 0
	})
}

// remove ends a membership, and waits for what follows at Stripe.
func (w tenant) remove(member harness.Member) {
	w.t.Helper()
	w.owner.RemoveMember(w.id, member.MembershipID)
	w.awaitJobs(addressJob)
}

// paidBy adds an owner, who subscribes and gives Stripe an address.
func (w tenant) paidBy(email, typed string) (payer harness.Member, customer string) {
	w.t.Helper()
	payer = w.owner.AddMember(w.id, email, "OWNER")
	customer = w.as(payer.Client).subscribe("team").Customer
	w.stripe.setEmail(customer, typed)
	return payer, customer
}

// changeAddress stores the profile that a sign-in with another address would.
func (w tenant) changeAddress(user *harness.Client, email string, verified bool) {
	w.t.Helper()
	assert.EqualValues(w.t, 1, w.server.DB.Exec(`UPDATE users SET email = $2, email_verified = $3 WHERE id = $1`, user.UserID(), email, verified))
}

func TestRemovalMovesTheCustomersAddressOnlyIfItWasTheMembers(t *testing.T) {
	t.Parallel()
	shared := newStripeTenant(t)
	for typed, want := range map[string]string{
		"payer@example.com": "owner@example.com", "Payer@Example.com": "owner@example.com",
		"accounts@example.com": "accounts@example.com", "third@example.com": "third@example.com",
	} {
		w := shared.another(t)
		payer, customer := w.paidBy("payer@example.com", typed)
		w.owner.AddMember(w.id, "third@example.com", "OWNER")

		w.remove(payer)

		assert.Equal(t, want, w.stripe.emailOf(customer), typed)
	}
}

func TestAddressThatTheOwnerHadWhenPayingMovesToo(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	payer, customer := w.paidBy("payer@example.com", "payer@example.com")
	w.changeAddress(payer.Client, "moved@example.com", true)

	w.remove(payer)

	assert.Equal(t, "owner@example.com", w.stripe.emailOf(customer))
}

func TestUnverifiedAddressNeitherTakesNorGetsTheInvoices(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	payer, customer := w.paidBy("payer@example.com", "accounts@example.com")
	member := w.owner.AddMember(w.id, "member@example.com", "MEMBER")
	w.changeAddress(member.Client, "accounts@example.com", false)
	w.remove(member)
	assert.Equal(t, "accounts@example.com", w.stripe.emailOf(customer))

	w.stripe.setEmail(customer, "payer@example.com")
	w.changeAddress(w.owner, "unproven@example.com", false)
	w.remove(payer)
	assert.Empty(t, w.stripe.emailOf(customer))
}

func TestAddressMovesOnWhenTheChosenOwnerGoesMeanwhile(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	payer, customer := w.paidBy("payer@example.com", "payer@example.com")
	last := w.owner.AddMember(w.id, "last@example.com", "OWNER")
	first := harness.Member{MembershipID: w.owner.MembershipIn(w.id)}
	held := w.stripe.holdNext(updateCustomer)
	w.owner.RemoveMember(w.id, payer.MembershipID)
	<-held.reached

	// The write has yet to take effect when the second job looks. That this removal works shows that no lock is held.
	w.stripe.setEmail(customer, "payer@example.com")
	last.RemoveMember(w.id, first.MembershipID)
	harness.Eventually(t, "the second job", func() bool {
		return w.server.DB.Int(`SELECT count(*) FROM river_job WHERE kind = $1 AND state = 'completed'`, addressJob) > 0
	})
	w.stripe.setEmail(customer, "owner@example.com")
	close(held.released)

	w.awaitJobs(addressJob)
	assert.Equal(t, "last@example.com", w.stripe.emailOf(customer))
}

func TestRemovedOwnersCheckoutLinkExpires(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	payer := w.owner.AddMember(w.id, "payer@example.com", "OWNER")
	opened := link(w.as(payer.Client).checkout("team"))

	w.remove(w.owner.AddMember(w.id, "bystander@example.com", "OWNER"))
	assert.Equal(t, []string{opened}, w.stripe.openLinks())

	w.remove(payer)
	assert.Empty(t, w.stripe.openLinks())
}

func TestDeletionLeavesTheCustomersAddress(t *testing.T) {
	t.Parallel()
	w := newStripeTenant(t)
	_, customer := w.paidBy("payer@example.com", "payer@example.com")

	w.delete()

	w.awaitJobs(addressJob)
	assert.Equal(t, "payer@example.com", w.stripe.emailOf(customer))
}
