package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/tidwall/gjson"
	"golang.org/x/sync/errgroup"

	"workspaced/internal/usage/ledger"
)

// offender is the caller who overloads a server. It counts what becomes of its requests, apart from those still under way at the end.
type offender struct {
	*deployment
	user                      *user
	jwt                       string
	newcomerJWT               string // of a user who is not in the dataset
	answered, refused, cutOff atomic.Int64
}

// widestQuery selects 450 fields of 2,000 rows, which makes 40 MB.
var widestQuery = func() []byte {
	var fields strings.Builder
	for i := range 450 {
		fmt.Fprintf(&fields, "a%d: id ", i)
	}
	return queryBody(`{ viewer { memberships(first: 5) { nodes { workspace { memberships(first: 20) { nodes { workspace {
		memberships(first: 20) { nodes { ` + fields.String() + ` } } } } } } } } } }`)
}()

func widestQueries(ctx context.Context, o *offender) error {
	return o.keepSending(ctx, 40, func(int) []byte { return widestQuery })
}

func manyBatches(ctx context.Context, o *offender) error {
	return o.keepSending(ctx, 400, func(int) []byte { return fullBatch(o.user.memberships[0].space.id, time.Second) })
}

// backDatedBatches spreads each batch over a month, so that nearly every event has rollups of its own.
func backDatedBatches(ctx context.Context, o *offender) error {
	// A newcomer owns them, since other rows count the workspaces of each user in the dataset.
	workspaceIDs := make([]string, 30)
	for i := range workspaceIDs {
		create := queryBody(`mutation { createWorkspace(input: {name: "Back-dated"}) { workspace { id } } }`)
		answer, err := o.ask(ctx, &call{path: "/graphql", bearer: o.newcomerJWT, body: create})
		if err != nil {
			return err
		}
		workspaceIDs[i] = gjson.GetBytes(answer, "data.createWorkspace.workspace.id").String()
	}
	o.jwt = o.newcomerJWT
	return o.keepSending(ctx, len(workspaceIDs), func(client int) []byte { return fullBatch(workspaceIDs[client], 30*24*time.Hour) })
}

func fullBatch(workspaceID string, spread time.Duration) []byte {
	body, now := fmt.Appendf(nil, `{"query":%s,"variables":{"in":{"workspaceId":%q,"events":[`, recordQuery, workspaceID), time.Now()
	for i := range ledger.MaxBatchSize {
		body = fmt.Appendf(body, `{"eventType":%q,"idempotencyKey":"%d","timestamp":%q},`,
			eventTypes[i%len(eventTypes)], rand.Int64(), now.Add(-rand.N(spread)).Format(time.RFC3339))
	}
	return append(body[:len(body)-1], "]}}}"...)
}

func stalledUploads(ctx context.Context, o *offender) error {
	request := post("", make([]byte, 1<<20))
	return atOnce(ctx, 1000, func(int) error { return o.send(ctx, request[:len(request)-1]) })
}

// stalledHeaders sends thousands of short headers on every tenth connection, since those take the most memory for their size.
func stalledHeaders(ctx context.Context, o *offender) error {
	const start = "GET /auth/verify HTTP/1.1\r\nHost: 127.0.0.1\r\n"
	many := []byte(start)
	for i := 0; len(many) < 60<<10; i++ {
		many = fmt.Appendf(many, "%x:\n", i)
	}
	const connections, rampUp = 8000, 4 * time.Second
	return atOnce(ctx, connections, func(i int) error {
		request := []byte(start)
		if i%10 == 0 {
			request = many
		}
		_ = pause(ctx, rampUp*time.Duration(i)/connections) // After the end, send does nothing.
		return o.send(ctx, request)
	})
}

func unreadAnswers(ctx context.Context, o *offender) error {
	const interval = 500 * time.Millisecond
	return atOnce(ctx, int(overloadLength/interval), func(i int) error {
		_ = pause(ctx, time.Duration(i)*interval) // After the end, exchange does nothing.
		return o.exchange(ctx, post(o.jwt, widestQuery), func(response *http.Response) error {
			if response.StatusCode != http.StatusOK {
				return o.count(response)
			}
			o.answered.Add(1)
			<-ctx.Done()
			return nil
		})
	})
}

// keepSending has each client send one request after another, and heed Retry-After.
func (o *offender) keepSending(ctx context.Context, clients int, body func(client int) []byte) error {
	return atOnce(ctx, clients, func(client int) (err error) {
		for err == nil && ctx.Err() == nil {
			err = o.exchange(ctx, post(o.jwt, body(client)), func(response *http.Response) error {
				err := o.count(response)
				if response.Header.Get("Retry-After") != "" {
					_ = pause(ctx, time.Second) // The loop ends with the context.
				}
				return err
			})
		}
		return err
	})
}

func atOnce(ctx context.Context, clients int, client func(i int) error) error {
	var group errgroup.Group
	for i := range clients {
		group.Go(func() error { return client(i) })
	}
	if err := group.Wait(); err != nil {
		return err
	}
	<-ctx.Done()
	return nil
}

func post(jwt string, body []byte) []byte {
	head := "POST /graphql HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\n"
	if jwt != "" {
		head += "Authorization: Bearer " + jwt + "\r\n"
	}
	return append(fmt.Appendf(nil, "%sContent-Length: %d\r\n\r\n", head, len(body)), body...)
}

func (o *offender) send(ctx context.Context, request []byte) error {
	return o.exchange(ctx, request, o.count)
}

// exchange sends a request on a new connection, and hands on the start of the answer.
func (o *offender) exchange(ctx context.Context, request []byte, handle func(*http.Response) error) error {
	if ctx.Err() != nil {
		return nil // The load has ended.
	}
	conn, err := new(net.Dialer).DialContext(context.WithoutCancel(ctx), "tcp", o.addr)
	if err != nil {
		return err
	}
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	go func() { _, _ = conn.Write(request) }() // A refusal may come before the request is through.

	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err == nil {
		return handle(response)
	}
	if ctx.Err() == nil {
		o.cutOff.Add(1)
	}
	return nil
}

// count fails on anything but a success, or a refusal that says when to try again.
func (o *offender) count(response *http.Response) error {
	start, err := io.ReadAll(io.LimitReader(response.Body, 1024))
	if err == nil {
		_, err = io.Copy(io.Discard, response.Body)
	}
	switch {
	case err != nil:
		return nil //nolint:nilerr // The load has ended in the middle of this answer.
	case response.StatusCode == http.StatusOK && bytes.HasPrefix(start, []byte(`{"data":`)):
		o.answered.Add(1)
	case response.Header.Get("Retry-After") != "":
		o.refused.Add(1)
	default:
		return fmt.Errorf("the load got status %d without Retry-After: %s", response.StatusCode, start)
	}
	return nil
}
