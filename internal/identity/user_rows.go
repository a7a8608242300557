package identity

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/input"
	"workspaced/internal/postgres"
)

// RowLock is how strongly a transaction locks a user's row.
type RowLock string

// Each excludes more than the one before.
const (
	KeepFromErasure RowLock = "KEY SHARE"
	TakeTurns       RowLock = "NO KEY UPDATE" // with others that take this lock, and with changes of the profile
	KeepFromJoining RowLock = "UPDATE"        // a new membership waits too
)

// Lock reads and locks a user. Its error is sql.ErrNoRows if there is none.
func Lock(ctx context.Context, tx bun.Tx, id string, lock RowLock) (*User, error) {
	user := &User{ID: id}
	return user, tx.NewSelect().Model(user).WherePK().For(string(lock)).Scan(ctx)
}

// Find reads a user. Its error is sql.ErrNoRows if there is none.
func Find(ctx context.Context, db bun.IDB, id string) (*User, error) {
	user := &User{ID: id}
	return user, db.NewSelect().Model(user).WherePK().Scan(ctx)
}

// SetSuspendedAt suspends a locked user, or with nil reinstates them.
func (u *User) SetSuspendedAt(ctx context.Context, tx bun.Tx, at *time.Time) error {
	u.SuspendedAt = at
	if _, err := tx.NewUpdate().Model(u).Column("suspended_at").WherePK().Exec(ctx); err != nil {
		return fmt.Errorf("store the suspension: %w", err)
	}
	return nil
}

// VerifiedByAnother reports whether anyone but the given user has verified an address.
func VerifiedByAnother(ctx context.Context, tx bun.Tx, userID, address string) (bool, error) {
	found, err := tx.NewSelect().Model((*User)(nil)).Where("id <> ? AND email_verified", userID).
		Where(`lower(email COLLATE "C") IN (?)`, bun.List(input.AddressSpellings(address))).Exists(ctx)
	if err != nil {
		return false, fmt.Errorf("look for another user with the address: %w", err)
	}
	return found, nil
}

// VerifiedAddresses returns the verified addresses that start with a prefix in lower case, among the users whose IDs a query selects.
func VerifiedAddresses(ctx context.Context, tx bun.Tx, userIDs *bun.SelectQuery, prefix string) (addresses []string, err error) {
	// Under the C collation, lower() changes ASCII letters only, as input.AddressKey does.
	err = tx.NewSelect().Model((*User)(nil)).Column("email").Where("u.id IN (?) AND u.email_verified", userIDs).
		Where(`starts_with(lower(btrim(u.email) COLLATE "C"), ?)`, prefix).Scan(ctx, &addresses)
	return addresses, err
}

// MissingUsers returns those of the IDs that no user has.
func MissingUsers(ctx context.Context, tx bun.Tx, ids []string) ([]string, error) {
	missing, err := postgres.Collect(ctx, tx, pgx.RowTo[string],
		`SELECT DISTINCT wanted FROM unnest($1::text[]) AS wanted WHERE NOT `+ExistsSQL("wanted"), ids)
	if err != nil {
		return nil, fmt.Errorf("look for the users: %w", err)
	}
	return missing, nil
}

// These are expressions for other packages' statements, which a call would cost a round trip. userID is SQL too.

// SuspendedSQL is whether the user is suspended, or null if there is none.
func SuspendedSQL(userID string) string {
	return `(SELECT suspended_at IS NOT NULL FROM users WHERE id = ` + userID + `)`
}

// ExistsSQL is whether there is such a user. Unlike EXISTS, it stays a look-up for each row.
func ExistsSQL(userID string) string {
	return `((SELECT id FROM users WHERE id = ` + userID + `) IS NOT NULL)`
}

// EmailSQL is the user's address, or null.
func EmailSQL(userID string) string {
	return `(SELECT email FROM users WHERE id = ` + userID + `)`
}

// ErasedAtSQL is when a user with the ID was last erased, or null.
func ErasedAtSQL(userID string) string {
	return `(SELECT erased_at FROM erased_users WHERE subject_sha256 = sha256(convert_to(` + userID + `, 'UTF8')))`
}

// SearchTextSQL is the user's name and address, folded for a search.
func SearchTextSQL(userID string) string {
	return `(SELECT member_search_text(u.name, u.email) FROM users u WHERE u.id = ` + userID + `)`
}
