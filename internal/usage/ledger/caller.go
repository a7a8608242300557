package ledger

import (
	"slices"

	"github.com/google/uuid"

	"workspaced/internal/access"
	"workspaced/internal/fault"
)

// namedBy lists the users and tokens that some calls come from, or put their events down to.
func namedBy(calls []*call) (userIDs []string, tokenIDs []uuid.UUID) {
	listedUsers, listedTokens := map[string]bool{"": true}, map[uuid.UUID]bool{uuid.Nil: true}
	for _, c := range calls {
		naming := c.entries
		if !c.caller.May(access.RecordForOthers) {
			naming = naming[:1] // They are all the caller's own.
		}
		for _, e := range naming {
			// Checking a token checks its holder too.
			if c.caller.TokenID == uuid.Nil && !listedUsers[e.userID] {
				listedUsers[e.userID] = true
				userIDs = append(userIDs, e.userID)
			}
			if !listedTokens[e.tokenID] {
				listedTokens[e.tokenID] = true
				tokenIDs = append(tokenIDs, e.tokenID)
			}
		}
	}
	return userIDs, tokenIDs
}

// senders lists the users whose calls these are. That of a service key is empty.
func senders(calls []*call) (userIDs []string) {
	for _, c := range calls {
		if !slices.Contains(userIDs, c.caller.UserID) {
			userIDs = append(userIDs, c.caller.UserID)
		}
	}
	return userIDs
}

// checkCaller refuses a caller who may not write usage here, and a service key that names anyone but the workspace's own people.
func (b *writeBatch) checkCaller(c *call) error {
	standing, err := b.lock.Admit(c.caller, b.now)
	if err != nil {
		return err
	}
	if err := standing.Require(access.UsePlatform); err != nil {
		return err
	}
	if c.caller.May(access.RecordForOthers) {
		for i := range c.entries {
			if err := b.checkAttribution(&c.entries[i]); err != nil {
				return c.refuse(i, err)
			}
		}
	}
	return nil
}

// checkAttribution lets late events through for those who have gone, but keeps strangers' profiles out of the workspace.
func (b *writeBatch) checkAttribution(e *entry) error {
	if e.userID != "" && !b.lock.HasBeenMember(e.userID) {
		return fault.BadInput("userId", "userId must be a present or former member of this workspace.")
	}
	if token, exists := b.lock.Token(e.tokenID); exists && (!token.InWorkspace || token.UserID != e.userID) {
		return fault.BadInput("accessTokenId", "accessTokenId must be a token of that user in this workspace.")
	}
	return nil
}
