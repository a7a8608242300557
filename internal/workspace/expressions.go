package workspace

// These are expressions for other packages' statements, which a call would cost a round trip. Their arguments are SQL too.

// MembershipIDSQL is the ID of a user's membership in a workspace, or null.
func MembershipIDSQL(workspaceID, userID string) string {
	return `(SELECT id FROM memberships WHERE workspace_id = ` + workspaceID + ` AND user_id = ` + userID + `)`
}

// InviteeKeySQL is the key of the address that an invitation went to, or null.
func InviteeKeySQL(workspaceID, invitationID string) string {
	return `(SELECT email_key FROM invitations WHERE workspace_id = ` + workspaceID + ` AND id = ` + invitationID + `)`
}
