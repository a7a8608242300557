package workspace

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"workspaced/internal/identity"
	"workspaced/internal/input"
)

// addressKeys returns every email_key under which an invitation to the address may be stored.
// A key keeps its domain as the sender spelled it, as the keys that are already stored do.
func addressKeys(ctx context.Context, db bun.IDB, address string) ([]string, error) {
	canonical := input.CanonicalAddress(address)
	// The last condition selects the index invitations_by_unicode_domain. An ASCII key is canonical as it stands.
	var keys []string
	err := db.NewRaw(`SELECT DISTINCT email_key FROM invitations WHERE starts_with(email_key, ?) AND email_key ~ '@.*[^ -~]'`,
		withoutDomain(canonical)).Scan(ctx, &keys)
	if err != nil {
		return nil, fmt.Errorf("look for other spellings of the address: %w", err)
	}
	keys = slices.DeleteFunc(keys, func(key string) bool { return input.CanonicalAddress(key) != canonical })
	return append(keys, canonical), nil
}

// isMembersAddress reports whether a member has verified the address. Anyone can claim an unverified one.
func (l *Locked) isMembersAddress(ctx context.Context, address string) (bool, error) {
	canonical := input.CanonicalAddress(address)
	members := l.Tx.NewSelect().Model((*Membership)(nil)).Column("user_id").Where("m.workspace_id = ?", l.Workspace.ID)
	candidates, err := identity.VerifiedAddresses(ctx, l.Tx, members, withoutDomain(canonical))
	if err != nil {
		return false, fmt.Errorf("look for a member with the address: %w", err)
	}
	return slices.ContainsFunc(candidates, func(candidate string) bool { return input.CanonicalAddress(candidate) == canonical }), nil
}

// withoutDomain returns an address up to and including its @.
func withoutDomain(address string) string { return address[:strings.LastIndexByte(address, '@')+1] }
