//go:build long

package upgrade_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00020PurgesTheOldVersionsEventsAndKeepsTheirSumsForBoth(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	id := u.old.User("owner@example.com").CreateWorkspace("Acme")
	quarter := time.Now().UTC().AddDate(0, 0, -60).Truncate(time.Hour)
	event := vars{"eventType": "storage", "quantity": 7, "timestamp": quarter.Add(10 * time.Minute), "idempotencyKey": "old"}
	report := func(p *harness.Process, from time.Time) *harness.Response {
		return p.Service().Do(`query($id: ID!, $from: DateTime!, $to: DateTime!) { workspace(id: $id) { usage(from: $from, to: $to) { quantity } } }`,
			vars{"id": id, "from": from, "to": quarter.Add(time.Hour)})
	}
	quantity := func(p *harness.Process, from time.Time) int64 {
		return report(p, from).Must().Get("workspace.usage.quantity").Int()
	}
	purge := func() {
		u.awaitSummaries()
		u.new.Terminate()
		u.startNew(harness.Env{"USAGE_RETENTION_DAYS": "35"})
		harness.Eventually(t, "the purge", func() bool { return u.db.Int(`SELECT count(*) FROM usage_events`) == 0 })
	}
	recordUsage(u.old.Service(), id, event).Must()
	u.upgradeFromFirst(nil)
	purge()

	assert.EqualValues(t, 7, quantity(u.old, quarter))
	assert.EqualValues(t, 7, quantity(u.new, quarter))
	report(u.new, quarter.Add(time.Minute)).RequireBadInput("from")
	recordUsage(u.new.Service(), id, event).RequireBadInput("events[0].timestamp")
	report(u.old, quarter.Add(time.Minute)).RequireBadInput("from")
	recordUsage(u.old.Service(), id, event).RequireBadInput("events[0].timestamp")
}
