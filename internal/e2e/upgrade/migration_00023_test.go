//go:build long

package upgrade_test

import (
	"net/http"
	"testing"

	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/e2e/citest"
	"workspaced/internal/token"
	"workspaced/migrations"
)

func TestMigration00023KeepsLiveKeylessSecretsAndLetsThePreviousReleaseEndThem(t *testing.T) {
	t.Parallel()
	u := startFirst(t, nil)
	github := u.github
	owner := u.old.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	admin := owner.AddMember(id, "admin@example.com", "ADMIN")

	// The first release has no keyless tokens, so the test stores one as the schema before this migration did.
	db := stdlib.OpenDBFromPool(u.db.Pool)
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectPostgres, db, migrations.Files)
	require.NoError(t, err)
	_, err = provider.UpTo(t.Context(), 22)
	require.NoError(t, err)
	earlier, hash := token.KeylessSecret.New()
	tokenID := admin.CreateToken(id, "ADMIN").ID
	u.db.Exec(`UPDATE access_tokens SET trust_issuer = 'https://ci.example.com', trust_owner_id = '1', trust_repository_id = '2' WHERE id = $1`, tokenID)
	u.db.Exec(`INSERT INTO keyless_secrets VALUES ($1, $2, $3, '', now() + interval '1 hour')`, id, tokenID, hash[:])

	u.upgradeFromFirst(nil)
	audience := mutate(admin.On(u.new.Endpoint), "createKeylessToken", "CreateKeylessTokenInput",
		vars{"workspaceId": id, "name": "Keyless", "role": "MEMBER", "trust": github.Trust()},
		"accessToken { trust { audience } }").Must().Get("result.accessToken.trust.audience").String()
	later := gjson.Get(citest.PostForm(u.new.Endpoint, "/auth/token", citest.ExchangeForm(github.IDToken(audience, nil))).Body, "access_token").String()

	for secret, role := range map[string]string{earlier: "ADMIN", later: "MEMBER"} {
		answer := verify(u.new.Bearer(secret), id, "").RequireStatus(http.StatusOK)
		assert.Equal(t, admin.UserID(), answer.Header.Get("X-User-Id"))
		assert.Equal(t, role, answer.Header.Get("X-Role"))
	}
	owner.RemoveMember(id, admin.MembershipID)
	for _, secret := range []string{earlier, later} {
		verify(u.new.Bearer(secret), id, "").RequireStatus(http.StatusUnauthorized)
	}
}
