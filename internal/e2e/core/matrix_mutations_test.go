package core_test

import (
	"cmp"
	"maps"
	"strings"

	"github.com/google/uuid"
)

// mutationRow is one way to call a mutation. The permission matrix and the audit log's tests both run it.
type mutationRow struct {
	name   string           // starts with the mutation's name
	want   string           // an outcome for each of callerNames
	scope  string           // what a scoped token needs, if not workspace:write
	events string           // the audit events that it writes on a new stage, in order, for the first caller who is allowed
	input  func(stage) vars // prepares what the call needs
	// changesOnlyUsage is set where it writes events although it changes none but unauditedTables.
	changesOnlyUsage bool
}

func (row mutationRow) mutation() string { return strings.Fields(row.name)[0] }

// The columns of want are users (owner, admin, member, non-member), their tokens, a service key, the operator and nobody.
var mutationRows = []mutationRow{
	{
		name: "createWorkspace", want: "ok ok ok ok  F F F F  F F U", events: "workspace.created member.added",
		input: func(stage) vars { return vars{"name": "New"} },
	},
	{
		name: "updateWorkspace", want: "ok ok F N  ok ok F N  F F U", events: "workspace.updated",
		input: inWorkspace(vars{"name": "New"}),
	},
	{
		name: "deleteWorkspace", want: "ok F F N  F F F N  F ok U", events: "invitation.deleted access_token.deleted member.removed member.removed member.removed member.removed workspace.deleted",
		input: func(s stage) vars {
			s.withTokenAndInvitation(s.admin)
			return s.in(vars{})
		},
	},
	{
		name: "leaveWorkspace", want: "ok ok ok N  F F F N  F F U", events: "invitation.revoked access_token.deleted member.left",
		input: func(s stage) vars {
			s.withTokenAndInvitation(s.owner)
			return s.in(vars{})
		},
	},
	{
		name: "inviteMember as admin", want: "ok ok F N  ok ok F N  F F U", events: "invitation.created",
		input: func(s stage) vars { return s.in(vars{"email": newGuest(), "role": "ADMIN"}) },
	},
	{
		name: "inviteMember as owner", want: "ok F F N  ok F F N  F F U", events: "invitation.created",
		input: func(s stage) vars { return s.in(vars{"email": newGuest(), "role": "OWNER"}) },
	},
	{
		name: "resendInvitation for an admin", want: "ok ok F N  ok ok F N  F F U", events: "invitation.resent",
		input: onInvitationFor("ADMIN"),
	},
	{
		name: "resendInvitation for an owner", want: "ok F F N  ok F F N  F F U", events: "invitation.resent",
		input: onInvitationFor("OWNER"),
	},
	{
		name: "revokeInvitation for an admin", want: "ok ok F N  ok ok F N  F F U", events: "invitation.revoked",
		input: onInvitationFor("ADMIN"),
	},
	{
		name: "revokeInvitation for an owner", want: "ok F F N  ok F F N  F F U", events: "invitation.revoked",
		input: onInvitationFor("OWNER"),
	},
	{
		name: "acceptInvitation", want: "ok ok ok ok  F F F F  F F U", events: "invitation.accepted member.added",
		input: invitedElsewhere,
	},
	{
		name: "declineInvitation", want: "ok ok ok ok  F F F F  F F U", events: "invitation.declined",
		input: invitedElsewhere,
	},
	{
		name: "removeMember who is an admin", want: "ok ok F N  ok ok F N  F F U", events: "invitation.revoked access_token.deleted member.removed",
		input: func(s stage) vars {
			admin := s.coOwner.AddMember(s.id, newGuest(), "ADMIN")
			s.withTokenAndInvitation(admin)
			return s.in(vars{"membershipId": admin.MembershipID})
		},
	},
	{
		name: "removeMember who is an owner", want: "ok F F N  ok F F N  F F U", events: "member.removed",
		input: func(s stage) vars { return s.in(vars{"membershipId": s.coOwner.MembershipID}) },
	},
	{
		name: "createAccessToken", want: "ok ok ok N  F F F N  F F U", events: "access_token.created",
		input: inWorkspace(vars{"name": "CI"}),
	},
	{
		name: "createKeylessToken", want: "ok ok ok N  F F F N  F F U", events: "access_token.created",
		input: inWorkspace(vars{"name": "CI", "trust": vars{"issuer": ciIssuer, "ownerId": "1", "repositoryId": "2"}}),
	},
	{
		name: "rotateAccessToken of one's own", want: "ok ok ok N  F F F N  F F U", events: "access_token.created access_token.rotated",
		input: func(s stage) vars { return s.in(vars{"accessTokenId": s.holder().CreateToken(s.id, "").ID}) },
	},
	{
		name: "rotateAccessToken of the member", want: "F F ok N  F F F N  F F U", events: "access_token.created access_token.rotated",
		input: func(s stage) vars { return s.in(vars{"accessTokenId": s.member.CreateToken(s.id, "").ID}) },
	},
	{
		name: "setTokenPolicy", want: "ok ok F N  F F F N  F F U", events: "token_policy.changed access_token.shortened",
		input: func(s stage) vars {
			s.admin.CreateToken(s.id, "")
			return s.in(vars{"maxTokenDays": 30})
		},
	},
	{
		name: "deleteAccessToken of the member", want: "ok ok ok N  ok ok ok N  F F U", events: "access_token.deleted",
		input: func(s stage) vars { return s.in(vars{"accessTokenId": s.member.CreateToken(s.id, "").ID}) },
	},
	{
		name: "deleteAccessToken of the admin", want: "ok ok F N  ok ok F N  F F U", events: "access_token.deleted",
		input: func(s stage) vars { return s.in(vars{"accessTokenId": s.admin.CreateToken(s.id, "").ID}) },
	},
	{
		name: "deleteAccessToken of an owner", want: "ok F F N  ok F F N  F F U", events: "access_token.deleted",
		input: func(s stage) vars { return s.in(vars{"accessTokenId": s.coOwner.CreateToken(s.id, "MEMBER").ID}) },
	},
	{
		name: "deleteAccessToken of one's own, with the member's full role", want: "ok ok ok N  ok ok ok N  F F U", events: "access_token.deleted",
		input: func(s stage) vars { return s.in(vars{"accessTokenId": s.holder().CreateToken(s.id, "").ID}) },
	},
	{
		name: "recordUsage", want: "ok ok ok N  ok ok ok N  ok ok U", scope: "usage:write",
		input: inWorkspace(vars{"events": []vars{{"eventType": "run"}}}),
	},
	{
		name: "consumeUsage", want: "ok ok ok N  ok ok ok N  ok ok U", scope: "usage:write",
		input: inWorkspace(vars{"event": vars{"eventType": "run"}}),
	},
	{
		name: "reserveUsage", want: "ok ok ok N  ok ok ok N  ok ok U", scope: "usage:write",
		input: newReservation,
	},
	{
		name: "settleUsage", want: "ok ok ok N  ok ok ok N  ok ok U", scope: "usage:write",
		input: func(s stage) vars {
			// A caller who may not reserve has nothing to settle, and must be refused for its own sake.
			return s.in(vars{"quantity": 1, "reservationId": cmp.Or(mutate(s.as, "reserveUsage", newReservation(s)).Get("it.reservationId").String(), unknownID)})
		},
	},
	{
		name: "releaseReservation of a member's", want: "ok ok F N  ok ok F N  ok ok U", events: "reservation.released", changesOnlyUsage: true,
		input: reservationBy(func(s stage) caller { return s.member }),
	},
	{
		name: "releaseReservation of a service key's", want: "F F F N  F F F N  ok ok U", events: "reservation.released", changesOnlyUsage: true,
		input: reservationBy(func(s stage) caller { return s.Service() }),
	},
	{
		name: "voidUsage", want: "F F F F  F F F F  ok ok U", events: "usage.voided", changesOnlyUsage: true,
		input: func(s stage) vars {
			mutate(s.Service(), "recordUsage", s.in(vars{"events": []vars{{"eventType": "mistake"}}})).Must()
			return s.in(vars{"eventType": "mistake", "from": "2000-01-01T00:00:00Z", "to": "2200-01-01T00:00:00Z", "reason": "A test"})
		},
	},
	{
		name: "setPlanOverride", want: "F F F F  F F F F  ok ok U", events: "plan_override.changed",
		input: inWorkspace(vars{"seats": 1000}),
	},
	{
		name: "grantCredit", want: "F F F F  F F F F  ok ok U", events: "credit.granted",
		input: newCredit,
	},
	{
		name: "revokeCredit", want: "F F F F  F F F F  ok ok U", events: "credit.revoked",
		input: func(s stage) vars {
			return s.in(vars{"creditId": mutate(s.Service(), "grantCredit", newCredit(s)).Must().Get("it.credit.id").String()})
		},
	},
	{
		name: "changeSubscription", want: "B F F N  F F F N  F F U",
		input: inWorkspace(vars{"planId": "team"}),
	},
	{
		name: "setOverageLimit", want: "B F F N  F F F N  F F U",
		input: inWorkspace(vars{"eventType": "build", "limit": 1}),
	},
	{
		name: "createCreditCheckoutSession", want: "B F F N  F F F N  F F U",
		input: inWorkspace(vars{"packId": "small"}),
	},
	{
		name: "createCheckoutSession", want: "B F F N  F F F N  F F U",
		input: inWorkspace(vars{"planId": "team"}),
	},
	{
		name: "createBillingPortalSession", want: "B F F N  F F F N  F F U",
		input: inWorkspace(vars{}),
	},
	{
		name: "importWorkspace that exists", want: "F F F F  F F F F  F ok U", events: "member.added",
		input: func(s stage) vars {
			return vars{"id": s.id, "name": "Acme", "members": []vars{{"userId": "auth0|imported", "role": "OWNER"}}}
		},
	},
	{
		name: "importWorkspace that is new", want: "F F F F  F F F F  F ok U", events: "workspace.created member.added",
		input: func(stage) vars {
			return vars{"id": uuid.NewString(), "name": "Imported", "members": []vars{{"userId": "auth0|imported", "role": "OWNER"}}}
		},
	},
	{
		name: "appointOwner", want: "F F F F  F F F F  F ok U", events: "access_token.deleted member.removed member.added",
		input: func(s stage) vars {
			s.member.CreateToken(s.id, "")
			return s.in(vars{"userId": s.member.UserID()})
		},
	},
	{
		name: "suspendUser", want: "F F F F  F F F F  F ok U", events: "user.suspended",
		input: anotherMember,
	},
	{
		name: "reinstateUser", want: "F F F F  F F F F  F ok U", events: "user.reinstated",
		input: func(s stage) vars {
			input := anotherMember(s)
			mutate(s.Operator(), "suspendUser", input).Must()
			return input
		},
	},
	{
		name: "eraseUser", want: "F F F F  F F F F  F ok U", events: "user.erased member.removed",
		input: anotherMember,
	},
	{
		name: "setWorkspacePlan", want: "F F F F  F F F F  ok ok U", events: "plan.changed",
		input: inWorkspace(vars{"planId": "team"}),
	},
}

