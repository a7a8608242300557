package core_test

import (
	"cmp"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/graph/generated"
	"workspaced/internal/e2e/harness"
)

// The columns of the matrix. Each caller's user is the one who would be allowed, if any is.
var callerNames = []string{"owner", "admin", "member", "non-member", "owner token", "admin token", "member token", "foreign token", "service key", "operator", "nobody"}

// Further columns, for an owner's token with these scopes. Their outcomes follow from the column "owner token".
var scopedColumns = []string{"workspace:read", "workspace:read workspace:write", "usage:write"}

var outcomes = map[string]string{
	"ok": "", "F": "FORBIDDEN", "N": "NOT_FOUND", "U": "UNAUTHENTICATED", "B": "BILLING_NOT_CONFIGURED",
}

// outcomeFor returns the code that a caller must get. A scoped token must have the scope, unless that is empty.
func outcomeFor(t *testing.T, want, scope, callerName string) string {
	t.Helper()
	if slices.Contains(scopedColumns, callerName) {
		if scope != "" && !slices.Contains(strings.Fields(callerName), scope) {
			return "FORBIDDEN"
		}
		callerName = "owner token"
	}
	cells := strings.Fields(want)
	require.Len(t, cells, len(callerNames), want)
	code, known := outcomes[cells[slices.Index(callerNames, callerName)]]
	require.True(t, known, want)
	return code
}

func (row readRow) outcomeFor(t *testing.T, callerName string) string {
	t.Helper()
	if row.name == "Query.currentAccessToken" {
		return outcomeFor(t, row.want, "", callerName)
	}
	return outcomeFor(t, row.want, "workspace:read", callerName)
}

func (row mutationRow) outcomeFor(t *testing.T, callerName string) string {
	t.Helper()
	if row.mutation() == "deleteAccessToken" && slices.Contains(scopedColumns, callerName) {
		return "FORBIDDEN" // The rows' tokens are unscoped, and so wider.
	}
	return outcomeFor(t, row.want, cmp.Or(row.scope, "workspace:write"), callerName)
}

// assertOutcome also checks that a refusal changes nothing.
func assertOutcome(t *testing.T, server *harness.Server, name, want string, call func() *harness.Response) {
	t.Helper()
	if want == "" {
		assert.Empty(t, call().Code(), name)
		return
	}
	before := everythingStored(server)
	assert.Equal(t, want, call().Code(), name)
	assert.Equal(t, before, everythingStored(server), "a refused %s changed something", name)
}

func TestPermissionMatrix(t *testing.T) {
	t.Parallel()
	for _, callerName := range slices.Concat(callerNames, scopedColumns) {
		t.Run(callerName, func(t *testing.T) {
			t.Parallel()
			server := newStageServer(t)
			s := newStage(server).calledBy(callerName)
			// Every list then has a row, so that the resolvers below it run.
			mutate(s.member.CreateToken(s.id, ""), "recordUsage", s.in(vars{"events": []vars{{"eventType": "run"}}})).Must()
			for _, row := range readRows {
				assertOutcome(t, server, row.name, row.outcomeFor(t, callerName), func() *harness.Response { return row.call(s) })
			}
			for _, row := range mutationRows {
				want, input := row.outcomeFor(t, callerName), row.input(s)
				assertOutcome(t, server, row.name, want, func() *harness.Response { return mutate(s.as, row.mutation(), input) })
				if want == "" && (strings.Contains(row.events, "member.removed") || strings.Contains(row.events, "member.left")) {
					awaitErasures(t, server.DB)
					s = newStage(server).calledBy(callerName) // The rows that follow need the whole team.
				}
			}
		})
	}
}

func TestPermissionMatrixHasARowForEveryResolverAndDirective(t *testing.T) {
	t.Parallel()
	hasRow := map[string]bool{}
	for _, row := range readRows {
		hasRow[strings.Fields(row.name)[0]] = true
	}
	for _, row := range mutationRows {
		hasRow["Mutation."+row.mutation()] = true
	}
	root, demanded := reflect.TypeFor[generated.ResolverRoot](), 0
	for _, definition := range loadSchema(t).Types {
		resolvers, hasResolvers := root.MethodByName(definition.Name)
		for _, field := range ownFields(definition) {
			hasResolver := hasResolvers && slices.ContainsFunc(slices.Collect(resolvers.Type.Out(0).Methods()), func(method reflect.Method) bool {
				return strings.EqualFold(method.Name, field.Name)
			})
			if !hasResolver && field.Directives.ForName("hasRole") == nil {
				continue
			}
			demanded++
			name := definition.Name + "." + field.Name
			assert.True(t, hasRow[name], "add a row for %s to readRows or mutationRows", name)
		}
	}
	assert.Greater(t, demanded, len(servedSchema.Mutation.Fields))
}

func TestViewerCapabilitiesFollowRoleAndCredential(t *testing.T) {
	t.Parallel()
	tm := newTeam(t)
	all := []string{"USE_PLATFORM", "VIEW_RESOURCES", "MANAGE_SETTINGS", "MANAGE_MEMBERS", "MANAGE_OWNERS", "MANAGE_BILLING", "DELETE_WORKSPACE"}
	for as, want := range map[caller][]string{
		tm.owner: all, tm.admin: all[:4], tm.member: all[:2], tm.Service(): all[:2],
		tm.owner.CreateToken(tm.id, ""): all[:5], tm.owner.CreateToken(tm.id, "MEMBER"): all[:2],
	} {
		assert.Equal(t, want, texts(tm.read(as, "viewerCapabilities").Must().Get("workspace.viewerCapabilities")))
	}
}
