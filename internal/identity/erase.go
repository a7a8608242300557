package identity

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/erasure"
	"workspaced/internal/fault"
	"workspaced/internal/postgres"
)

// ErrErased refuses a token that was issued before its user was erased.
var ErrErased = fault.Unauthenticated("This account has been erased. Sign in again to start a new one.")

var errBeingErased = fault.Unavailable("Your former account is still being erased. Try again in a few minutes.", nil)

// profileLock is the key of an advisory lock on the user $1. A row lock would not do, since the row may not exist.
const profileLock = `1970496882, hashtext($1)`

// issuedBeforeErasure is a condition on the user $1 and a token's iat, $2. A token of the very second counts as older.
const issuedBeforeErasure = `coalesce((
	SELECT erased_at >= to_timestamp($2::bigint) FROM erased_users WHERE subject_sha256 = sha256(convert_to($1, 'UTF8'))), false)`

// unlessErased runs a write that stores the token's subject, either wholly before an erasure or knowing of it. Even a new
// token waits until the workspaces are rewritten, or the erasure would take the new user's rows for the former one's.
func (s *Service) unlessErased(ctx context.Context, t *token, write func(pgx.Tx) error) error {
	return pgx.BeginTxFunc(ctx, s.db.Pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		var erased, beingErased bool
		var checks pgx.Batch
		// The timeout frees the lock if this replica falls silent.
		checks.Queue(`SELECT pg_advisory_xact_lock_shared(`+profileLock+`), `+postgres.EndWhenSilent, t.subject)
		checks.Queue(`SELECT `+issuedBeforeErasure+`, `+erasure.StillNamedSQL("$1"), t.subject, t.issuedAt).
			QueryRow(func(row pgx.Row) error { return row.Scan(&erased, &beingErased) })
		switch err := tx.SendBatch(ctx, &checks).Close(); {
		case err != nil:
			return err
		case erased:
			return ErrErased
		case beingErased:
			return errBeingErased
		}
		return write(tx)
	})
}

// LockProfile keeps sign-ins from storing anything about a user until the transaction ends. Call it before locking their row.
func LockProfile(ctx context.Context, tx bun.Tx, userID string) error {
	if _, err := postgres.Exec(ctx, tx, `SELECT pg_advisory_xact_lock(`+profileLock+`)`, userID); err != nil {
		return fmt.Errorf("lock the profile: %w", err)
	}
	return nil
}

// ProfileValue is a name or an address that a user has or had.
type ProfileValue struct {
	Value     string
	IsAddress bool
	Verified  bool
}

// ProfileHistory returns the user's names and addresses, present and former.
func ProfileHistory(ctx context.Context, tx bun.Tx, user *User) (values []ProfileValue, err error) {
	err = tx.NewRaw(`SELECT value, field = 'email' AS is_address, verified FROM former_profile_values WHERE user_id = ?`, user.ID).Scan(ctx, &values)
	if err != nil {
		return nil, fmt.Errorf("read the user's former profiles: %w", err)
	}
	if user.Name != nil {
		values = append(values, ProfileValue{Value: *user.Name})
	}
	if user.Email != nil {
		values = append(values, ProfileValue{Value: *user.Email, IsAddress: true, Verified: user.EmailVerified})
	}
	return values, nil
}

// Erase deletes a user who has no memberships, and refuses the tokens issued to them so far. The caller holds LockProfile.
func Erase(ctx context.Context, tx bun.Tx, userID string, now time.Time) error {
	// The newest token that was seen counts as issued so far, even if the provider's clock is ahead.
	_, err := postgres.Exec(ctx, tx, `
		WITH noted AS (
			INSERT INTO erased_users AS e (subject_sha256, erased_at)
			VALUES (sha256(convert_to($1, 'UTF8')), greatest($2, (SELECT to_timestamp(issued_at) FROM profile_versions WHERE user_id = $1)))
			ON CONFLICT (subject_sha256) DO UPDATE SET erased_at = greatest(e.erased_at, excluded.erased_at)
		), calls AS (
			DELETE FROM userinfo_calls WHERE user_id = $1
		)
		DELETE FROM users WHERE id = $1`, userID, now)
	if err != nil {
		return fmt.Errorf("delete the user: %w", err)
	}
	return nil
}
