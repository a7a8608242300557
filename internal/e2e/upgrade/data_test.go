//go:build long

package upgrade_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/release"
)

func TestStoredDataGivesTheSameAnswersAfterTheUpgrade(t *testing.T) {
	t.Parallel()
	u := startOld(t, nil)
	before := u.fillAll(u.old).readAll(t, u.old)

	u.startNew(nil)
	before.assertKeptBy(t, u.new)
	before.assertKeptBy(t, u.old)

	// Going back is starting the old binary on the migrated database.
	u.new.Terminate()
	u.restartOld()
	before.assertKeptBy(t, u.old)
}

func TestFirstReleasesDataGivesTheSameAnswersAfterTheUpgrade(t *testing.T) {
	t.Parallel()
	for name, throughPrevious := range map[string]bool{"straight": false, "through the previous release": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := startFirst(t, nil)
			before := u.fill(u.old).readAll(t, u.old)
			u.old.Terminate()
			if throughPrevious {
				u.commit = release.Previous
				u.restartOld()
			}
			u.startNew(nil)
			before.assertKeptBy(t, u.new)
		})
	}
}

func TestStoredDataKeepsItsRulesAfterTheUpgrade(t *testing.T) {
	t.Parallel()
	eachRelease(t, assertRulesAreKept)
}

func assertRulesAreKept(t *testing.T, u *upgrade) {
	t.Helper()
	f := u.fill(u.old)
	removedID := f.removed.UserID()
	u.old.Terminate()
	u.startNew(nil)
	owner, member, service := f.owner.On(u.new.Endpoint), f.member.On(u.new.Endpoint), u.new.Service()

	assert.Len(t, f.keyedEvents, int(recordUsage(member, f.workspaceID, f.keyedEvents...).Must().Get("result.duplicates").Int()))
	assert.Len(t, f.keyedEvents, int(recordUsage(service, f.workspaceID, f.keyedEvents...).Must().Get("result.duplicates").Int()))
	consumeUsage(member, f.workspaceID, vars{"eventType": "storage"}).RequireCode("QUOTA_EXCEEDED")
	assert.EqualValues(t, 8, consumeUsage(owner, f.subscribedID, vars{"eventType": "execution"}).Must().Get("result.quota.used").Int())
	recordUsage(service, f.workspaceID, vars{"eventType": "execution", "userId": removedID}).Must()

	mutate(owner, "inviteMember", "InviteMemberInput", vars{"workspaceId": f.workspaceID, "email": "pending" + f.domain, "role": "MEMBER"}, "__typename").RequireCode("ALREADY_INVITED")
	for status, code := range map[string]string{"PENDING": "", "DECLINED": "INVITATION_CLOSED", "REVOKED": "INVITATION_CLOSED", "EXPIRED": "INVITATION_EXPIRED"} {
		accepted := mutate(f.invitees[status].On(u.new.Endpoint), "acceptInvitation", "InvitationInput", vars{"invitationId": f.invitationIDs[status]}, "__typename")
		assert.Equal(t, code, accepted.Code(), status)
	}

	owner.RemoveMember(f.workspaceID, f.member.MembershipID)
	f.memberToken.On(u.new.Endpoint).Do(`{ viewer { id } }`, nil).RequireCode("UNAUTHENTICATED")
	mutate(owner, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": f.workspaceID}, "deletedId").Must()
}
