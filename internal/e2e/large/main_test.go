// Package large_test checks that no change is too large to finish, and that no tenant's jobs hold up another's.
package large_test

import (
	"encoding/base64"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"workspaced/internal/app"
	"workspaced/internal/e2e/harness"
)

func TestMain(m *testing.M) { harness.Main(m) }

type vars = harness.Vars

var webhookSecret = "whsec_" + base64.StdEncoding.EncodeToString(make([]byte, 32))

func withWebhooks(url string) harness.Option {
	return func(c *app.Config) { c.Settings.WebhookURL, c.Settings.WebhookSecret = url, webhookSecret }
}

// newServer queues webhooks, and leaves them in the queue for the test to read.
func newServer(t *testing.T) *harness.Server {
	t.Helper()
	db := harness.NewDatabase(t)
	pauseQueue(db, "webhooks")
	return db.NewServer(withWebhooks(newReceiver(t).URL))
}

// pauseQueue must be called before a server starts.
func pauseQueue(db *harness.Database, name string) {
	db.Exec(`INSERT INTO river_queue (name, paused_at, updated_at) VALUES ($1, now(), now())`, name)
}

// holdBulkJobs keeps what large changes leave to a job from being done, until it is let go.
func holdBulkJobs(db *harness.Database) (letGo func()) {
	db.Exec(`CREATE FUNCTION hold_job() RETURNS trigger LANGUAGE plpgsql AS $$
		BEGIN NEW.state = 'scheduled'; NEW.scheduled_at = '2200-01-01Z'; RETURN NEW; END $$`)
	db.Exec(`CREATE TRIGGER hold_job BEFORE INSERT ON river_job FOR EACH ROW WHEN (NEW.queue = 'bulk') EXECUTE FUNCTION hold_job()`)
	return func() {
		db.Exec(`UPDATE river_job SET state = 'available', scheduled_at = now() WHERE scheduled_at = '2200-01-01Z'`)
	}
}

func awaitQueue(t *testing.T, db *harness.Database, queue string) {
	t.Helper()
	harness.Eventually(t, "the queue "+queue, func() bool {
		require.Empty(t, db.Strings(`SELECT errors::text FROM river_job WHERE queue = $1 AND errors::text NOT LIKE '%JobRescuer%'`, queue))
		return db.Int(`SELECT count(*) FROM river_job WHERE queue = $1 AND finalized_at IS NULL`, queue) == 0
	})
}

// queuedWebhooks counts them by type and by subject, so that a repeat shows as a difference.
func queuedWebhooks(db *harness.Database, kind string) [2]int {
	const ofType = ` FROM river_job WHERE kind = 'webhook' AND (args->>'body')::json->>'type' = $1`
	return [2]int{db.Int(`SELECT count(*)`+ofType, kind), db.Int(`SELECT count(DISTINCT (args->>'body')::json->'data'->>'subjectId')`+ofType, kind)}
}

func events(db *harness.Database, action string) int {
	return db.Int(`SELECT count(*) FROM audit_events WHERE action = $1`, action)
}

// addTokens gives each of a user's memberships more tokens.
func addTokens(db *harness.Database, userID string, each int) {
	db.Exec(`INSERT INTO access_tokens (workspace_id, id, membership_id, user_id, name, hint, role, secret_hash, created_at)
		SELECT workspace_id, gen_random_uuid(), id, user_id, 'CI', 'wst_demo', role, uuid_send(gen_random_uuid()), now()
		FROM memberships, generate_series(1, $2) WHERE user_id = $1`, userID, each)
}

// addMembers adds members who each have one token. The user ID of the first is member|1.
func addMembers(db *harness.Database, workspaceID string, count int) {
	db.Exec(`INSERT INTO users (id, email, email_verified, created_at, updated_at)
		SELECT 'member|' || n, 'member' || n || '@example.com', true, now(), now() FROM generate_series(1, $1) AS n`, count)
	db.Exec(`WITH added AS (
			INSERT INTO memberships (workspace_id, id, user_id, role, created_at, updated_at)
			SELECT $1, gen_random_uuid(), 'member|' || n, 'MEMBER', now(), now() FROM generate_series(1, $2) AS n RETURNING *)
		INSERT INTO access_tokens (workspace_id, id, membership_id, user_id, name, hint, role, secret_hash, created_at)
		SELECT workspace_id, gen_random_uuid(), id, user_id, 'CI', 'wst_demo', role, uuid_send(gen_random_uuid()), now() FROM added`, workspaceID, count)
}

// addInvitations adds pending invitations that expire after an interval. The first is to guest1@example.com.
func addInvitations(db *harness.Database, workspaceID, senderID string, count int, expireIn string) {
	db.Exec(`INSERT INTO invitations (workspace_id, id, email, email_key, role, status, invited_by_id, expires_at, created_at, updated_at)
		SELECT $1, gen_random_uuid(), email, email, 'MEMBER', 'PENDING', $2, now() + $4::text::interval, now(), now()
		FROM generate_series(1, $3) AS n, format('guest%s@example.com', n) AS email`, workspaceID, senderID, count, expireIn)
}

func mutate(caller *harness.Client, field, inputType string, input vars) {
	caller.Must(`mutation($input: `+inputType+`!) { `+field+`(input: $input) { __typename } }`, vars{"input": input})
}

func changeUser(caller *harness.Client, field, userID string) {
	mutate(caller, field, "UserInput", vars{"userId": userID})
}

func deleteWorkspace(caller *harness.Client, id string) {
	mutate(caller, "deleteWorkspace", "WorkspaceInput", vars{"workspaceId": id})
}

func setPolicy(caller *harness.Client, id string, days any) {
	mutate(caller, "setTokenPolicy", "SetTokenPolicyInput", vars{"workspaceId": id, "maxTokenDays": days})
}

func verify(caller *harness.Client, workspaceID string) int {
	return caller.WithHeader("X-Workspace-Id", workspaceID).Get("/auth/verify").Status
}

// receiver is a webhook endpoint that answers nothing until it is opened.
type receiver struct {
	URL  string
	open func()

	mu     sync.Mutex
	bodies []gjson.Result
}

func newReceiver(t *testing.T) *receiver {
	opened := make(chan struct{})
	r := &receiver{open: sync.OnceFunc(func() { close(opened) })}
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body) // A killed sender's body matches nothing.
		r.mu.Lock()
		r.bodies = append(r.bodies, gjson.ParseBytes(body))
		r.mu.Unlock()
		select {
		case <-opened:
		case <-t.Context().Done():
		}
	}))
	t.Cleanup(server.Close)
	r.URL = server.URL
	return r
}

func (r *receiver) received() []gjson.Result {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.bodies)
}
