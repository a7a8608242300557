package workspace

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
)

// SharedLock is the lock of Locked, for a transaction that several callers share and that sends its statements in batches,
// as writes of usage do. Its Admit checks each caller as Locked does.
type SharedLock struct {
	// Workspace has only the fields that decide its quotas. It is nil if there is no such workspace.
	Workspace *Workspace
	callerState
}

// The settings share the statement, since one of their own would cost a write more than they do.
const lockForUsage = `
	SELECT plan_id, next_plan_id, period_start, period_end, carry_from, carry_until, plan_override, overage, has_credits_or_holds,
		ROW(` + postgres.CommitDurably + `, ` + postgres.EndWhenSilent + `, ` + postgres.PlanIndexOrder + `)
	FROM workspaces WHERE id = $1 FOR NO KEY UPDATE`

// QueueLock has a batch take a workspace's lock, and then read of the given users and tokens. The batch fills the result.
// Its transaction must be READ COMMITTED, and have waited for postgres.DB.AwaitSharedWriteTurn.
func (s *Service) QueueLock(batch *pgx.Batch, id uuid.UUID, userIDs []string, tokenIDs []uuid.UUID) *SharedLock {
	lock, w := &SharedLock{callerState: callerState{workspaceID: id}}, &Workspace{ID: id}
	batch.Queue(lockForUsage, postgres.RawID(id)).Query(postgres.ForEachRow(
		[]any{&w.PlanID, &w.NextPlanID, &w.PeriodStart, &w.PeriodEnd, &w.CarryFrom, &w.CarryUntil, &w.Override, &w.Overage, &w.HadCreditOrReservation, nil}, func() { lock.Workspace = w }))
	if len(userIDs) > 0 {
		queueReadMembers(batch, &lock.callerState, userIDs)
	}
	if len(tokenIDs) > 0 {
		s.queueReadTokens(batch, &lock.callerState, tokenIDs)
	}
	return lock
}

// HasBeenMember reports whether one of the given users is a present or former member.
func (l *SharedLock) HasBeenMember(userID string) bool {
	_, known := l.members[userID]
	return known
}

// Token returns one of the given tokens, unless it has been deleted.
func (l *SharedLock) Token(id uuid.UUID) (token TokenState, exists bool) {
	token, exists = l.tokens[id]
	return token, exists
}
