package integration_test

import "workspaced/internal/e2e/harness"

// stage is a workspace with an admin, who has a token and has sent an invitation.
type stage struct {
	server       *harness.Server
	id           string
	owner        *harness.Client
	admin        harness.Member
	token        harness.Token // the admin's
	invitee      *harness.Client
	invitationID string // sent by the admin
}

func newStage(server *harness.Server) stage {
	s := stage{server: server, owner: server.User("owner@example.com"), invitee: server.User("invitee@example.com")}
	s.invitee.UserID() // A first request stores its user.
	s.id = s.owner.CreateWorkspace("Acme")
	s.admin = s.owner.AddMember(s.id, "admin@example.com", "ADMIN")
	s.token = s.admin.CreateToken(s.id, "")
	s.invitationID = s.admin.Invite(s.id, "invitee@example.com", "MEMBER")
	return s
}
