package limits_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"log/slog"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/graph"
	"workspaced/graph/prepare"
	"workspaced/internal/access"
	"workspaced/internal/e2e/harness"
)

// fillWorkspace brings a workspace of one to 100 members, who have this name.
func fillWorkspace(endpoint *harness.Endpoint, workspaceID, name string) {
	members := make([]harness.Vars, 99)
	for i := range members {
		members[i] = harness.Vars{"userId": fmt.Sprint("auth0|", i), "role": "MEMBER", "name": name}
	}
	endpoint.Operator().Must(`mutation($in: ImportWorkspaceInput!) { importWorkspace(input: $in) { __typename } }`,
		harness.Vars{"in": harness.Vars{"id": workspaceID, "name": "Acme", "members": members}})
}

// squared selects fields of 100 times so many memberships of a filled workspace.
func squared(workspaceID string, times int, fields string) string {
	return fmt.Sprintf(`{ workspace(id: %q) { memberships(first: %d) { nodes { workspace { memberships(first: 100) { nodes { %s } } } } } } }`, workspaceID, times, fields)
}

// It is not parallel, since it reads the heap of the whole process.
func TestEstimateCoversWhatAnAnswerTakes(t *testing.T) {
	server := harness.NewServer(t)
	owner := server.User("owner@example.com")
	id := owner.CreateWorkspace("Acme")
	fillWorkspace(server.Endpoint, id, strings.Repeat("名", 256))
	executor := graph.NewExecutor(server.App.Services, server.App.DB, slog.New(slog.DiscardHandler))
	ctx := access.WithCaller(t.Context(), access.User(owner.UserID()))
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // for what pools hold
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}

	for name, query := range map[string]string{
		"IDs":              squared(id, 20, numbered(50, "a#: id")),
		"times":            squared(id, 20, numbered(50, "a#: createdAt")),
		"long text":        squared(id, 20, "user {"+numbered(50, "a#: name")+"}"),
		"objects":          squared(id, 20, numbered(20, "a#: user { id }")),
		"pages":            squared(id, 20, "accessTokens(first: 1) { totalCount pageInfo { hasNextPage } edges { cursor } }"),
		"lists of scalars": squared(id, 20, "workspace {"+numbered(10, "a#: viewerCapabilities")+"}"),
		"introspection":    "{ __schema { types { fields {" + numbered(20, "a#: type { name kind }") + "} } } }",
	} {
		operation, errs := executor.Prepare(ctx, prepare.Request{Query: query})
		require.Empty(t, errs, name)
		before := heap()
		answer := executor.Run(ctx, operation, nil)
		taken, reserved := heap()-before, graph.AnswerBytes(operation.Size)
		require.Empty(t, answer.Errors, name)
		runtime.KeepAlive(answer.Data)
		t.Logf("%s: %+v take %d KiB of %d", name, operation.Size, taken>>10, reserved>>10)
		assert.LessOrEqual(t, taken, reserved, name)
		assert.Less(t, heap()-before, int64(2<<20), "%s stay in memory after their answer", name) // The scheduler keeps idle coroutines.
	}
}

func TestAnswerInChunksIsWhole(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	fillWorkspace(s.Endpoint, s.workspaceID, "Zoë")
	query := strings.TrimSuffix(squared(s.workspaceID, 30, "id user { name }"), "}") + `missing: workspace(id: "none") { id } viewer { email } }`

	plain := s.owner.WithHeader("Accept-Encoding", "identity").Do(query, nil)
	require.True(t, gjson.Valid(plain.Body))
	assert.Greater(t, len(plain.Body), 128<<10)
	assert.Len(t, plain.Errors(), 1)
	assert.Len(t, plain.Get("workspace.memberships.nodes.29.workspace.memberships.nodes").Array(), 100)
	assert.Equal(t, "owner@example.com", plain.Get("viewer.email").String())

	unpacking, err := gzip.NewReader(strings.NewReader(s.owner.WithHeader("Accept-Encoding", "gzip").Do(query, nil).Body))
	require.NoError(t, err)
	unpacked, err := io.ReadAll(unpacking)
	require.NoError(t, err)
	assert.Equal(t, plain.Body, string(unpacked))
}
