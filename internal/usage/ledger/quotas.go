package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/access"
	"workspaced/internal/period"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

// BillingPeriod returns the period that the workspace's quotas count in now.
func (s *Service) BillingPeriod(view *workspace.View) (*period.Period, error) {
	if err := view.Require(access.ViewResources); err != nil {
		return nil, err
	}
	return new(view.Cycle(s.config.Plans.Of(view.PlanID)).At(s.now())), nil
}

// Quotas returns each workspace's quotas, in the order of its limits.
func (s *Service) Quotas(ctx context.Context, views []*workspace.View) ([][]*quota.Quota, error) {
	reader := quotaReader{now: s.now(), inOwnSnapshot: true}
	lists := make([][]*quota.Quota, len(views))
	for i, view := range views {
		if err := view.Require(access.ViewResources); err != nil {
			return nil, err
		}
		terms := view.Terms(s.config.Plans)
		lists[i] = reader.add(view.Workspace, terms, terms.Limits...)
	}
	return lists, reader.read(ctx, s.config.DB.Pool)
}

// lockedQuotas returns a locked workspace's quotas under some limits, for the current period of the given terms.
func lockedQuotas(ctx context.Context, l *workspace.Locked, terms *plan.Plan, limits ...plan.Limit) ([]*quota.Quota, error) {
	reader := quotaReader{now: l.Now}
	quotas := reader.add(l.Workspace, terms, limits...)
	return quotas, postgres.WithPgx(ctx, l.Tx, func(conn *pgx.Conn) error { return reader.read(ctx, conn) })
}

func newQuota(eventType string, terms quota.Terms, current, counted period.Period) *quota.Quota {
	q := &quota.Quota{EventType: eventType, Terms: terms, PeriodStart: current.Start, PeriodEnd: current.End}
	if counted.Start.Before(current.Start) {
		q.CarriedFrom = new(counted.Start)
	}
	return q
}

// quotaReader fills in the balances of some quotas.
type quotaReader struct {
	now time.Time
	// inOwnSnapshot is set where no lock keeps the balances still. Without either, a credit could be seen as both spent and left.
	inOwnSnapshot bool
	quotas        []*quotaToRead
	backfilling   sums.Backfilling
}

type quotaToRead struct {
	*quota.Quota
	workspace *workspace.Workspace
	counted   period.Period
	// fromSums is set once it has turned out to have no counter.
	fromSums bool
}

func (r *quotaReader) add(w *workspace.Workspace, terms *plan.Plan, limits ...plan.Limit) (added []*quota.Quota) {
	cycle := w.Cycle(terms)
	current, counted := cycle.At(r.now), cycle.CountedAt(r.now)
	for _, limit := range limits {
		q := newQuota(limit.EventType, w.QuotaTerms(limit, r.now), current, counted)
		q.WorkspaceID = w.ID
		added, r.quotas = append(added, q), append(r.quotas, &quotaToRead{Quota: q, workspace: w, counted: counted})
	}
	return added
}

// read takes one round trip, and another for the quotas that have no counter yet.
func (r *quotaReader) read(ctx context.Context, db postgres.BatchSender) error {
	for unread := r.quotas; len(unread) > 0; {
		var batch pgx.Batch
		if r.inOwnSnapshot {
			batch.Queue(postgres.BeginSnapshot)
		}
		batch.Queue("SELECT " + postgres.PlanIndexOrder)
		uncounted := r.queueReads(&batch, unread)
		if r.inOwnSnapshot {
			batch.Queue("COMMIT")
		}
		if err := db.SendBatch(ctx, &batch).Close(); err != nil {
			return fmt.Errorf("read quotas: %w", err)
		}
		unread = *uncounted
	}
	return nil
}

var findCountersAndCredits = `
	SELECT q.n, counter.used IS NOT NULL, coalesce(counter.used, 0), coalesce(counter.credited, 0), coalesce(counter.overage, 0),
		(SELECT coalesce(sum(remaining), 0)::bigint FROM (` + selectLiveCredits("q.workspace_id", "q.event_type", "$5") + `) AS live)
	FROM unnest($1::uuid[], $2::text[], $3::timestamptz[], $4::timestamptz[]) WITH ORDINALITY AS q (workspace_id, event_type, period_start, period_end, n)
	LEFT JOIN LATERAL (
		SELECT used, credited, overage FROM usage_counters
		WHERE workspace_id = q.workspace_id AND event_type = q.event_type AND period_start = q.period_start AND period_end = q.period_end LIMIT 1
	) AS counter ON true`

// queueReads returns a list that the batch fills with the quotas that must be read again, from sums.
func (r *quotaReader) queueReads(batch *pgx.Batch, quotas []*quotaToRead) (uncounted *[]*quotaToRead) {
	n := len(quotas)
	ids, eventTypes, starts, ends := make([]uuid.UUID, n), make([]string, n), make([]time.Time, n), make([]time.Time, n)
	for i, q := range quotas {
		ids[i], eventTypes[i], starts[i], ends[i] = q.workspace.ID, q.EventType, q.counted.Start, q.counted.End
	}
	if r.backfilling == nil {
		r.backfilling = sums.QueueBackfilling(batch, ids...)
	}

	uncounted = new([]*quotaToRead)
	var position int
	var hasCounter bool
	var found quota.Balance
	batch.Queue(findCountersAndCredits, postgres.RawIDs(ids), eventTypes, starts, ends, r.now).Query(
		postgres.ForEachRow([]any{&position, &hasCounter, &found.Used, &found.Credited, &found.Overage, &found.Credits}, func() {
			q := quotas[position-1]
			if q.Balance = found; !hasCounter && !q.fromSums {
				q.fromSums, *uncounted = true, append(*uncounted, q)
			}
		}))
	for _, q := range quotas {
		if q.fromSums {
			queueAddUpUse(batch, q.workspace.ID, q.EventType, q.counted, r.backfilling[q.workspace.ID], &q.Use)
		}
		if q.workspace.HadCreditOrReservation {
			queueAddUpReservations(batch, q.workspace.ID, []string{q.EventType}, r.now, q.counted.Start, func(_ string, open openReservations) { q.Reserved = open.quantity })
		}
	}
	return uncounted
}
