//go:build long

package upgrade_test

import (
	"fmt"
	"net/http"
	"time"

	"workspaced/internal/devmode/issuer"
	"workspaced/internal/e2e/harness"
)

// fixture is every kind of row that the first release stores and, after fillAll, the previous one. Its clients may be of either binary: choose with On.
type fixture struct {
	// workspaceID is on the plan team and holds most rows. subscribedID pays through Stripe, and deletedID is gone.
	workspaceID, subscribedID, deletedID string

	owner, stranger, unverified  *harness.Client
	admin, member, removed, left harness.Member
	invitees                     map[string]*harness.Client // by the status of their invitation
	invitationIDs                map[string]string          // by status
	ownerToken, memberToken      harness.Token
	loweredToken                 harness.Token // the owner's, with the role MEMBER
	expiredToken, deletedToken   harness.Token
	removedToken, orphanedToken  harness.Token // of the removed member, and of the deleted workspace
	// idle has used a token once, which nothing may use again: its lastUsedAt is compared.
	idle harness.Member
	// keyedEvents were recorded by the member, and again by the service key.
	keyedEvents []vars
	// later is nil unless fillAll made the fixture.
	later *laterFeatures

	u       *upgrade
	domain  string
	writers []*harness.Process
	writes  int
}

// fill makes a fixture through the API, with people of its own. The given binaries take the writes in turn.
func (u *upgrade) fill(writers ...*harness.Process) *fixture {
	u.t.Helper()
	u.fixtures++
	f := &fixture{u: u, writers: writers, domain: fmt.Sprintf("@fixture%d.example.com", u.fixtures)}
	f.addPeople()
	f.addInvitations()
	f.addTokens()
	f.addUsage()
	f.endMemberships()
	f.addSubscribedWorkspace()
	f.addDeletedWorkspace()
	return f
}

func (f *fixture) nextWriter() *harness.Endpoint {
	f.writes++
	return f.writers[f.writes%len(f.writers)].Endpoint
}

// as is the caller at the binary whose turn it is.
func (f *fixture) as(caller *harness.Client) *harness.Client { return caller.On(f.nextWriter()) }

func (f *fixture) must(caller *harness.Client, field, inputType string, input vars) {
	f.u.t.Helper()
	mutate(f.as(caller), field, inputType, input, "__typename").Must()
}

func (f *fixture) join(workspaceID, name, role string) harness.Member {
	invitationID := f.as(f.owner).Invite(workspaceID, name+f.domain, role)
	invitee := f.nextWriter().User(name + f.domain)
	return harness.Member{Client: invitee, MembershipID: invitee.Accept(invitationID)}
}

func (f *fixture) addPeople() {
	f.nextWriter().User("owner" + f.domain).UserID()
	f.owner = f.nextWriter().Person(issuer.Person{Email: "owner" + f.domain, Name: `Zoë "Z" <Owner>`, Picture: "https://example.com/owner.png"})
	f.stranger = f.nextWriter().User("stranger" + f.domain)
	f.unverified = f.nextWriter().Person(issuer.Person{Email: "unverified" + f.domain, Unverified: true})
	f.stranger.CreateWorkspace("Elsewhere")
	f.unverified.UserID()

	f.workspaceID = f.as(f.owner).CreateWorkspace("First name")
	f.must(f.owner, "updateWorkspace", "UpdateWorkspaceInput", vars{"workspaceId": f.workspaceID, "name": "Åcme 工房 & 'Co'"})
	f.must(f.u.old.Service(), "setWorkspacePlan", "SetWorkspacePlanInput", vars{"workspaceId": f.workspaceID, "planId": "team"})
	f.admin, f.member = f.join(f.workspaceID, "admin", "ADMIN"), f.join(f.workspaceID, "member", "MEMBER")
	f.removed, f.left = f.join(f.workspaceID, "removed", "ADMIN"), f.join(f.workspaceID, "left", "OWNER")
	f.idle = f.join(f.workspaceID, "idle", "MEMBER")
}

func (f *fixture) addInvitations() {
	f.invitees, f.invitationIDs = map[string]*harness.Client{}, map[string]string{}
	for i, status := range []string{"PENDING", "DECLINED", "REVOKED", "EXPIRED"} {
		f.invitationIDs[status] = f.as(f.owner).Invite(f.workspaceID, status+f.domain, []string{"MEMBER", "ADMIN", "OWNER"}[i%3])
		f.invitees[status] = f.nextWriter().User(status + f.domain)
		f.invitees[status].UserID()
	}
	// Its first sender resends it. After anyone else, the first release gives the wrong invitedBy.
	f.must(f.owner, "resendInvitation", "WorkspaceInvitationInput", vars{"workspaceId": f.workspaceID, "invitationId": f.invitationIDs["PENDING"]})
	f.must(f.invitees["DECLINED"], "declineInvitation", "InvitationInput", vars{"invitationId": f.invitationIDs["DECLINED"]})
	f.must(f.owner, "revokeInvitation", "WorkspaceInvitationInput", vars{"workspaceId": f.workspaceID, "invitationId": f.invitationIDs["REVOKED"]})
	// A binary's clock cannot be moved.
	f.u.db.Exec(`UPDATE invitations SET expires_at = now() - interval '1 day' WHERE id = $1`, f.invitationIDs["EXPIRED"])
	f.as(f.admin.Client).Invite(f.workspaceID, "unverified"+f.domain, "MEMBER")
	f.as(f.removed.Client).Invite(f.workspaceID, "revoked.with.its.sender"+f.domain, "MEMBER")
}

