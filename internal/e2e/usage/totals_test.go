package usage_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTotalsNameATokenOnlyToThoseWhoMayListIt(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	member := s.owner.AddMember(s.id, "member@example.com", "MEMBER")
	owners, members, deleted := s.owner.CreateToken(s.id, ""), member.CreateToken(s.id, ""), member.CreateToken(s.id, "")
	s.record(owners.Client, execution(4)).Must()
	s.record(members.Client, execution(3)).Must()
	s.record(deleted.Client, execution(2)).Must()
	s.record(member.Client, execution(1)).Must()
	member.Must(`mutation($input: DeleteAccessTokenInput!) { deleteAccessToken(input: $input) { deletedId } }`,
		vars{"input": vars{"workspaceId": s.id, "accessTokenId": deleted.ID}})

	const query = `query($id: ID!) { workspace(id: $id) { usage(` + march + `) {
		totals(groupBy: ACCESS_TOKEN) { nodes { accessTokenId accessToken { id } quantity } }
	} } }`
	want := func(ownersToken string) string {
		return fmt.Sprintf(`[[%q,%s,4],[%[3]q,{"id":%[3]q},3],[%q,null,2],[null,null,1]]`, owners.ID, ownersToken, members.ID, deleted.ID)
	}
	const rows = "workspace.usage.totals.nodes.#.[accessTokenId,accessToken,quantity]"
	assert.JSONEq(t, want(fmt.Sprintf(`{"id":%q}`, owners.ID)), s.owner.Must(query, vars{"id": s.id}).Get(rows).Raw)
	assert.JSONEq(t, want("null"), member.Must(query, vars{"id": s.id}).Get(rows).Raw)
}

func TestTotalsAndTopRefuseBadArguments(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(s.owner, execution(1)).Must()
	report := func(fields string) string { return `usage(` + march + `) { ` + fields + ` }` }
	cursor := s.read(report(`totals(groupBy: USER) { edges { cursor } }`)).Get("usage.totals.edges.0.cursor").Raw
	for fields, field := range map[string]string{
		`series(groupBy: USER, top: 0) { events }`:                                     "top",
		`series(groupBy: USER, top: 101) { events }`:                                   "top",
		`totals(groupBy: USER, first: 101) { totalCount }`:                             "first",
		`totals(groupBy: USER, first: -1) { totalCount }`:                              "first",
		`totals(groupBy: USER, after: "") { totalCount }`:                              "after",
		`totals(groupBy: EVENT_TYPE, after: ` + cursor + `) { totalCount }`:            "after",
		`totals(groupBy: USER, orderBy: EVENTS, after: ` + cursor + `) { totalCount }`: "after",
	} {
		s.ask(report(fields)).RequireBadInput(field)
	}

	for arguments, hasNext := range map[string]bool{`first: 0`: true, `after: ` + cursor: false} {
		page := s.read(report(`totals(groupBy: USER, ` + arguments + `) { totalCount nodes { events } pageInfo { hasNextPage } }`))
		assert.Equal(t, fmt.Sprintf(`[1,[],%t]`, hasNext), page.Get("usage.totals.[totalCount,nodes,pageInfo.hasNextPage]").Raw, arguments)
	}
}

func TestRankingsCountAgainstARequestsLimits(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	ask := func(fields string) string { return s.ask(`usage(` + march + `) { ` + fields + ` }`).Code() }
	assert.Empty(t, ask(`series(interval: HOUR, groupBy: USER, top: 66) { events }`))
	assert.Equal(t, "QUERY_TOO_COMPLEX", ask(`series(interval: HOUR, groupBy: USER, top: 67) { events }`), "744 hours, 68 times each")

	// Too many for the estimate, which refuses them before any is resolved.
	for _, fields := range []string{aliased(260, `totals(groupBy: USER, first: 0) { totalCount }`), aliased(130, `series(top: 1) { events }`)} {
		refusal := s.ask(`usage(` + march + `) { ` + fields + ` }`).RequireCode("QUERY_TOO_COMPLEX")
		assert.Contains(t, refusal.Message, "nodes")
	}
}

func TestRanksAndTheRestStayExactBeyondInt64(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	s.record(s.service, execution(1, "eventType", "a"), execution(2, "eventType", "b"), execution(3, "eventType", "small")).Must()
	s.DB.Exec(`UPDATE usage_pending SET quantity = quantity + $1::bigint WHERE event_type <> 'small'`, int64(math.MaxInt64))

	report := s.read(`usage(` + march + `) {
		totals(groupBy: EVENT_TYPE, first: 1) { nodes { eventType } pageInfo { endCursor } }
		series(groupBy: EVENT_TYPE, top: 2) { eventType isRest }
	}`).Get("usage")
	assert.Equal(t, `[["a",false],["b",false],[null,true]]`, report.Get("series.#.[eventType,isRest]").Raw)
	assert.Equal(t, `["b"]`, report.Get("totals.nodes.#.eventType").Raw)
	next := `usage(` + march + `) { totals(groupBy: EVENT_TYPE, after: ` + report.Get("totals.pageInfo.endCursor").Raw + `) { nodes { eventType %s } } }`
	assert.Equal(t, `["a","small"]`, s.read(fmt.Sprintf(next, "")).Get("usage.totals.nodes.#.eventType").Raw)
	s.ask(fmt.Sprintf(next, "quantity")).RequireCode("QUERY_TOO_COMPLEX")
}

func TestRankingsUnderManyWorkspacesTakeNoMoreRoundTrips(t *testing.T) {
	t.Parallel()
	s := newScene(t)
	var quantities []string
	add := func(s *scene) {
		s.record(s.owner.CreateToken(s.id, "").Client, execution(int64(len(quantities)+1))).Must()
		quantities = append(quantities, fmt.Sprintf("[%d,%[1]d]", len(quantities)+1))
	}
	roundTrips := func() int {
		return s.RoundTrips(func() {
			reports := s.owner.Must(`{ viewer { memberships(first: 10) { nodes { workspace { usage(`+march+`) {
				totals(groupBy: [USER, ACCESS_TOKEN]) { nodes { user { email } accessToken { name } quantity } }
				series(groupBy: ACCESS_TOKEN, top: 3) { quantity }
			} } } } } }`, nil).Get("viewer.memberships.nodes.#.workspace.usage.[totals.nodes.0.quantity,series.0.quantity]")
			assert.ElementsMatch(t, quantities, texts(reports))
		})
	}
	add(s)
	forOne := roundTrips()
	for range 4 {
		add(s.anotherWorkspace())
	}
	assert.Equal(t, forOne, roundTrips())
}
