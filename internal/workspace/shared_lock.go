package workspace

import (
	"cmp"
	"encoding/json"
	"errors"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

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
	lock := &SharedLock{callerState: callerState{workspaceID: id}}
	batch.Queue(lockForUsage, postgres.RawID(id)).Query(func(rows pgx.Rows) (err error) {
		if rows.Next() {
			lock.Workspace, err = scanLocked(rows, id)
		}
		return cmp.Or(err, rows.Err())
	})
	if len(userIDs) > 0 {
		queueReadMembers(batch, &lock.callerState, userIDs)
	}
	if len(tokenIDs) > 0 {
		s.queueReadTokens(batch, &lock.callerState, tokenIDs)
	}
	return lock
}

// scanLocked goes through pgtype's values. For each pointer field, pgx would work out a conversion by reflection on every write.
func scanLocked(row pgx.Row, id uuid.UUID) (*Workspace, error) {
	w := &Workspace{ID: id}
	var planID, nextPlanID pgtype.Text
	var start, end, carryFrom, carryUntil pgtype.Timestamptz
	var override, overage []byte
	if err := row.Scan(&planID, &nextPlanID, &start, &end, &carryFrom, &carryUntil, &override, &overage, &w.HadCreditOrReservation, nil); err != nil {
		return nil, err
	}
	w.PlanID, w.NextPlanID = ifValid(planID.String, planID.Valid), ifValid(nextPlanID.String, nextPlanID.Valid)
	w.PeriodStart, w.PeriodEnd = ifValid(start.Time, start.Valid), ifValid(end.Time, end.Valid)
	w.CarryFrom, w.CarryUntil = ifValid(carryFrom.Time, carryFrom.Valid), ifValid(carryUntil.Time, carryUntil.Valid)
	return w, errors.Join(unmarshalUnlessNull(override, &w.Override), unmarshalUnlessNull(overage, &w.Overage))
}

func ifValid[T any](value T, valid bool) *T {
	if !valid {
		return nil
	}
	return new(value)
}

func unmarshalUnlessNull(stored []byte, into any) error {
	if stored == nil {
		return nil
	}
	return json.Unmarshal(stored, into)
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
