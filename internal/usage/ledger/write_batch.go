package ledger

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/fault"
	"workspaced/internal/period"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

// writeBatch is one transaction: its calls, what it has read under the workspace's lock, and what it has decided to store.
type writeBatch struct {
	service     *Service
	workspaceID uuid.UUID
	calls       []*call
	eventTypes  []string // that the calls name
	settles     bool     // a reservation may be settled

	lock         *workspace.SharedLock
	workspace    *workspace.Workspace // nil if it is gone
	now          time.Time
	plan         *plan.Plan // with the override
	period       period.Period
	counted      period.Period       // the period, with any that it carries
	accounts     map[string]*account // for each of eventTypes
	usedKeys     map[senderKey]bool
	reservations map[senderKey]*reservation // that the calls name
	purgedBefore *time.Time                 // nil if nothing is purged, or no call backfills

	outcomes      []outcome
	events        eventList
	alerts        []webhook.Message
	openedCounter bool
	committed     func() // may be nil
}

func (s *Service) newWriteBatch(workspaceID uuid.UUID, calls []*call) *writeBatch {
	b := &writeBatch{service: s, workspaceID: workspaceID, calls: calls, accounts: map[string]*account{}}
	size := 0
	for _, c := range calls {
		size, b.settles = size+len(c.entries), b.settles || c.kind == settles
		for i := range c.entries {
			b.addAccount(c.entries[i].eventType)
		}
	}
	b.usedKeys, b.events.rows = make(map[senderKey]bool, size), make([]event, 0, size)
	return b
}

func (b *writeBatch) addAccount(eventType string) *account {
	a := b.accounts[eventType]
	if a == nil {
		a = &account{eventType: eventType}
		b.accounts[eventType], b.eventTypes = a, append(b.eventTypes, eventType)
	}
	return a
}

// setWorkspace takes a time that was read after the wait for the lock, which a token or a period may not have outlasted.
func (b *writeBatch) setWorkspace(w *workspace.Workspace, now time.Time) {
	b.workspace, b.now, b.plan = w, now, w.Terms(b.service.config.Plans)
	cycle := w.Cycle(b.plan)
	b.period, b.counted = cycle.At(now), cycle.CountedAt(now)
}

// queueReads takes the lock first. Each later statement sees what its previous holder committed.
func (b *writeBatch) queueReads(batch *pgx.Batch, keysOfCall int) {
	userIDs, tokenIDs := namedBy(b.calls)
	b.lock = b.service.config.Workspaces.QueueLock(batch, b.workspaceID, userIDs, tokenIDs)
	b.queueReadKeys(batch, keysOfCall)
	b.queueReadCounters(batch)
	b.queueReadPurged(batch)
}

func (b *writeBatch) queueWrites(batch *pgx.Batch) {
	if len(b.events.rows) > 0 {
		insertEvents.Queue(batch, b.workspaceID, b.events.rows)
		b.committed = b.service.sums.Queue(batch, b.workspaceID, b.events.additions, b.now)
	}
	for _, a := range b.accounts {
		b.queueSaveCounters(batch, a)
		b.queueSaveCredits(batch, a)
		b.queueSaveDraws(batch, a)
		b.queueBillOverage(batch, a)
		b.queueWidenReservations(batch, a)
	}
	if b.openedCounter {
		batch.Queue(dropOldCounters, postgres.RawID(b.workspaceID), b.now.Add(-counterRetention))
	}
	b.queueSaveReservations(batch)
}

// decide accepts all of a call's new events, or none.
func (b *writeBatch) decide(c *call) outcome {
	if b.workspace == nil {
		return outcome{refusal: workspace.ErrNotFound}
	}
	// A caller who gave up during the wait for the lock has been told that the call failed.
	if err := c.abandoned(); err != nil {
		return outcome{refusal: err}
	}
	if err := b.checkCaller(c); err != nil {
		return outcome{refusal: err}
	}
	if err := b.checkNotPurged(c); err != nil {
		return outcome{refusal: err}
	}
	// A refused consume alerts too: after a downgrade it is the first sign of a full quota.
	defer b.raiseAlerts(c)
	switch c.kind {
	case consumes:
		return b.consume(c.entries[0])
	case reserves:
		return b.reserve(c.entries[0], c.ttl)
	case settles:
		return b.settle(c.entries[0], c.reservationID)
	default:
		var receipt Receipt
		for _, e := range c.entries {
			receipt.count(b.accept(e, false, nil))
		}
		return outcome{Receipt: receipt}
	}
}

// hasResentBatch reports whether a call had both used keys and, as far as the batch knows, fresh ones.
func (b *writeBatch) hasResentBatch() bool {
	return slices.ContainsFunc(b.outcomes, func(o outcome) bool { return o.Duplicates > 0 && o.Recorded > 0 })
}

func (b *writeBatch) consume(e entry) (result outcome) {
	fate := b.accept(e, true, nil)
	if fate == refused {
		return outcome{refusal: b.noRoomFor(e)}
	}
	result.count(fate)
	result.quota = b.quota(e.eventType)
	return result
}

// fate is what became of one event.
type fate int

const (
	recorded fate = iota
	duplicate
	refused
)

func (r *Receipt) count(f fate) {
	if f == recorded {
		r.Recorded++
	} else {
		r.Duplicates++
	}
}

// accept stores an entry, unless its key is used or its quota refuses it. The reservation that it settles may be nil.
func (b *writeBatch) accept(e entry, mustFit bool, settled *reservation) fate {
	if b.usedKeys[e.key] {
		return duplicate
	}
	if e.at == nil {
		e.at = &b.now
	}
	a := b.accounts[e.eventType]
	decision := a.decide(quota.Event{Quantity: e.quantity, MustFit: mustFit, OtherPeriod: !b.counted.Contains(*e.at), Settles: a.settlement(settled)})
	if !decision.Admitted {
		return refused
	}
	if e.key.key != "" {
		b.usedKeys[e.key] = true
	}
	a.charge(*e.at, e.quantity, decision, settled)
	b.events.add(&e)
	return recorded
}

// noRoomFor is the refusal of an event that its quota cannot take whole.
func (b *writeBatch) noRoomFor(e entry) error {
	q := b.quota(e.eventType)
	left := fmt.Sprintf("%d of %d left", q.Remaining(), q.Limit)
	if q.Remaining() != q.AllowanceLeft() {
		left = fmt.Sprintf("%d left", q.Remaining())
	}
	if q.Reserved > 0 {
		left += fmt.Sprintf(" while %d is reserved", q.Reserved)
	}
	advice := "Change the plan"
	if q.OverageLimit != nil {
		advice = "Raise the overage limit, change the plan"
	}
	return fault.New(fault.CodeQuotaExceeded, "The quota for %q has %s, and this needs %d. %s, or wait until it renews at %s.",
		e.eventType, left, e.quantity, advice, q.PeriodEnd.Format(time.RFC3339))
}
