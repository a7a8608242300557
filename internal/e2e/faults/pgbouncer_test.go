//go:build external && long

package faults_test

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

const poolerWarning = "DATABASE_URL leads to a pooler"

func documented(t *testing.T, pattern string) string {
	t.Helper()
	page, err := os.ReadFile(filepath.Join(harness.Root(t), "docs", "operations.md"))
	require.NoError(t, err)
	match := regexp.MustCompile(pattern).FindSubmatch(page)
	require.NotNil(t, match, "docs/operations.md has nothing like %s", pattern)
	return string(match[1])
}

// throughPgBouncer starts PgBouncer and returns the DATABASE_URL for it. Both are as the docs give them,
// apart from addresses, names and any further settings.
func throughPgBouncer(t *testing.T, db *harness.Database, settings ...string) harness.Env {
	t.Helper()
	// PgBouncer refuses to run as root, and another user cannot enter t.TempDir.
	dir, err := os.MkdirTemp("", "workspaced-pgbouncer-") //nolint:usetesting // See above.
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	require.NoError(t, os.Chmod(dir, 0o755))

	direct, addr := parseURL(t, db.URL), harness.FreeAddr(t)
	_, port, _ := net.SplitHostPort(addr)
	config := documented(t, "(?s)```ini\n(.*?)```")
	for example, actual := range map[string]string{
		"host=db.internal port=5432 dbname=workspaced": fmt.Sprintf("host=%s port=%s dbname=%s", direct.Hostname(), direct.Port(), direct.Path[1:]),
		"listen_addr = 127.0.0.1\nlisten_port = 6432":  "listen_addr = 127.0.0.1\nlisten_port = " + port,
		"/etc/pgbouncer": dir,
	} {
		require.Contains(t, config, example)
		config = strings.Replace(config, example, actual, 1)
	}
	config += strings.Join(append(settings, "unix_socket_dir =", ""), "\n")
	require.NoError(t, os.WriteFile(filepath.Join(dir, "pgbouncer.ini"), []byte(config), 0o644))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "userlist.txt"), fmt.Appendf(nil, "%q %q\n", direct.User.Username(), secretOf(t, db)), 0o644))

	cmd := exec.Command(harness.Tool(t, "pgbouncer"), filepath.Join(dir, "pgbouncer.ini"))
	if os.Geteuid() == 0 {
		const nobody = 65534
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	harness.Start(t, cmd).AwaitPort(addr)

	pooled := parseURL(t, documented(t, `DATABASE_URL='(postgres://[^']*:6432/[^']*)'`))
	pooled.User, pooled.Host = direct.User, addr
	return harness.Env{"DATABASE_URL": pooled.String()}
}

func TestEverythingWorksThroughPgBouncer(t *testing.T) {
	t.Parallel()
	db := harness.NewEmptyDatabase(t)
	l := startLoad(t, db, throughPgBouncer(t, db))
	l.settle()
	assert.Zero(t, l.unavailable.Load()+l.unanswered.Load())

	// What is left happens in the background: last uses, quota alerts, the choice of a leader, and a purge.
	for what, query := range map[string]string{
		"a token's last use": `SELECT count(last_used_at) FROM access_tokens`,
		"a quota alert":      `SELECT count(*) FROM river_job WHERE state = 'completed' AND args->>'body' LIKE '%quota.reached%'`,
		"a leader":           `SELECT count(*) FROM river_leader`,
	} {
		harness.Eventually(t, what, func() bool { return db.Int(query) > 0 })
	}
	l.receiver.refuses.Store(true)
	retried := l.owner.CreateWorkspace("Retried")
	harness.Eventually(t, "a failed job", func() bool { return db.Int(`SELECT count(errors) FROM river_job`) > 0 })
	l.receiver.refuses.Store(false)
	l.receiver.awaitAuditLog(t, db, retried)

	l.owner.Must(deleteWorkspace, vars{"input": vars{"workspaceId": l.workspaceID}})
	harness.Eventually(t, "the purge", func() bool {
		return db.Int(`SELECT (SELECT count(*) FROM usage_events) + (SELECT count(*) FROM usage_rollups)
			+ (SELECT count(*) FROM audit_events WHERE workspace_id = $1)`, l.workspaceID) == 0
	})
	for _, replica := range l.replicas {
		assert.Zero(t, replica.Terminate())
		assert.NotContains(t, replica.Logs.String(), "SQLSTATE")
		assert.NotContains(t, replica.Logs.String(), poolerWarning)
	}
}

func TestCrashBehindPgBouncerLosesNothingAcknowledged(t *testing.T) {
	t.Parallel()
	postgres := harness.NewPostgres(t)
	db := postgres.NewDatabase(t)
	setDefault(t, db, "synchronous_commit = off")
	l := startLoad(t, db, throughPgBouncer(t, db))
	l.crash(postgres)
	l.settle()
}

func TestMoreReplicasThanPgBouncerHasConnectionsMigrateOnce(t *testing.T) {
	t.Parallel()
	db := harness.NewEmptyDatabase(t)
	assertMigratedOnce(t, db, throughPgBouncer(t, db, "default_pool_size = 3"))
}

func TestEveryKindOfMigrationGivesWayThroughPgBouncer(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	assertMigrationsGiveWay(t, db, throughPgBouncer(t, db)["DATABASE_URL"])
}

func TestAbandonedRequestCancelsItsSQLThroughPgBouncer(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	server := db.NewProcess(throughPgBouncer(t, db))
	owner := server.User("owner@example.com")
	workspaceID := owner.CreateWorkspace("Acme")

	// A read is outside any transaction, so no lock time-out ends its wait. PgBouncer must survive each cancellation.
	release := hold(t, db, `LOCK memberships`)
	for range 10 {
		ctx, hangUp := context.WithCancel(t.Context())
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, server.URL+"/auth/verify", nil)
		require.NoError(t, err)
		request.Header = http.Header{"Authorization": {owner.Authorization()}, "X-Workspace-Id": {workspaceID}}
		go func() { _, _ = http.DefaultClient.Do(request) }()
		awaitBlocked(t, db, 1)
		hangUp()
		awaitBlocked(t, db, 0)
	}

	release()
	verify(owner, workspaceID).RequireStatus(http.StatusOK)
}

func TestPoolerWithoutTheDocumentedOptionIsPointedOut(t *testing.T) {
	t.Parallel()
	db := harness.NewDatabase(t)
	pooled, _, _ := strings.Cut(throughPgBouncer(t, db)["DATABASE_URL"], "?")
	_, output := run(t, harness.Env{"DATABASE_URL": pooled}, "migrate")
	assert.Contains(t, output, poolerWarning)
}
