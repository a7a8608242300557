package main

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/textproto"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/tidwall/gjson"

	"workspaced/internal/devmode/issuer"
)

const (
	sendingOperatorKey = "bench-operator-key-0123456789-0123456789"
	// mailServerDelay is how long the mail server takes over each message.
	mailServerDelay = 100 * time.Millisecond
	// awaitedMark is in each webhook or mail that a row waits for.
	awaitedMark = "awaited"
	longestWait = time.Minute
)

// sending is a server with webhooks and mail on, on an empty database of its own, so that what a row leaves queued slows no other.
type sending struct {
	*server
	stage          *stage
	env            []string
	pool           *pgxpool.Pool
	webhooks, mail inbox
}

// inbox counts what a receiver has got.
type inbox struct{ all, awaited atomic.Int64 }

func (i *inbox) note(message []byte) {
	i.all.Add(1)
	if strings.Contains(string(message), awaitedMark) {
		i.awaited.Add(1)
	}
}

// withSending runs a measurement, and then stops the server and drops its database.
func (s *stage) withSending(ctx context.Context, measure func(*sending) (result, error)) (_ result, err error) {
	const name = "sending"
	own := *s
	own.cleanUps = nil
	defer func() {
		own.close()
		err = errors.Join(err, execAll(context.WithoutCancel(ctx), s.admin, "DROP DATABASE IF EXISTS "+name+" WITH (FORCE)"))
	}()

	d := &sending{stage: s}
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body) // A body that is cut short lacks the mark, and is sent again.
		d.webhooks.note(body)
	}))
	own.onClose(receiver.Close)
	relay, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return result{}, err
	}
	own.onClose(func() { _ = relay.Close() })
	go func() {
		for conn, err := relay.Accept(); err == nil; conn, err = relay.Accept() {
			go takeMail(textproto.NewConn(conn), &d.mail)
		}
	}()

	if d.pool, err = own.createDatabase(ctx, name); err != nil {
		return result{}, err
	}
	d.env = []string{
		"DATABASE_URL=" + s.postgres.URL(name), "RATE_LIMIT=0", "AUTH0_DOMAIN=" + s.issuer.URL(), "AUTH0_AUDIENCE=" + s.issuer.Audience(),
		"OPERATOR_KEYS=" + sendingOperatorKey, "SMTP_URL=smtp://" + relay.Addr().String(), "MAIL_FROM=team@bench.example",
		"WEBHOOK_URL=" + receiver.URL, "WEBHOOK_SECRET=whsec_" + base64.StdEncoding.EncodeToString(make([]byte, 32)),
	}
	if d.server, err = own.start(ctx, name, []string{s.binary, "serve"}, slices.Clone(d.env)...); err != nil {
		return result{}, err
	}
	d.ours = true
	return measure(d)
}

// takeMail is an SMTP server that agrees to everything.
func takeMail(client *textproto.Conn, into *inbox) {
	defer client.Close()
	for reply := "220 ready"; client.PrintfLine("%s", reply) == nil; {
		if strings.HasPrefix(reply, "354") {
			message, err := client.ReadDotBytes()
			if err != nil {
				return
			}
			time.Sleep(mailServerDelay)
			into.note(message)
			reply = "250 ok"
			continue
		}
		switch line, err := client.ReadLine(); {
		case err != nil:
			return
		case line == "DATA":
			reply = "354 go on"
		case line == "QUIT":
			reply = "221 bye"
		default:
			reply = "250 ok"
		}
	}
}

// owner is a signed-in user, with the workspaces that they have made.
type owner struct {
	id, jwt      string
	workspaceIDs []string
}

func (d *sending) newOwner(ctx context.Context, email string, workspaces int) (o owner, err error) {
	o.id = issuer.Subject(email)
	if o.jwt, err = d.stage.issuer.Sign(d.stage.issuer.Claims(issuer.Person{Email: email})); err != nil {
		return o, err
	}
	for range workspaces {
		created, err := d.mutate(ctx, o.jwt, "createWorkspace", `name: "Bench"`, "workspace { id }")
		if err != nil {
			return o, err
		}
		o.workspaceIDs = append(o.workspaceIDs, created.Get("workspace.id").String())
	}
	return o, nil
}

func mutationCall(bearer, field, input, selection string) call {
	body := fmt.Appendf(nil, `{"query":%s}`, quoted(fmt.Sprintf("mutation { result: %s(input: {%s}) { %s } }", field, input, selection)))
	return call{path: "/graphql", bearer: bearer, body: body, want: []byte(`"result":{`)}
}

func (d *sending) mutate(ctx context.Context, bearer, field, input, selection string) (gjson.Result, error) {
	answer, err := d.ask(ctx, new(mutationCall(bearer, field, input, selection)))
	return gjson.GetBytes(answer, "data.result"), err
}

// addTokens gives each membership more tokens. Building the search's index afterwards is much quicker than keeping it up.
func (d *sending) addTokens(ctx context.Context, each int) error {
	var searchIndex string
	if err := d.pool.QueryRow(ctx, `SELECT pg_get_indexdef('access_tokens_search'::regclass)`).Scan(&searchIndex); err != nil {
		return err
	}
	return execAll(ctx, d.pool, "DROP INDEX access_tokens_search", fmt.Sprintf(`
		INSERT INTO access_tokens (workspace_id, id, membership_id, user_id, name, hint, role, secret_hash, created_at)
		SELECT workspace_id, gen_random_uuid(), id, user_id, 'Deploy key ' || n, 'wst_demo', role, sha256(uuid_send(gen_random_uuid())), clock_timestamp()
		FROM memberships, generate_series(1, %d) AS n`, each), searchIndex, "VACUUM ANALYZE")
}

func waitUntil(ctx context.Context, what string, condition func() bool) error {
	for began := time.Now(); !condition(); {
		if time.Since(began) > longestWait {
			return fmt.Errorf("waited %s for %s", longestWait, what)
		}
		if err := pause(ctx, 5*time.Millisecond); err != nil {
			return err
		}
	}
	return nil
}
