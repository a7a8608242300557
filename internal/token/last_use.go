package token

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/postgres"
)

// The tolerance and the interval add up to less than the minute by which lastUsedAt may lag.
const (
	lastUseTolerance = 55 * time.Second // a stored time this recent is not written again
	FlushInterval    = time.Second
	flushTimeout     = 10 * time.Second
	flushChunk       = 2000
)

// use is when a token was presented, and where its row is.
type use struct {
	ctid            pgtype.TID // at that time; zero for a keyless token, whose row a look-up does not read
	workspaceID, id uuid.UUID
	at              time.Time
}

// noteUse queues a time of use, unless a recent one is stored or queued already.
func (s *Service) noteUse(table secretTable, secret *storedSecret, now time.Time) {
	used := use{secret.ctid, secret.WorkspaceID, secret.TokenID, now}
	switch {
	case table == accessTokens && now.Sub(secret.lastUsedAt.Time) > lastUseTolerance:
		s.uses.note(used)
	case table == keylessSecrets && s.recentKeyless.add(secret.TokenID, now):
		s.keylessUses.note(used)
	}
}

// recentTokens are those whose use this replica has queued within lastUseTolerance. It forgets them all at once.
type recentTokens struct {
	mu    sync.Mutex
	since time.Time
	ids   map[uuid.UUID]struct{}
}

// add reports whether the token is new to the set.
func (r *recentTokens) add(id uuid.UUID, now time.Time) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if now.Sub(r.since).Abs() > lastUseTolerance {
		r.since, r.ids = now, map[uuid.UUID]struct{}{}
	}
	_, known := r.ids[id]
	r.ids[id] = struct{}{}
	return !known
}

// pendingUses holds each token's latest use that is not stored yet, so that no request has to write.
type pendingUses struct {
	mu      sync.Mutex
	byToken map[uuid.UUID]use
}

func (p *pendingUses) note(uses ...use) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.byToken == nil {
		p.byToken = map[uuid.UUID]use{}
	}
	for _, u := range uses {
		if u.at.After(p.byToken[u.id].at) {
			p.byToken[u.id] = u
		}
	}
}

// take returns the uses in the order of the table, or else of its key, so that neighbours share their pages and replicas lock alike.
func (p *pendingUses) take() []use {
	p.mu.Lock()
	taken := p.byToken
	p.byToken = nil
	p.mu.Unlock()
	return slices.SortedFunc(maps.Values(taken), func(a, b use) int {
		if a.ctid != b.ctid {
			return cmp.Or(cmp.Compare(a.ctid.BlockNumber, b.ctid.BlockNumber), cmp.Compare(a.ctid.OffsetNumber, b.ctid.OffsetNumber))
		}
		return cmp.Or(bytes.Compare(a.workspaceID[:], b.workspaceID[:]), bytes.Compare(a.id[:], b.id[:]))
	})
}

const (
	// A token's deletion always wins against the update.
	prepareLastUseUpdate = `SELECT ` + postgres.GiveWayToLocks + `, ` + postgres.PlanLookUps

	// Going by ctid spares an index search. A row that has moved since has just been updated, by this replica or another.
	updateLastUses = `
		UPDATE access_tokens t SET last_used_at = greatest(t.last_used_at, used.at)
		FROM unnest($1::tid[], $2::uuid[], $3::timestamptz[]) AS used (row_ctid, id, at)
		WHERE t.ctid = used.row_ctid AND t.id = used.id`

	updateKeylessLastUses = `
		UPDATE access_tokens t SET last_used_at = greatest(t.last_used_at, used.at)
		FROM unnest($1::uuid[], $2::uuid[], $3::timestamptz[]) AS used (workspace_id, id, at)
		WHERE t.workspace_id = used.workspace_id AND t.id = used.id`
)

// StoreLastUses stores the times of use that this replica has in memory.
func (s *Service) StoreLastUses(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, flushTimeout)
	defer cancel()
	return errors.Join(
		flush(ctx, s.db, &s.uses, updateLastUses, func(u use) pgtype.TID { return u.ctid }),
		flush(ctx, s.db, &s.keylessUses, updateKeylessLastUses, func(u use) pgtype.UUID { return pgtype.UUID{Bytes: u.workspaceID, Valid: true} }))
}

// flush stores the pending uses, and puts back those that it could not. The statement finds a row by its locator and its ID.
func flush[Locator any](ctx context.Context, db *postgres.DB, pending *pendingUses, statement string, locate func(use) Locator) error {
	for uses := pending.take(); len(uses) > 0; {
		n := min(len(uses), flushChunk)
		locators, ids, times := make([]Locator, n), make([]pgtype.UUID, n), make([]time.Time, n)
		for i, u := range uses[:n] {
			locators[i], ids[i], times[i] = locate(u), pgtype.UUID{Bytes: u.id, Valid: true}, u.at
		}
		var batch pgx.Batch
		batch.Queue(prepareLastUseUpdate)
		batch.Queue(statement, locators, ids, times)
		if err := db.Pool.SendBatch(ctx, &batch).Close(); err != nil {
			pending.note(uses...)
			return fmt.Errorf("update last uses: %w", err)
		}
		uses = uses[n:]
	}
	return nil
}
