package token

import (
	"context"
	"errors"
	"fmt"
	"time"

	"workspaced/internal/jobs"
)

const (
	sweepInterval = 30 * time.Second
	purgeBatch    = 10_000
	// A used ID token is remembered past its expiry, for replicas whose clocks are behind.
	usedIDTokenMargin = 10 * time.Minute
)

// Tasks returns the periodic work on tokens.
func (s *Service) Tasks() []jobs.Task {
	return []jobs.Task{
		{Name: "sweep_tokens", Every: sweepInterval, Run: s.Sweep},
		{Name: "store_token_uses", Every: FlushInterval, Run: s.StoreLastUses},
	}
}

// Sweep warns of tokens that expire soon, and purges what exchanges have left behind. Replicas may run it at the same time.
func (s *Service) Sweep(ctx context.Context) error {
	now := s.now()
	return errors.Join(s.warnOfExpiries(ctx), s.purge(ctx, "keyless_secrets", now), s.purge(ctx, "used_id_tokens", now.Add(-usedIDTokenMargin)))
}

// purge skips locked rows, so that it cannot deadlock with the deletion of a token or with another replica.
func (s *Service) purge(ctx context.Context, table string, expiredBy time.Time) error {
	statement := "DELETE FROM " + table + " WHERE ctid = ANY (ARRAY(SELECT ctid FROM " + table + " WHERE expires_at <= $1 LIMIT $2 FOR UPDATE SKIP LOCKED))"
	for {
		result, err := s.db.Pool.Exec(ctx, statement, expiredBy, purgeBatch)
		if err != nil {
			return fmt.Errorf("purge %s: %w", table, err)
		}
		if result.RowsAffected() < purgeBatch {
			return nil
		}
	}
}
