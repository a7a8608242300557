//go:build long

package large_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"workspaced/internal/e2e/harness"
)

// tablesHolding returns the tables in which some row has the text.
func tablesHolding(db *harness.Database, text string) (tables []string) {
	for _, table := range db.Strings(`SELECT quote_ident(tablename) FROM pg_tables WHERE schemaname = 'public'`) {
		if db.Int(`SELECT count(*) FROM `+table+` AS stored WHERE strpos(stored::text, $1) > 0`, text) > 0 {
			tables = append(tables, table)
		}
	}
	return tables
}

func TestErasureWaitsForLateEventsAndThenLeavesNothing(t *testing.T) {
	t.Parallel()
	const size = 1100
	// Each returns the user to erase, a text that must go with them, and how many webhooks must first carry that text.
	for name, change := range map[string]func(s *harness.Server, owner *harness.Client, id string) (userID, trace string, webhooks int){
		"their own tokens": func(s *harness.Server, owner *harness.Client, id string) (string, string, int) {
			user := owner.AddMember(id, "user@example.com", "MEMBER")
			user.CreateWorkspace("Alone")
			user.CreateWorkspace("Alone too")
			addTokens(s.DB, user.UserID(), 600)
			return user.UserID(), user.UserID(), 1800
		},
		"a policy that they set": func(s *harness.Server, owner *harness.Client, id string) (string, string, int) {
			user := owner.AddMember(id, "user@example.com", "OWNER")
			addMembers(s.DB, id, size)
			setPolicy(user.Client, id, 30)
			return user.UserID(), user.UserID(), size
		},
		"a deleted workspace that they were in": func(s *harness.Server, owner *harness.Client, id string) (string, string, int) {
			addMembers(s.DB, id, size)
			deleteWorkspace(owner, id)
			return "member|1099", "member1099@example.com", 1
		},
		"a revoked invitation to them": func(s *harness.Server, owner *harness.Client, id string) (string, string, int) {
			admin := owner.AddMember(id, "admin@example.com", "ADMIN")
			addInvitations(s.DB, id, admin.UserID(), size, "1 day")
			owner.RemoveMember(id, admin.MembershipID)
			return s.User("guest7@example.com").UserID(), "guest7@example.com", 1
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			receiver := newReceiver(t)
			receiver.open()
			server := harness.NewServer(t, withWebhooks(receiver.URL))
			db, letGo, owner := server.DB, holdBulkJobs(server.DB), server.User("owner@example.com")
			userID, trace, webhooks := change(server, owner, owner.CreateWorkspace("Acme"))
			bystander := server.User("bystander@example.com").UserID()

			changeUser(server.Operator(), "eraseUser", userID)
			changeUser(server.Operator(), "eraseUser", bystander)
			assert.Zero(t, db.Int(`SELECT count(*) FROM access_tokens WHERE user_id = $1`, userID))
			harness.Eventually(t, "one erasure to wait, and the other to finish", func() bool {
				return db.Int(`SELECT count(*) FROM river_job WHERE kind = 'erase_user_later' AND metadata ? 'snoozes' OR kind = 'erase_user' AND state = 'completed'`) == 2
			})
			assert.Equal(t, []string{userID}, db.Strings(`SELECT user_id FROM erasures WHERE NOT rewritten`))

			letGo()
			awaitQueue(t, db, "bulk")
			awaitQueue(t, db, "default")
			assert.Empty(t, tablesHolding(db, trace))
			var naming int
			for _, body := range receiver.received() {
				if strings.Contains(body.Raw, trace) {
					naming++
				}
			}
			assert.GreaterOrEqual(t, naming, webhooks, "the product is told whom each change concerned")
		})
	}
}

func TestErasureAwaitsABoundedNumberOfWebhooksAndStillCleansThoseBehindThem(t *testing.T) {
	t.Parallel()
	server := newServer(t)
	db, user := server.DB, server.User("user@example.com")
	userID := user.UserID()
	db.Exec(`INSERT INTO river_job (kind, queue, args, max_attempts, state, finalized_at)
		SELECT 'webhook', 'webhooks', jsonb_build_object('body', $1::text), 1,
			CASE n WHEN 3500 THEN 'discarded' ELSE 'available' END::river_job_state, CASE n WHEN 3500 THEN now() END
		FROM generate_series(1, 3500) AS n`, userID)

	changeUser(user, "eraseUser", userID)
	harness.Eventually(t, "the ended job to be deleted", func() bool { return db.Int(`SELECT count(*) FROM river_job WHERE state = 'discarded'`) == 0 })
	assert.Equal(t, 1000, db.Int(`SELECT jsonb_array_length(progress->'awaited_job_ids') FROM erasures`))

	db.Exec(`UPDATE river_job SET state = 'completed', finalized_at = now() WHERE kind = 'webhook'`)
	awaitQueue(t, db, "default")
	assert.Empty(t, tablesHolding(db, userID))
}
