//go:build long

package upgrade_test

import (
	"encoding/base64"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/e2e/harness"
)

// Between them, these select every field of the first release but lastUsedAt, which asking would change.
const (
	userFields       = `id email emailVerified name picture createdAt updatedAt`
	planFields       = `id name seats purchasable limits { eventType limit }`
	tokenFields      = `id name hint role expiresAt createdAt membership { id role user { id } }`
	membershipFields = `id role privileges createdAt updatedAt user { ` + userFields + ` } workspace { id name }`
	invitationFields = `id workspaceId workspaceName email role status invitedBy { id } url expiresAt createdAt updatedAt`
	usageEventFields = `id eventType timestamp quantity accessTokenId idempotencyKey user { id } workspace { id }`
	auditEventFields = `id action occurredAt accessTokenId subjectId details actor { id email }`
	pageFields       = `pageInfo { hasNextPage hasPreviousPage startCursor endCursor }`
)

// subscriptionField is left out of the keys' queries. Earlier releases refused it to them, and this one does not.
var subscriptionField = regexp.MustCompile(`subscription \{.*\}`)

// answer is what one binary said to a request that can be sent again to another.
type answer struct {
	name     string
	send     func(*harness.Endpoint) *harness.Response
	response *harness.Response
}

// transcript is a binary's answers to a series of reads.
type transcript struct {
	from    *harness.Endpoint
	answers []answer
}

func (tr *transcript) record(name string, send func(*harness.Endpoint) *harness.Response) *harness.Response {
	response := send(tr.from)
	tr.answers = append(tr.answers, answer{name, send, response})
	return response
}

func (tr *transcript) query(who string, caller *harness.Client, query string, variables vars) *harness.Response {
	if who == "service key" || who == "operator" {
		query = subscriptionField.ReplaceAllString(query, "")
	}
	return tr.record(fmt.Sprintf("%s asks %.120s with %v", who, query, variables), func(e *harness.Endpoint) *harness.Response {
		return caller.On(e).Do(query, variables)
	})
}

