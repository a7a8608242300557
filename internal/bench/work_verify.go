package main

import (
	"context"
	"encoding/base64"
	"fmt"
	"time"

	"workspaced/internal/token"
)

func init() {
	register(verifySection,
		comparison{name: "verify / Better Auth", ours: verify(base), other: base.side("Better Auth", betterAuthVerify).onNode(), must: 15, aim: 40},
		comparison{name: "verify / pgbench look-up", ours: verify(base), other: base.side("pgbench look-up", pgbenchLookUp), aim: 1})
	register(tenfoldSection, atScale("verify", verify))
}

func verifyLoad(server *server, tokens []accessToken) httpLoad {
	return httpLoad{server, func(c *call) {
		t := anyOf(tokens)
		c.path, c.bearer, c.workspaceID, c.want = "/auth/verify", t.secret, t.member.space.id, append(c.want[:0], t.id...)
	}}
}

func verify(t target) side {
	return t.tokenSide("verify", func(_ context.Context, _ *stage, d *deployment) (runner, error) {
		return verifyLoad(d.server, d.tokens).run, nil
	})
}

// betterAuthVerify gives Better Auth the same secrets, in the table and indexes that it makes for itself.
func betterAuthVerify(ctx context.Context, s *stage, d *deployment) (runner, error) {
	pool, err := s.createDatabase(ctx, "better_auth")
	if err != nil {
		return nil, err
	}
	peer, err := s.startPeer(ctx, "better-auth", "better_auth")
	if err != nil {
		return nil, err
	}
	now := time.Now()
	columns := []string{"id", "configId", "referenceId", "key", "enabled", "rateLimitEnabled", "requestCount", "createdAt", "updatedAt"}
	err = table{"apikey", columns, len(d.tokens), func(i int) []any {
		hash, _ := token.HashSecret(d.tokens[i].secret)
		return []any{d.tokens[i].id, "default", d.tokens[i].member.user.id, base64.RawURLEncoding.EncodeToString(hash[:]), true, false, 0, now, now}
	}}.copyInto(ctx, pool)
	if err != nil {
		return nil, err
	}
	return verifyLoad(peer, d.tokens).run, execAll(ctx, pool, "VACUUM ANALYZE")
}

// pgbenchLookUp reads a copy of the tokens whose hashes pgbench can derive from a number.
func pgbenchLookUp(ctx context.Context, s *stage, d *deployment) (runner, error) {
	// \gset fails unless exactly one row comes back.
	script := fmt.Sprintf(`\set n random(1, %d)
		SELECT workspace_id, id, membership_id, user_id, role, expires_at, last_used_at
		FROM copies.access_tokens WHERE secret_hash = sha256(int8send(:n)) \gset`, len(d.tokens))
	run := func(ctx context.Context, connections int, length time.Duration) (round, error) {
		return s.pgbench(ctx, d.databaseURL, script, connections, length)
	}
	return run, execAll(ctx, d.pool, `CREATE SCHEMA IF NOT EXISTS copies`,
		`CREATE TABLE copies.access_tokens (LIKE access_tokens INCLUDING ALL)`,
		`INSERT INTO copies.access_tokens (workspace_id, id, membership_id, user_id, name, hint, role, secret_hash, created_at)
		 SELECT workspace_id, id, membership_id, user_id, name, hint, role, sha256(int8send(row_number() OVER ())), created_at FROM access_tokens`,
		`VACUUM ANALYZE copies.access_tokens`)
}
