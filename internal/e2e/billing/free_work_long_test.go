//go:build long

package billing_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

const dodgersPlans = `default: free
meters:
  execution: { name: Executions, recorded_by: service }
plans:
  - { id: free, name: Free, limits: { execution: 0 } }
  - { id: team, name: Team, stripe_price: [price_seat, price_seat_yearly], per_seat: true, limits: { execution: 100 } }
  - { id: scale, name: Scale, stripe_price: price_scale, limits: { execution: 100 }, overage: { execution: price_run } }
  - { id: max, name: Max, stripe_price: price_max, limits: { execution: 100 }, overage: { execution: price_cheap_run } }
`

// dodger is an owner who tries anything to get work for nothing, between the calls of an honest backend.
type dodger struct {
	tenant
	random *rand.Rand
	sub    *subscription
	open   map[string]int64 // reservations, by ID
	*account
	accounts []*account
}

// account is what became of one workspace.
type account struct {
	workspaceID, customer string
	work, credited        int64
	log                   []string
}

func TestEverythingAdmittedIsCoveredByAnAllowanceACreditOrAnInvoice(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			d := &dodger{tenant: newRevenueTenant(t, withPlans(t, dodgersPlans)), random: rand.New(rand.NewPCG(seed, 21))}
			d.begin()
			for range 120 {
				d.server.Clock.Advance(time.Duration(1+d.random.IntN(300)) * time.Second)
				if d.random.IntN(2) == 0 {
					d.backendStep()
				} else {
					d.ownerStep()
				}
			}
			d.settleAll()
			d.end()
			for range 3 {
				d.pass(time.Hour)
			}

			var allInvoiced int64
			for _, a := range d.accounts {
				var invoiced int64
				for _, quantity := range d.stripe.Invoiced(a.customer) {
					invoiced += quantity
				}
				allInvoiced += invoiced
				assert.Equal(t, a.work, allowance+a.credited+invoiced, "%d of credits and %d invoiced, after %q, with the deltas %q", a.credited, invoiced, a.log,
					d.server.DB.Strings(`SELECT concat_ws(' ', price_id, quantity, state) FROM overage_deltas WHERE workspace_id = $1 ORDER BY used_at`, a.workspaceID))
			}
			assert.Positive(t, allInvoiced, "the run never reached overage")
		})
	}
}

func (d *dodger) note(format string, args ...any) {
	d.log = append(d.log, fmt.Sprintf(format, args...))
}

// begin buys one period, and uses its allowance up. No run is long enough for a renewal, so all else must be paid otherwise.
func (d *dodger) begin() {
	d.sub, d.open = d.subscribe("scale"), map[string]int64{}
	d.account = &account{workspaceID: d.id, customer: d.sub.Customer, work: allowance}
	d.accounts = append(d.accounts, d.account)
	d.setLimit("execution", 60).Must()
	d.server.Clock.Advance(time.Second)
	d.backend("consumeUsage", "duplicate", harness.Vars{"event": executions(allowance, uuid.NewString())}).Must()
}

// end deletes the workspace. Work that is reserved goes on to its full quantity, and can no longer be settled.
func (d *dodger) end() {
	d.credited += int64(d.server.DB.Int(`SELECT coalesce(sum(quantity - remaining), 0)::int FROM credits WHERE workspace_id = $1`, d.id))
	for _, quantity := range d.open {
		d.work += quantity
	}
	d.delete()
	d.awaitCancellation(d.sub)
	d.awaitJobs("resume_collection")
}

func (d *dodger) settleAll() {
	for id, quantity := range d.open {
		d.settleAt(id, quantity)
		d.work += quantity
		delete(d.open, id)
	}
}

func (d *dodger) backendStep() {
	quantity := 1 + d.random.Int64N(25)
	switch step := d.random.IntN(5); {
	case step < 2:
		answer := d.backend("consumeUsage", "duplicate", harness.Vars{"event": executions(quantity, uuid.NewString())})
		require.Contains(d.t, []string{"", "QUOTA_EXCEEDED"}, answer.Code())
		if d.note("consume %d %s", quantity, answer.Code()); answer.OK() {
			d.work += quantity
		}
	case step < 4:
		answer := d.tryReserve(quantity)
		require.Contains(d.t, []string{"", "QUOTA_EXCEEDED"}, answer.Code())
		if d.note("reserve %d %s", quantity, answer.Code()); answer.OK() {
			d.open[answer.Get("it.reservationId").String()] = quantity
		}
	default:
		d.note("settle all")
		d.settleAll()
	}
}

func (d *dodger) ownerStep() {
	switch step := d.random.IntN(20); {
	case step < 9:
		limit := d.random.Int64N(2) * (d.quota().Get("overage").Int() + d.random.Int64N(80))
		d.note("limit %d %s", limit, d.setLimit("execution", limit).Code())
	case step < 14:
		to := [][2]string{{"scale", "price_scale"}, {"max", "price_max"}, {"scale", "price_scale"}, {"team", "price_seat"}, {"team", "price_seat_yearly"}}[d.random.IntN(5)]
		d.note("change to %s %s", to[1], d.changeTo(to[0], to[1]).Code())
	case step < 17:
		d.note("a credit that expires soon")
		d.backend("grantCredit", "credit { id }", harness.Vars{
			"eventType": "execution", "quantity": 30, "idempotencyKey": uuid.NewString(), "expiresAt": d.server.Clock.Now().Add(10 * time.Minute),
		}).Must()
	case step < 19:
		d.note("time passes")
		d.pass(6 * time.Minute)
	default:
		// A deletion stores no draw on credits, so only a workspace without any is left with open reservations.
		if d.server.DB.Int(`SELECT count(*) FROM credits WHERE workspace_id = $1 AND remaining > 0`, d.id) > 0 {
			d.settleAll()
		}
		d.end()
		d.tenant = d.another(d.t)
		d.begin()
	}
}
