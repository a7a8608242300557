//go:build long

package upgrade_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

func TestMigration00010WarnsOfTokensThatEarlierReleasesMade(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	createExpiring := func() string {
		input := vars{"workspaceId": id, "name": "CI", "expiresAt": time.Now().AddDate(0, 0, 3)}
		tokenID := mutate(owner, "createAccessToken", "CreateAccessTokenInput", input, "accessToken { id }").Must().Get("result.accessToken.id").String()
		u.db.Exec(`UPDATE access_tokens SET created_at = created_at - interval '30 days' WHERE id = $1`, tokenID)
		return tokenID
	}
	awaitWarning := func(tokenID string) {
		harness.Eventually(t, "a warning", func() bool {
			for _, body := range u.webhooks.Range {
				if strings.Contains(body.(string), "access_token.expiring") && strings.Contains(body.(string), tokenID) {
					return true
				}
			}
			return false
		})
	}

	before := createExpiring()
	u.upgradeFromFirst(nil)
	awaitWarning(before)
	after := createExpiring()
	u.new.Restart()
	awaitWarning(after)
	assert.Equal(t, 2, u.db.Int(`SELECT count(*) FROM river_job WHERE args::text LIKE '%access_token.expiring%'`))
	assert.Equal(t, 1, u.db.Int(`SELECT count(*) FROM pg_index WHERE indexrelid = 'access_tokens_to_warn_of'::regclass AND indisvalid`))
}
