//go:build long

package upgrade_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00009LeavesEarlierTokensUnscoped(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	earlier := owner.CreateToken(id, "")
	u.upgradeFromFirst(nil)

	for _, process := range []*harness.Process{u.old, u.new} {
		token := earlier.On(process.Endpoint)
		verify(token, id, "?scope=usage:write").RequireStatus(http.StatusOK)
		assert.JSONEq(t, `{"scopes":null,"trust":null,"replacedById":null}`,
			token.Must(`{ currentAccessToken { scopes trust { issuer } replacedById } }`, nil).Get("currentAccessToken").Raw)
	}
}
