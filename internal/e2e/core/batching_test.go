package core_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

const nestedQuery = `{ viewer { memberships(first: 50) { totalCount nodes { workspace { name
	memberships { totalCount nodes { role user { email } accessTokens { totalCount nodes { name } } } } } } } } }`

// ownerOf returns a user who owns so many workspaces, in each of which every member has a token and has used it.
func ownerOf(server *harness.Server, workspaces, members int) *harness.Client {
	owner := server.User(fmt.Sprintf("owner-of-%d@example.com", workspaces))
	for w := range workspaces {
		id := owner.CreateWorkspace(fmt.Sprint("Workspace ", w))
		for m := range members {
			member := owner
			if m > 0 {
				member = owner.AddMember(id, fmt.Sprintf("member-%d-%d@example.com", w%3, m), "MEMBER").Client
			}
			mutate(member.CreateToken(id, ""), "recordUsage", vars{"workspaceId": id, "events": []vars{{"eventType": "run"}}}).Must()
		}
	}
	return owner
}

const report = `usage(from: "2020-01-01T00:00:00Z", to: "2040-01-01T00:00:00Z") { events series(interval: MONTH, groupBy: USER) { events user { email } } }`

func TestStatementsDoNotGrowWithWorkspaces(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t)
	few, many := ownerOf(server, 2, 3), ownerOf(server, 50, 3)
	inEach := func(selection string) string {
		return `{ viewer { memberships(first: 50) { edges { node { workspace { ` + selection + ` } } } } } }`
	}
	for _, query := range []string{
		nestedQuery,
		inEach(`viewerCapabilities viewerMembership { user { email } accessTokens { totalCount } }`),
		inEach(`memberships(first: 5) { nodes { user { memberships(first: 2) { totalCount nodes { workspace { viewerCapabilities } } } } } }`),
		inEach(`accessTokens { totalCount nodes { membership { user { email } workspace { name } } } }`),
		inEach(`invitations(status: ACCEPTED) { totalCount nodes { invitedBy { email } } }`),
		inEach(`auditEvents { nodes { actor { email } } }`),
		inEach(`plan { id } seats { used } billingPeriod { end } quotas { used } subscription { status }`),
		inEach(`quotas { overageCost { amount } } planChangeWaits(planId: "team") trialAvailable`),
		inEach(`features planOverride { seats } credits { totalCount nodes { remaining } }`),
	} {
		forFew := server.Statements(func() { few.Must(query, nil) })
		require.NotEmpty(t, forFew)
		assert.Len(t, server.Statements(func() { many.Must(query, nil) }), len(forFew), query)
	}

	for _, query := range []string{
		inEach(`usageEvents { nodes { user { email } workspace { name } } }`),
		inEach(`usageEvents(eventType: "run") { nodes { user { email } } }`),
		inEach(`reservations { nodes { user { email } } }`),
		inEach(report),
	} {
		forFew := server.RoundTrips(func() { few.Must(query, nil) })
		require.Positive(t, forFew)
		assert.Equal(t, forFew, server.RoundTrips(func() { many.Must(query, nil) }), query)
	}

	ids := many.Must(inEach(`id`), nil).Get("viewer.memberships.edges.#.node.workspace.id").Array()
	aliased := func(count int) (roundTrips int) {
		var fields strings.Builder
		for i, id := range ids[:count] {
			fmt.Fprintf(&fields, `w%d: workspace(id: %q) { memberships { nodes { accessTokens { totalCount } } } %s } `, i, id, report)
		}
		return server.RoundTrips(func() {
			for _, workspace := range many.Must("{"+fields.String()+"}", nil).Map() {
				assert.Equal(t, "3", workspace.Get("usage.events").Raw)
				assert.Equal(t, "[1,1,1]", workspace.Get("usage.series.#.events").Raw)
			}
		})
	}
	assert.Equal(t, aliased(1), aliased(20), "aliased workspaces")
}

func TestNestedQueryTakesFourStatements(t *testing.T) {
	t.Parallel()
	server := harness.NewServer(t)
	owner := ownerOf(server, 5, 20)
	var answer *harness.Response
	assert.Len(t, server.Statements(func() { answer = owner.Do(nestedQuery, nil) }), 4, "the caller, and one for each list")

	for _, workspace := range answer.Must().Get("viewer.memberships.nodes.#.workspace").Array() {
		assert.Equal(t, "20", workspace.Get("memberships.totalCount").Raw)
		assert.Len(t, workspace.Get("memberships.nodes.#(accessTokens.totalCount==1)#").Array(), 20)
	}
	assert.Equal(t, "5", answer.Get("viewer.memberships.nodes.#").Raw)
}
