package workspace

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"workspaced/internal/access"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
)

// callerState is what a transaction has read of some callers, once it held their workspace's lock.
// Whoever it has not read of is refused.
type callerState struct {
	workspaceID uuid.UUID
	members     map[string]memberRole // by user; a former member has no role
	tokens      map[uuid.UUID]TokenState
}

// TokenState is what a write needs to know of an access token that still exists.
type TokenState struct {
	InWorkspace bool
	UserID      string

	expiresAt       pgtype.Timestamptz
	holderSuspended bool
}

// Admit is the check that every write makes of its caller, after the wait for the lock.
// So nothing that was started before a removal, a suspension or a token's end takes effect after it.
func (c *callerState) Admit(caller access.Caller, now time.Time) (access.Standing, error) {
	if only, confined := caller.OnlyWorkspace(); confined && only != c.workspaceID {
		return access.Standing{}, ErrNotFound
	}
	member := c.members[caller.UserID]
	if caller.TokenID != uuid.Nil {
		// A token goes with its membership, so one that exists has a member behind it.
		token := c.tokens[caller.TokenID]
		if !token.InWorkspace || token.expiresAt.Valid && !token.expiresAt.Time.After(now) || caller.SecretExpired(now) {
			return access.Standing{}, ErrTokenEnded
		}
		member.suspended = token.holderSuspended
	}
	if member.suspended {
		return access.Standing{}, identity.ErrSuspended
	}
	standing := caller.StandingIn(c.workspaceID, access.Role(member.role))
	if !standing.Role.Valid() {
		return access.Standing{}, ErrNotFound
	}
	return standing, nil
}

// FindTokensWith takes the query by which writes check access tokens: the id, workspace_id, user_id and expires_at
// of those whose IDs are in the array $1, in any workspace. Package token calls it during start-up.
func (s *Service) FindTokensWith(query string) {
	s.findTokens = `
		SELECT id, workspace_id = $2, user_id, expires_at, ` + identity.SuspendedSQL("token.user_id") + `
		FROM (` + query + `) AS token`
}

func (s *Service) queueReadTokens(batch *pgx.Batch, into *callerState, ids []uuid.UUID) {
	into.tokens = make(map[uuid.UUID]TokenState, len(ids))
	var id pgtype.UUID
	var token TokenState
	batch.Queue(s.findTokens, postgres.RawIDs(ids), postgres.RawID(into.workspaceID)).Query(postgres.ForEachRow(
		[]any{&id, &token.InWorkspace, &token.UserID, &token.expiresAt, &token.holderSuspended}, func() { into.tokens[id.Bytes] = token }))
}

// A user who is neither a member nor a former one gets no row.
var findMembers = `
	SELECT named.user_id, known.*
	FROM unnest($2::text[]) AS named (user_id),
	LATERAL (
		SELECT role, ` + identity.SuspendedSQL("named.user_id") + ` FROM memberships WHERE workspace_id = $1 AND user_id = named.user_id
		UNION ALL
		SELECT '', false FROM former_members WHERE workspace_id = $1 AND user_id = named.user_id
		LIMIT 1
	) AS known`

func queueReadMembers(batch *pgx.Batch, into *callerState, userIDs []string) {
	into.members = make(map[string]memberRole, len(userIDs))
	var userID string
	var member memberRole
	batch.Queue(findMembers, postgres.RawID(into.workspaceID), userIDs).Query(
		postgres.ForEachRow([]any{&userID, &member.role, &member.suspended}, func() { into.members[userID] = member }))
}
