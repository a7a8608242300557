//go:build long

package upgrade_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

func TestMigration00025LeavesTheTokenPolicyToEitherRelease(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	mutate(owner, "setTokenPolicy", "SetTokenPolicyInput", vars{"workspaceId": id, "maxTokenDays": 30}, "__typename").Must()
	u.startNew(nil)
	require.Zero(t, u.db.Int(`SELECT count(*) FROM pg_trigger WHERE tgname = 'access_tokens_follow_policy'`))

	const selection = "accessToken { id createdAt expiresAt }"
	for _, process := range []*harness.Process{u.old, u.new} {
		caller := owner.On(process.Endpoint)
		created := mutate(caller, "createAccessToken", "CreateAccessTokenInput", vars{"workspaceId": id, "name": "CI"}, selection)
		rotated := mutate(caller, "rotateAccessToken", "RotateAccessTokenInput",
			vars{"workspaceId": id, "accessTokenId": created.Must().Get("result.accessToken.id").String()}, selection)
		for _, response := range []*harness.Response{created, rotated} {
			token := response.Must().Get("result.accessToken")
			assert.InDelta(t, 30*24*time.Hour, token.Get("expiresAt").Time().Sub(token.Get("createdAt").Time()), float64(time.Minute))
		}
		mutate(caller, "createAccessToken", "CreateAccessTokenInput",
			vars{"workspaceId": id, "name": "Late", "expiresAt": time.Now().AddDate(1, 0, 0)}, selection).RequireBadInput("expiresAt")
	}
	assert.Zero(t, u.db.Int(`SELECT count(*) FROM access_tokens WHERE coalesce(expires_at, 'infinity') > now() + interval '30 days'`))
}
