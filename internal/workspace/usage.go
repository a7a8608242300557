package workspace

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/period"
	"workspaced/internal/plan"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
)

// Overage says what usage past its quotas a workspace buys.
type Overage = quota.Overage

// Cycle returns how the workspace's quotas renew under some terms: with its subscription, or else each calendar month.
func (w *Workspace) Cycle(terms *plan.Plan) period.Cycle {
	cycle := period.Cycle{Known: periodOf(w.PeriodStart, w.PeriodEnd), Monthly: terms.MonthlyQuotas}
	if w.CarryFrom != nil && w.CarryUntil != nil {
		cycle.Carry = period.Carry{From: *w.CarryFrom, Until: *w.CarryUntil}
	}
	return cycle
}

func periodOf(start, end *time.Time) period.Period {
	if start == nil || end == nil {
		return period.Period{}
	}
	return period.Period{Start: *start, End: *end}
}

// SetPeriod stores the period of the workspace's subscription. With nil for both, its period is the calendar month.
// If that cuts a period short, the next one carries its use.
func (l *Locked) SetPeriod(ctx context.Context, start, end *time.Time) error {
	w := l.Workspace
	cycle := w.Cycle(l.plans.Of(w.PlanID))
	w.keepPreviousPeriod(cycle, start)
	if carry := cycle.CarryInto(periodOf(start, end), l.Now); !carry.Until.IsZero() {
		w.CarryFrom, w.CarryUntil = &carry.From, &carry.Until
	}
	w.PeriodStart, w.PeriodEnd = start, end
	columns := []string{"period_start", "period_end", "previous_period_start", "previous_period_end", "carry_from", "carry_until"}
	if _, err := l.Tx.NewUpdate().Model(w).Column(columns...).WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("store the period: %w", err)
	}
	return nil
}

// UsersOf returns the users of some of the workspace's memberships.
func (l *Locked) UsersOf(ctx context.Context, membershipIDs []uuid.UUID) ([]string, error) {
	userIDs, err := postgres.Collect(ctx, l.Tx, pgx.RowTo[string], `SELECT user_id FROM memberships WHERE workspace_id = $1 AND id = ANY ($2)`,
		l.Workspace.ID, postgres.RawIDs(membershipIDs))
	if err != nil {
		return nil, fmt.Errorf("find the members' users: %w", err)
	}
	return userIDs, nil
}

// QuotaTerms returns what the workspace may use now under one of its plan's limits.
func (w *Workspace) QuotaTerms(limit plan.Limit, now time.Time) quota.Terms {
	if w.PeriodStart == nil { // No subscription is in force.
		return quota.TermsOf(limit, nil, now)
	}
	return quota.TermsOf(limit, w.Overage, now)
}

// SetOverage stores the workspace's Overage, which may be nil.
func (l *Locked) SetOverage(ctx context.Context, overage *Overage) error {
	l.Workspace.Overage = overage
	// Not through bun, which would turn the text \u0000 in an event type into a NUL.
	if _, err := postgres.Exec(ctx, l.Tx, `UPDATE workspaces SET overage = $2 WHERE id = $1`, l.Workspace.ID, overage); err != nil {
		return fmt.Errorf("store the terms of overage: %w", err)
	}
	return nil
}

// QueueMarkCreditOrReservation has a batch that holds the workspace's lock set HadCreditOrReservation.
func (w *Workspace) QueueMarkCreditOrReservation(batch *pgx.Batch) {
	if !w.HadCreditOrReservation {
		w.HadCreditOrReservation = true
		batch.Queue(`UPDATE workspaces SET has_credits_or_holds = true WHERE id = $1`, postgres.RawID(w.ID))
	}
}

// EachPage goes through all workspaces for a background task, and holds no connection while visit runs.
// Of each it reads only the ID and HadCreditOrReservation.
func (s *Service) EachPage(ctx context.Context, visit func([]*Workspace) error) error {
	const pageSize = 500
	for after := uuid.Nil; ; {
		var page []*Workspace
		if err := s.db.NewSelect().Model(&page).Column("id", "has_credits_or_holds").Where("id > ?", after).Order("id").Limit(pageSize).Scan(ctx); err != nil {
			return fmt.Errorf("list workspaces: %w", err)
		}
		if len(page) == 0 {
			return nil
		}
		if err := visit(page); err != nil {
			return err
		}
		after = page[len(page)-1].ID
	}
}
