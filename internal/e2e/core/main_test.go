// Package core_test checks workspaces, members, invitations and tokens through the GraphQL API.
package core_test

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"github.com/vektah/gqlparser/v2/ast"

	"workspaced/graph/generated"
	"workspaced/internal/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

const unknownID = "00000000-0000-4000-8000-000000000000"

// team is a workspace with one member of each role.
type team struct {
	*harness.Server
	id                   string
	owner, admin, member harness.Member
}

func newTeam(t *testing.T, options ...harness.Option) team {
	t.Helper()
	return teamOn(harness.NewServer(t, options...), "example.com")
}

func teamOn(server *harness.Server, domain string) team {
	owner := server.User("owner@" + domain)
	id := owner.CreateWorkspace("Acme")
	return team{
		Server: server, id: id,
		owner:  harness.Member{Client: owner, MembershipID: owner.MembershipIn(id)},
		admin:  owner.AddMember(id, "admin@"+domain, "ADMIN"),
		member: owner.AddMember(id, "member@"+domain, "MEMBER"),
	}
}

var servedSchema = generated.NewExecutableSchema(generated.Config{}).Schema()

// selections is for the mutations of which tests read more than defaultSelection has.
var selections = map[string]string{
	"createWorkspace":   "workspace { id name }",
	"updateWorkspace":   "workspace { id name updatedAt }",
	"inviteMember":      invitationFields,
	"resendInvitation":  invitationFields,
	"revokeInvitation":  invitationFields,
	"acceptInvitation":  "membership { id role workspace { id } user { email } }",
	"declineInvitation": invitationFields,
	"createAccessToken": "secret accessToken { id name hint role expiresAt membership { id } }",
	"setTokenPolicy":    "workspace { maxTokenDays }",
}

const invitationFields = "invitation { id workspaceId workspaceName email role status url expiresAt invitedBy { email } }"

type caller interface {
	Do(query string, vars harness.Vars) *harness.Response
}

// mutate runs one mutation, whose payload is then at "it".
func mutate(as caller, name string, input vars) *harness.Response {
	mutation := servedSchema.Mutation.Fields.ForName(name)
	selection := cmp.Or(selections[name], defaultSelection(servedSchema.Types[mutation.Type.Name()]))
	return as.Do(fmt.Sprintf(`mutation($input: %s) { it: %s(input: $input) { %s } }`, mutation.Arguments.ForName("input").Type, name, selection), vars{"input": input})
}

// defaultSelection selects a payload's scalars, and the IDs of its objects.
func defaultSelection(payload *ast.Definition) string {
	selected := []string{"__typename"}
	for _, field := range payload.Fields {
		switch definition := servedSchema.Types[field.Type.Name()]; {
		case definition.IsLeafType():
			selected = append(selected, field.Name)
		case definition.Fields.ForName("id") != nil:
			selected = append(selected, field.Name+" { id }")
		}
	}
	return strings.Join(selected, " ")
}

// read selects from the team's workspace, which is then at "workspace".
func (tm team) read(as caller, selection string) *harness.Response {
	return as.Do(`query($id: ID!) { workspace(id: $id) { `+selection+` } }`, vars{"id": tm.id})
}

func (tm team) invite(as caller, email, role string) *harness.Response {
	return mutate(as, "inviteMember", vars{"workspaceId": tm.id, "email": email, "role": role})
}

func (tm team) onInvitation(as caller, mutation, id string) *harness.Response {
	return mutate(as, mutation, vars{"workspaceId": tm.id, "invitationId": id})
}

func (tm team) remove(as caller, member harness.Member) *harness.Response {
	return mutate(as, "removeMember", vars{"workspaceId": tm.id, "membershipId": member.MembershipID})
}

func (tm team) leave(as caller) *harness.Response {
	return mutate(as, "leaveWorkspace", vars{"workspaceId": tm.id})
}

func (tm team) deleteToken(as caller, token harness.Token) *harness.Response {
	return mutate(as, "deleteAccessToken", vars{"workspaceId": tm.id, "accessTokenId": token.ID})
}

func (tm team) statusOf(invitationID string) string {
	return tm.read(tm.owner, "invitations(first: 100) { nodes { id status } }").Must().
		Get(`workspace.invitations.nodes.#(id=="` + invitationID + `").status`).String()
}

func accept(as caller, id string) *harness.Response {
	return mutate(as, "acceptInvitation", vars{"invitationId": id})
}

func decline(as caller, id string) *harness.Response {
	return mutate(as, "declineInvitation", vars{"invitationId": id})
}

func ping(as caller) *harness.Response { return as.Do(`{ viewer { id } }`, nil) }

func texts(list gjson.Result) []string {
	values := []string{}
	for _, item := range list.Array() {
		values = append(values, item.String())
	}
	return values
}

// everythingStored is the text of every row that a caller can change, to show that a refusal changed none.
func everythingStored(server *harness.Server) string {
	selects := []string{"SELECT (id, expires_at, replaced_by_id)::text FROM access_tokens"}
	for _, table := range []string{"users", "workspaces", "memberships", "invitations", "invitation_mails", "credits"} {
		selects = append(selects, "SELECT r::text FROM "+table+" r")
	}
	// A job may be purging those of a deleted workspace.
	for _, table := range []string{"audit_events", "usage_events", "usage_reservations"} {
		selects = append(selects, "SELECT r::text FROM "+table+" r WHERE workspace_id IN (SELECT id FROM workspaces)")
	}
	return strings.Join(server.DB.Strings(strings.Join(selects, " UNION ALL ")+" ORDER BY 1"), "\n")
}