func (f *fixture) addTokens() {
	create := func(caller *harness.Client, role string) harness.Token {
		return f.as(caller).CreateToken(f.workspaceID, role)
	}
	f.ownerToken, f.loweredToken, f.memberToken = create(f.owner, ""), create(f.owner, "MEMBER"), create(f.member.Client, "")
	f.expiredToken, f.deletedToken, f.removedToken = create(f.member.Client, ""), create(f.member.Client, ""), create(f.removed.Client, "")
	f.must(f.admin.Client, "createAccessToken", "CreateAccessTokenInput", vars{"workspaceId": f.workspaceID, "name": "Expires", "expiresAt": "2099-01-31T12:00:00.5+05:45"})
	f.u.db.Exec(`UPDATE access_tokens SET expires_at = now() - interval '1 day' WHERE id = $1`, f.expiredToken.ID)

	usedOnce := create(f.idle.Client, "")
	verify(f.as(usedOnce.Client), f.workspaceID, "").RequireStatus(http.StatusOK)
	harness.Eventually(f.u.t, "the token's time of use", func() bool {
		return f.u.db.Int(`SELECT count(last_used_at) FROM access_tokens WHERE id = $1`, usedOnce.ID) == 1
	})
}

func (f *fixture) addUsage() {
	service, now := f.u.old.Service(), time.Now()
	record := func(caller *harness.Client, events ...vars) {
		recordUsage(f.as(caller), f.workspaceID, events...).Must()
	}
	// These spread over weeks, and over the quarters of an hour, so that reports read rollups of every grain.
	for i := range 12 {
		f.keyedEvents = append(f.keyedEvents, vars{
			"eventType": []string{"execution", "storage", "transfer"}[i%3], "quantity": i + 1, "idempotencyKey": fmt.Sprint("key-", i),
			"timestamp": now.Add(-time.Duration(i*i) * 317 * time.Minute),
		})
	}
	record(f.member.Client, f.keyedEvents...)
	record(service, f.keyedEvents...)
	record(service,
		vars{"eventType": "transfer", "quantity": "1000000000000", "timestamp": now.AddDate(-1, 0, 0)},
		vars{"eventType": "execution", "userId": f.member.UserID(), "accessTokenId": f.memberToken.ID})
	for _, caller := range []*harness.Client{f.owner, f.ownerToken.Client, f.deletedToken.Client, f.removed.Client, f.removedToken.Client, service} {
		consumeUsage(f.as(caller), f.workspaceID, vars{"eventType": "execution", "quantity": 2}).Must()
		record(caller, vars{"eventType": "execution"}, vars{"eventType": "größe"})
	}
	record(f.memberToken.Client, vars{"eventType": "storage", "quantity": 600}) // past the quota
}

func (f *fixture) endMemberships() {
	removedID := f.removed.UserID()
	f.must(f.member.Client, "deleteAccessToken", "DeleteAccessTokenInput", vars{"workspaceId": f.workspaceID, "accessTokenId": f.deletedToken.ID})
	f.as(f.ownerToken.Client).RemoveMember(f.workspaceID, f.removed.MembershipID)
	f.must(f.left.Client, "leaveWorkspace", "WorkspaceInput", vars{"workspaceId": f.workspaceID})
	recordUsage(f.nextWriter().Service(), f.workspaceID, vars{"eventType": "execution", "userId": removedID}).Must()
}

// addSubscribedWorkspace writes Stripe's part as the first release does, since its binary calls no stand-in.
func (f *fixture) addSubscribedWorkspace() {
	f.subscribedID = f.as(f.owner).CreateWorkspace("Subscribed")
	f.join(f.subscribedID, "member", "ADMIN")
	f.u.db.Exec(`WITH paid AS (
			UPDATE workspaces SET plan_id = 'team', period_start = date_trunc('second', now()) - interval '10 days', period_end = date_trunc('second', now()) + interval '20 days'
			WHERE id = $1 RETURNING id, period_start, period_end
		), customer AS (
			INSERT INTO stripe_customers (workspace_id, customer_id, last_reading, stored_reading) SELECT id, 'cus_' || id, 1, 1 FROM paid
		)
		INSERT INTO subscriptions (workspace_id, stripe_id, status, price_id, plan_id, period_start, period_end, cancel_at_period_end)
		SELECT id, 'sub_' || id, 'active', 'price_team', 'team', period_start, period_end, true FROM paid`, f.subscribedID)
	consumeUsage(f.as(f.owner), f.subscribedID, vars{"eventType": "execution", "quantity": 7}).Must()
}

func (f *fixture) addDeletedWorkspace() {
	f.deletedID = f.as(f.owner).CreateWorkspace("Deleted")
	f.join(f.deletedID, "admin", "MEMBER")
	f.as(f.owner).Invite(f.deletedID, "stranger"+f.domain, "MEMBER")
	f.orphanedToken = f.as(f.owner).CreateToken(f.deletedID, "")
	consumeUsage(f.as(f.orphanedToken.Client), f.deletedID, vars{"eventType": "execution"}).Must()
	f.must(f.owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": f.deletedID})
}
