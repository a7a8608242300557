//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00028LetsBothReleasesAgreeOnReleasesAndVoids(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	reserve := func(key string) string {
		event := vars{"eventType": "execution", "quantity": 2, "idempotencyKey": key}
		return mutate(owner, "reserveUsage", "ReserveUsageInput", vars{"workspaceId": id, "event": event}, "reservationId").Must().Get("*.reservationId").String()
	}
	settle := func(caller *harness.Client, reservationID string) {
		mutate(caller, "settleUsage", "SettleUsageInput", vars{"workspaceId": id, "reservationId": reservationID, "quantity": 1}, "duplicate").Must()
	}
	released, settled := reserve("released"), reserve("settled")
	wrong := vars{"eventType": "execution", "quantity": 3, "idempotencyKey": "wrong"}
	recordUsage(owner, id, wrong).Must()

	u.startNew(nil)
	onNew := owner.On(u.new.Endpoint)
	check := func(want string) {
		t.Helper()
		for _, caller := range []*harness.Client{owner, onNew} {
			found := caller.Must(`query($id: ID!, $from: DateTime!, $to: DateTime!) { workspace(id: $id) {
				quotas { eventType used reserved } usage(from: $from, to: $to) { quantity } usageEvents { nodes { quantity } } } }`,
				vars{"id": id, "from": daysAgo(2), "to": daysAgo(-2)}).Get("workspace")
			assert.Equal(t, want, found.Get(`[quotas.#(eventType=="execution").[used,reserved],usage.quantity,usageEvents.nodes.#.quantity]`).Raw)
		}
	}
	mutate(onNew, "releaseReservation", "ReleaseReservationInput", vars{"workspaceId": id, "reservationId": released}, "__typename").Must()
	check("[[3,2],3,[3]]")

	void := vars{"workspaceId": id, "eventType": "execution", "from": daysAgo(2), "to": daysAgo(-2), "reason": "A test"}
	mutate(u.new.Service(), "voidUsage", "VoidUsageInput", void, "events").Must()
	recordUsage(owner, id, wrong).Must() // The previous release finds its key used.
	settle(owner, released)
	settle(onNew, settled)
	check("[[2,0],2,[1,1]]")
}
