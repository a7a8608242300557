package dev_test

import (
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/e2e/harness"
)

// The subtests share a server, because a first start is the slow part.
func TestFirstRun(t *testing.T) {
	t.Parallel()
	cmd := devCommand(t, nil)
	dev := start(t, cmd)
	owner := dev.signIn("owner@demo.example")

	paste := func(t *testing.T, line string) string {
		t.Helper()
		shell := exec.Command("sh", "-c", line)
		shell.Env = []string{"PATH=" + os.Getenv("PATH")}
		output, err := shell.Output()
		require.NoError(t, err, line)
		return string(output)
	}

	t.Run("the printed query works when pasted", func(t *testing.T) {
		answer := paste(t, dev.printed(`A first query:\s+(.+)`))
		assert.Equal(t, "Demo Company", gjson.Get(answer, "data.viewer.memberships.nodes.0.workspace.name").String(), answer)
	})

	t.Run("the printed line gets a token for any address", func(t *testing.T) {
		token := paste(t, dev.printed(`A token for any address:\s+(.+)`))
		assert.Equal(t, "you@example.com", dev.Bearer(token).In(t).Must(`{ viewer { email } }`, nil).Get("viewer.email").String())
	})

	t.Run("the printed pages are served", func(t *testing.T) {
		for _, label := range []string{"Console", "Playground"} {
			page := dev.Nobody().In(t).Get(strings.TrimPrefix(dev.printed(label+` +(\S+)`), dev.URL)).RequireStatus(http.StatusOK)
			assert.Contains(t, page.Header.Get("Content-Type"), "text/html")
		}
	})

	t.Run("the printed service key sees the sample plans", func(t *testing.T) {
		data := dev.Bearer(dev.printed(`Service key +(\S+)`)).In(t).Must(`{ plans { id } }`, nil)
		assert.JSONEq(t, `["free", "team", "business", "enterprise"]`, data.Get("plans.#.id").Raw)
	})

	t.Run("the printed database URL connects", func(t *testing.T) {
		conn, err := pgx.Connect(t.Context(), dev.printed(`PostgreSQL +(postgres://\S+)`))
		require.NoError(t, err)
		require.NoError(t, conn.Close(t.Context()))
	})

	t.Run("demo users first share one workspace", func(t *testing.T) {
		assert.Equal(t, demoWorkspaces, workspaceNames(owner.In(t)))
		for _, role := range []string{"owner", "admin", "member"} {
			data := dev.signIn(role+"@demo.example").In(t).Must(`{ viewer { memberships(first: 1) { nodes { role workspace { name } } } } }`, nil)
			assert.JSONEq(t, `[{"role": "`+strings.ToUpper(role)+`", "workspace": {"name": "Demo Company"}}]`, data.Get("viewer.memberships.nodes").Raw)
		}
	})

	t.Run("demo data has an invitation, tokens and a month of usage", func(t *testing.T) {
		workspace := owner.In(t).Must(`query($from: DateTime!, $to: DateTime!) {
			viewer { memberships(first: 1) { nodes { workspace {
				plan { id }
				invitations(status: PENDING) { totalCount }
				accessTokens { totalCount }
				usage(from: $from, to: $to) { uniqueUsers days: series { start } types: series(interval: MONTH, groupBy: [EVENT_TYPE]) { eventType } }
			} } } }
		}`, harness.Vars{"from": time.Now().AddDate(0, 0, -32), "to": time.Now()}).Get("viewer.memberships.nodes.0.workspace")
		assert.Equal(t, "team", workspace.Get("plan.id").String())
		assert.EqualValues(t, 1, workspace.Get("invitations.totalCount").Int())
		assert.EqualValues(t, 5, workspace.Get("accessTokens.totalCount").Int())
		assert.EqualValues(t, 5, workspace.Get("usage.uniqueUsers").Int())
		assert.GreaterOrEqual(t, len(workspace.Get("usage.days").Array()), 30)
		for _, eventType := range []string{"execution", "build_minute", "export"} {
			assert.Contains(t, workspace.Get("usage.types").Raw, eventType)
		}
	})

	t.Run("demo data has features and a live credit", func(t *testing.T) {
		workspace := owner.In(t).Must(`{ viewer { memberships(first: 1) { nodes { workspace {
			features
			credits { nodes { eventType remaining } }
		} } } } }`, nil).Get("viewer.memberships.nodes.0.workspace")
		assert.JSONEq(t, `["audit_export", "priority_builds"]`, workspace.Get("features").Raw)
		assert.JSONEq(t, `[{"eventType": "build_minute", "remaining": 2000}]`, workspace.Get("credits.nodes").Raw)
	})

	t.Run("mail is saved under .data", func(t *testing.T) {
		founder := dev.signIn("founder@example.com").In(t)
		founder.Invite(founder.CreateWorkspace("Mail"), "colleague@example.com", "MEMBER")
		harness.Eventually(t, "the invitation's mail", func() bool {
			files, err := filepath.Glob(filepath.Join(cmd.Dir, ".data", "mail", "*.eml"))
			require.NoError(t, err)
			for _, file := range files {
				if content, err := os.ReadFile(file); err == nil && strings.Contains(string(content), "colleague@example.com") {
					return true
				}
			}
			return false
		})
	})

	t.Run("a foreign Host is refused", func(t *testing.T) {
		for _, path := range []string{"/", "/graphql", "/dev/token?email=owner@demo.example", "/dev/issuer/authorize"} {
			for _, host := range []string{"foreign.example", "foreign.example:8080", "localhost.foreign.example", "127.0.0.1.foreign.example", "notlocalhost"} {
				dev.Nobody().In(t).WithHeader("Host", host).Get(path).RequireStatus(http.StatusForbidden)
			}
		}
		for _, host := range []string{"localhost", "LOCALHOST:8080", "app.localhost:3000", "127.0.0.1", "[::1]:8080"} {
			dev.Nobody().In(t).WithHeader("Host", host).Get("/healthz").RequireStatus(http.StatusOK)
		}
	})

	t.Run("a second server on the same folder is refused", func(t *testing.T) {
		second := launch(t, devCommand(t, harness.Env{"DATA_DIR": filepath.Join(cmd.Dir, ".data")}))
		assert.Equal(t, 1, second.Wait())
		assert.Contains(t, second.Logs.String(), "another workspaced is using it")
		dev.Nobody().In(t).Get("/readyz").RequireStatus(http.StatusOK)
	})
}
