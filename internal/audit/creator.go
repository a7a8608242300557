package audit

// CreatorSQL is the ID of the user who created a workspace. It is empty where no user did, and null
// once retention has deleted the event. workspaceID is SQL too.
func CreatorSQL(workspaceID string) string {
	return `(SELECT coalesce(actor_id, '') FROM audit_events WHERE workspace_id = ` + workspaceID + ` AND action = '` + string(WorkspaceCreated) + `' LIMIT 1)`
}
