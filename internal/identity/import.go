package identity

import (
	"context"
	"fmt"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"

	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/postgres"
)

// ImportedUser is what an operator says of someone who may not have signed in yet.
type ImportedUser struct {
	ID          string
	Email, Name *string
}

// CheckImportedID refuses an ID under which nobody could sign in.
func CheckImportedID(field, id string) error {
	if err := input.Text(field, id); err != nil {
		return err
	}
	switch {
	case !isSubject(id):
		return fault.BadInput(field, "%s must be the user's subject (sub) at the identity provider, of 1 to %d bytes.", field, maxSubjectSize)
	case id != strings.TrimSpace(id), strings.ContainsFunc(id, func(r rune) bool { return r != ' ' && input.IsBlank(string(r)) }):
		return fault.BadInput(field, "%s %+q has a space at one end or an invisible character, so it would match nobody.", field, id)
	case strings.HasSuffix(id, "@clients"):
		return fault.BadInput(field, "%s %q is a machine-to-machine application, which cannot be a member.", field, id)
	}
	return nil
}

// ImportedEmail returns an address as it is stored. A blank one is nil.
func ImportedEmail(field string, email *string) (*string, error) {
	if email == nil || input.IsBlank(*email) {
		return nil, nil
	}
	address, err := input.Address(field, *email)
	return &address, err
}

// ImportedName returns a user's name as it is stored. A blank one is nil.
func ImportedName(field string, name *string) (*string, error) {
	if name == nil || input.IsBlank(*name) {
		return nil, nil
	}
	trimmed := strings.TrimSpace(*name)
	if length := utf8.RuneCountInString(trimmed); length > maxNameLength {
		return nil, fault.BadInput(field, "%s must have at most %d characters, not %d.", field, maxNameLength, length)
	}
	return &trimmed, input.Text(field, trimmed)
}

// ImportUsers creates the users who have no row, and leaves the others as they are. A new row's address
// is unverified, and it has no profile version, so that any token of its user is newer.
func ImportUsers(ctx context.Context, tx bun.Tx, now time.Time, users []ImportedUser) error {
	ids, emails, names := make([]string, len(users)), make([]*string, len(users)), make([]*string, len(users))
	for i, user := range users {
		ids[i], emails[i], names[i] = user.ID, user.Email, user.Name
	}
	// Inserting in one order keeps two imports from deadlocking.
	_, err := postgres.Exec(ctx, tx, `
		INSERT INTO users (id, email, name, created_at, updated_at)
		SELECT id, email, name, $1, $1 FROM unnest($2::text[], $3::text[], $4::text[]) WITH ORDINALITY AS given (id, email, name, n)
		ORDER BY id COLLATE "C", n
		ON CONFLICT (id) DO NOTHING`, now, ids, emails, names)
	if err != nil {
		return fmt.Errorf("create the users: %w", err)
	}
	return nil
}

// HoldUsers keeps those of the users who exist from changing or being erased until the
// transaction ends, and returns their addresses by ID.
func HoldUsers(ctx context.Context, tx bun.Tx, ids []string) (emails map[string]*string, err error) {
	// The statement is planned anew each time, as the table grows quickly during an import.
	emails = make(map[string]*string, len(ids))
	err = postgres.WithPgx(ctx, tx, func(conn *pgx.Conn) error {
		var user User
		rows, _ := conn.Query(ctx, `SELECT id, email FROM users WHERE id = ANY ($1) ORDER BY id FOR SHARE`, pgx.QueryExecModeCacheDescribe, ids)
		_, err := pgx.ForEachRow(rows, []any{&user.ID, &user.Email}, func() error {
			emails[user.ID] = user.Email
			return nil
		})
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("lock the users: %w", err)
	}
	return emails, nil
}
