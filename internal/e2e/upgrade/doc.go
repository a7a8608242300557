// Package upgrade tests the two promises between releases. Programs written against any release keep working, and its
// data opens whole. The previous release also goes on serving beside this version. The tests build the releases from
// git history, and need the build tag long.
//
// TestEveryMigrationGivesWayToALongRead covers a new migration's locks by itself. For its data, each migration needs
// a test whose name starts with TestMigration and its number.
// Give it a file of its own, such as migration_00042_test.go, that starts with //go:build long:
//
//	func TestMigration00042GivesEveryWorkspaceAColor(t *testing.T) {
//		t.Parallel()
//		u := startOld(t, nil)
//		f := u.fillAll(u.old) // every kind of row; or make only those that the migration concerns
//		u.startNew(nil)       // migrates, while the old binary keeps serving
//		later := f.owner.On(u.old.Endpoint).CreateWorkspace("Made without the new column")
//
//		for _, id := range []string{f.workspaceID, later} {
//			data := f.owner.On(u.new.Endpoint).Must(`query($id: ID!) { workspace(id: $id) { color } }`, vars{"id": id})
//			assert.Equal(t, "GRAY", data.Get("workspace.color").String())
//		}
//	}
//
// Cover three things: rows from before the migration, rows and jobs that the old binary writes after it, and what the
// old binary makes of rows that use the new feature. u.holdJobs keeps jobs in the queue for the other binary.
package upgrade