// readAll asks a binary about the whole fixture, as every kind of caller.
func (f *fixture) readAll(t *testing.T, from *harness.Process) *transcript {
	t.Helper()
	tr := &transcript{from: from.Endpoint}
	callers := map[string]*harness.Client{
		"owner": f.owner, "admin": f.admin.Client, "member": f.member.Client, "removed member": f.removed.Client, "member who left": f.left.Client,
		"stranger": f.stranger, "unverified user": f.unverified, "service key": from.Service(), "nobody": from.Nobody(),
		"owner's token": f.ownerToken.Client, "member's token": f.memberToken.Client, "lowered token": f.loweredToken.Client,
		"expired token": f.expiredToken.Client, "deleted token": f.deletedToken.Client,
		"removed member's token": f.removedToken.Client, "deleted workspace's token": f.orphanedToken.Client,
		"Basic token": from.Nobody().WithHeader("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(f.memberToken.Secret))),
	}
	for who, caller := range callers {
		f.readAs(tr, who, caller)
	}
	for status, invitee := range f.invitees {
		received := tr.query("invitee", invitee, `{ receivedInvitations { totalCount nodes { `+invitationFields+` } } }`, nil).Must()
		require.Equal(t, status, received.Get("receivedInvitations.nodes.0.status").String())
	}
	used := tr.query("idle member", f.idle.Client, `{ viewer { memberships { nodes { accessTokens { nodes { lastUsedAt } } } } } }`, nil).Must()
	require.NotEmpty(t, used.Get("viewer.memberships.nodes.0.accessTokens.nodes.0.lastUsedAt").String())
	f.readPages(t, tr)
	f.readFiltered(t, tr)
	f.readReports(t, tr)
	if f.later != nil {
		f.later.readAll(t, tr)
	}
	return tr
}

// readAs records refusals as well as data.
func (f *fixture) readAs(tr *transcript, who string, caller *harness.Client) {
	tr.query(who, caller, `{ viewer { `+userFields+` memberships { totalCount nodes { `+membershipFields+` } } }
		currentAccessToken { `+tokenFields+` } plans { `+planFields+` } }`, nil)
	tr.query(who, caller, `{ receivedInvitations { totalCount nodes { `+invitationFields+` } } }`, nil)
	for _, id := range []string{f.workspaceID, f.subscribedID, f.deletedID} {
		tr.query(who, caller, `query($id: ID!) { workspace(id: $id) {
			id name createdAt updatedAt viewerCapabilities viewerMembership { id } plan { `+planFields+` }
			quotas { eventType limit used remaining periodStart periodEnd }
			subscription { status plan { id } periodEnd cancelAtPeriodEnd }
			memberships { nodes { id accessTokens { totalCount nodes { id } } } }
			invitations { totalCount } accessTokens { totalCount } usageEvents(first: 3) { nodes { id } } auditEvents(first: 3) { nodes { id } }
		} }`, vars{"id": id})
		for _, query := range []string{"", "?role=ADMIN", "?role=OWNER"} {
			tr.record(who+" verifies "+id+query, func(e *harness.Endpoint) *harness.Response { return verify(caller.On(e), id, query) })
		}
	}
}

// readPages walks each list to its end, so that a replay hands one binary's cursors to the other.
func (f *fixture) readPages(t *testing.T, tr *transcript) {
	t.Helper()
	for _, list := range []struct {
		field, fields, count string
		atLeast              int
	}{
		{"memberships", membershipFields, "totalCount", 4},
		{"invitations", invitationFields, "totalCount", 11},
		{"accessTokens", tokenFields, "totalCount", 6},
		{"usageEvents", usageEventFields, "", 46},
		{"auditEvents", auditEventFields, "", 40},
	} {
		query := fmt.Sprintf(`query($id: ID!, $after: String) { workspace(id: $id) { list: %s(first: 3, after: $after) { %s %s nodes { %s } edges { cursor node { id } } } } }`,
			list.field, list.count, pageFields, list.fields)
		var after any
		rows := 0
		for more := true; more; {
			page := tr.query("owner", f.owner, query, vars{"id": f.workspaceID, "after": after}).Must().Get("workspace.list")
			rows += len(page.Get("nodes").Array())
			after, more = page.Get("pageInfo.endCursor").String(), page.Get("pageInfo.hasNextPage").Bool()
		}
		require.GreaterOrEqual(t, rows, list.atLeast, list.field)
	}
}

func (f *fixture) readFiltered(t *testing.T, tr *transcript) {
	t.Helper()
	lists := []string{
		`memberships(role: ADMIN)`, `memberships(search: "ZO")`, `usageEvents(eventType: "größe")`,
		fmt.Sprintf(`usageEvents(userId: %q)`, f.removed.On(tr.from).UserID()),
		fmt.Sprintf(`usageEvents(from: %q, to: %q)`, daysAgo(20), daysAgo(2)),
	}
	for _, status := range []string{"PENDING", "ACCEPTED", "DECLINED", "REVOKED", "EXPIRED"} {
		lists = append(lists, `invitations(status: `+status+`)`)
	}
	for action := range strings.FieldsSeq(`workspace.created workspace.updated plan.changed member.added member.removed member.left access_token.created
		access_token.deleted invitation.created invitation.resent invitation.revoked invitation.accepted invitation.declined`) {
		lists = append(lists, `auditEvents(action: "`+action+`")`)
	}
	for _, list := range lists {
		data := tr.query("admin", f.admin.Client, `query($id: ID!) { workspace(id: $id) { list: `+list+` { nodes { id } } } }`, vars{"id": f.workspaceID}).Must()
		require.NotEmpty(t, data.Get("workspace.list.nodes").Array(), list)
	}
}

func (f *fixture) readReports(t *testing.T, tr *transcript) {
	t.Helper()
	for _, filter := range []string{"", `eventType: "execution"`, fmt.Sprintf(`userId: %q`, f.member.On(tr.from).UserID())} {
		for interval, days := range map[string]int{"HOUR": 3, "DAY": 30, "WEEK": 60, "MONTH": 400} {
			data := tr.query("member", f.member.Client, `query($id: ID!, $from: DateTime!, $to: DateTime!, $interval: UsageInterval!) {
				workspace(id: $id) { usage(from: $from, to: $to `+filter+`) { events quantity uniqueUsers
					series(interval: $interval) { start events quantity }
					split: series(interval: $interval, timeZone: "Asia/Kathmandu", groupBy: [USER, EVENT_TYPE]) { start user { id } eventType events quantity }
				} } }`, vars{"id": f.workspaceID, "from": daysAgo(days), "to": daysAgo(-1), "interval": interval}).Must()
			require.NotEmpty(t, data.Get("workspace.usage.split").Array())
		}
	}
}

func daysAgo(days int) string { return time.Now().AddDate(0, 0, -days).Format(time.RFC3339) }

// assertKeptBy sends every request to a binary again. Its answers may add to the recorded ones, and change nothing.
func (tr *transcript) assertKeptBy(t *testing.T, other *harness.Process) {
	t.Helper()
	for _, recorded := range tr.answers {
		want, got := recorded.response, recorded.send(other.Endpoint)
		require.NoError(t, want.Err, recorded.name)
		require.NoError(t, got.Err, recorded.name)
		require.True(t, gjson.Valid(want.Body), "%s: %s", recorded.name, want)
		require.NotContains(t, want.Body, "GRAPHQL_", recorded.name)

		assert.Equal(t, want.Status, got.Status, recorded.name)
		for _, header := range []string{"Content-Type", "X-User-Id", "X-Workspace-Id", "X-Role", "X-Token-Id"} {
			assert.Equal(t, want.Header.Get(header), got.Header.Get(header), "%s: %s", recorded.name, header)
		}
		assert.ElementsMatch(t, errorsOf(want), errorsOf(got), recorded.name)
		assert.Empty(t, differences("", gjson.Parse(want.Body), gjson.Parse(got.Body)), recorded.name)
	}
}

// errorsOf leaves the messages out, which may be reworded.
func errorsOf(response *harness.Response) (errors []string) {
	for _, entry := range gjson.Get(response.Body, "errors").Array() {
		errors = append(errors, entry.Get("[path,extensions.code,extensions.field]").Raw)
	}
	return errors
}

// differences lists where got lacks or changes a value of want. An object may gain keys, and a caller capabilities.
func differences(path string, want, got gjson.Result) (found []string) {
	switch {
	case path == ".errors":
	case want.IsObject() && got.IsObject():
		gotFields := got.Map()
		for key, value := range want.Map() {
			found = append(found, differences(path+"."+key, value, gotFields[key])...)
		}
	case strings.HasSuffix(path, ".viewerCapabilities"):
		for _, capability := range want.Array() {
			if !slices.ContainsFunc(got.Array(), func(c gjson.Result) bool { return c.Raw == capability.Raw }) {
				found = append(found, path+": lacks "+capability.Raw)
			}
		}
	case want.IsArray() && got.IsArray() && len(want.Array()) == len(got.Array()):
		gotItems := got.Array()
		for i, item := range want.Array() {
			found = append(found, differences(fmt.Sprint(path, ".", i), item, gotItems[i])...)
		}
	case want.Type == gjson.String && got.Type == gjson.String && want.Str == got.Str: // however each is escaped
	case want.Raw != got.Raw:
		found = append(found, fmt.Sprintf("%s: was %.300s, is %.300s", path, want.Raw, got.Raw))
	}
	return found
}

func TestComparisonAllowsOnlyAdditions(t *testing.T) {
	t.Parallel()
	want := gjson.Parse(`{"a": [{"b": 1}, {"b": null}], "c": "<", "viewerCapabilities": ["X"]}`)
	assert.Empty(t, differences("", want, gjson.Parse(`{"a": [{"b": 1, "more": 2}, {"b": null}], "c": "\u003c", "viewerCapabilities": ["W", "X"]}`)))
	for before, after := range map[string]string{`"b": 1`: `"b": "1"`, `{"b": null}`: `{}`, `null}]`: `null}, {}]`, `"<"`: `">"`, `"X"`: `"Y"`} {
		assert.Len(t, differences("", want, gjson.Parse(strings.Replace(want.Raw, before, after, 1))), 1, after)
	}
}
