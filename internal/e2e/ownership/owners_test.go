package ownership_test

// owners lists the tables of each package under internal. Its subpackages count as part of it.
var owners = map[string][]string{
	"audit": {"audit_events", "deferred_audit_events"},
	"billing": {
		"billing_addresses", "billing_discrepancies", "billing_leases", "billing_schedule", "overage_deltas", "overage_pending",
		"credit_purchases", "overage_prices", "stripe_customers", "subscription_changes", "subscriptions", "trials",
	},
	"erasure":  {"erasures"},
	"identity": {"erased_users", "former_profile_values", "profile_versions", "userinfo_calls", "users"},
	"jobs":     {"river_job", "river_leader", "river_migration", "river_notification", "river_queue"},
	"postgres": {"goose_db_version"},
	"token":    {"access_tokens", "keyless_secrets", "token_shortenings", "used_id_tokens"},
	"usage": {
		"credits", "deleted_workspace_usage", "usage_backfills", "usage_counters", "usage_draws", "usage_events", "usage_pending", "usage_purges",
		"usage_reservations", "usage_retention", "usage_rollups", "usage_summaries", "usage_to_summarize", "usage_type_summaries",
	},
	"workspace": {"deleted_workspaces", "former_members", "invitation_mails", "invitations", "left_workspaces", "memberships", "workspaces"},
}

// exceptions are the uses of another package's table that cannot go through its owner, by file.
var exceptions = map[string][]string{
	// The migration runner recognises its own schema, and older replicas, before any other package runs.
	"internal/postgres/ownership.go":       {"profile_versions", "river_job", "river_migration", "userinfo_calls"},
	"internal/postgres/migrate_release.go": {"river_leader"},
}