func inWorkspace(input vars) func(stage) vars {
	return func(s stage) vars { return s.in(maps.Clone(input)) }
}

func onInvitationFor(role string) func(stage) vars {
	return func(s stage) vars {
		return s.in(vars{"invitationId": s.coOwner.Invite(s.id, newGuest(), role)})
	}
}

// invitedElsewhere invites the caller's user to another workspace.
func invitedElsewhere(s stage) vars {
	host := s.User("host-" + s.address)
	return vars{"invitationId": host.Invite(host.CreateWorkspace("Elsewhere"), s.address, "MEMBER")}
}

// anotherMember is in no other workspace.
func anotherMember(s stage) vars {
	return vars{"userId": s.coOwner.AddMember(s.id, newGuest(), "MEMBER").UserID()}
}

func newReservation(s stage) vars {
	return s.in(vars{"event": vars{"eventType": "run", "idempotencyKey": uuid.NewString()}})
}

func newCredit(s stage) vars {
	return s.in(vars{"eventType": "run", "quantity": 1, "idempotencyKey": uuid.NewString()})
}

func reservationBy(sender func(stage) caller) func(stage) vars {
	return func(s stage) vars {
		return s.in(vars{"reservationId": mutate(sender(s), "reserveUsage", newReservation(s)).Must().Get("it.reservationId").String()})
	}
}
