package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"time"
)

// comparedAnswers is how many whole answers to a shape are compared with PostGraphile's before it is measured.
const comparedAnswers = 50

// queries ask both servers for the same data. They start at the viewer, or at a workspace whose ID is $id.
// PostGraphile knows no viewer, so it gets the user's ID as $id.
type queries struct {
	ours, postGraphile string
	byWorkspace        bool
}

// shape is a query that is measured beside PostGraphile.
type shape struct {
	name string
	queries
	ids        int  // how many fields named id each answer has
	needsAdmin bool // whether its callers must be admins or owners of all their workspaces
	// seed, if set, stores rows that the dataset lacks. It runs before each round, and does nothing where they are there.
	seed func(context.Context, *deployment) error
}

func (sh shape) comparison(must float64) comparison {
	return comparison{name: "query: " + sh.name + " / PostGraphile", ours: sh.ourSide(base), other: sh.postGraphileSide(), must: must, aim: 2, isShape: true}
}

func (sh shape) ourSide(t target) side {
	return t.side(sh.name, func(ctx context.Context, s *stage, d *deployment) (runner, error) {
		if err := s.signIn(ctx, d); err != nil {
			return nil, err
		}
		return sh.runner(d, sh.load(d, d.server)), nil
	})
}

func (sh shape) postGraphileSide() side {
	return base.side("PostGraphile's "+sh.name, func(ctx context.Context, s *stage, d *deployment) (runner, error) {
		peer, err := s.startPeer(ctx, "postgraphile", d.name)
		if err != nil {
			return nil, err
		}
		if err := s.signIn(ctx, d); err != nil {
			return nil, err
		}
		return sh.runner(d, sh.load(d, peer)), sh.compareAnswers(ctx, d, peer)
	}).onNode()
}

func (sh shape) runner(d *deployment, load httpLoad) runner {
	return func(ctx context.Context, connections int, length time.Duration) (round, error) {
		if err := sh.seedRows(ctx, d); err != nil {
			return round{}, err
		}
		return load.run(ctx, connections, length)
	}
}

func (sh shape) seedRows(ctx context.Context, d *deployment) error {
	if sh.seed == nil {
		return nil
	}
	return sh.seed(ctx, d)
}

func (sh shape) load(d *deployment, server *server) httpLoad {
	ask := sh.asker(server == d.server)
	return httpLoad{server, func(c *call) { ask(c, sh.anyCaller(d.dataset)) }}
}

func (sh shape) anyCaller(d *dataset) *membership {
	users := d.users
	if sh.needsAdmin {
		users = d.admins()
	}
	return anyOf(users).memberships[rand.IntN(workspacesOfUser)]
}

// asker fills in a member's call. Its answer must be theirs, and have every object.
func (sh shape) asker(ours bool) func(*call, *membership) {
	query := quoted(sh.postGraphile)
	if ours {
		query = quoted(sh.ours)
	}
	return func(c *call, m *membership) {
		root, id := "viewer", m.user.id
		if sh.byWorkspace {
			root, id = "workspace", m.space.id
		}
		c.path, c.ids, c.want = "/graphql", sh.ids, fmt.Appendf(c.want[:0], `{"data":{%q:{"id":%q`, root, id)
		c.body = fmt.Appendf(c.body[:0], `{"query":%s`, query)
		if sh.byWorkspace || !ours {
			c.body = fmt.Appendf(c.body, `,"variables":{"id":%q}`, id)
		}
		c.body = append(c.body, '}')
		if ours {
			c.bearer = m.user.jwt
		}
	}
}

// compareAnswers fails unless both servers give the same data from the same database.
func (sh shape) compareAnswers(ctx context.Context, d *deployment, peer *server) error {
	if err := sh.seedRows(ctx, d); err != nil {
		return err
	}
	for range comparedAnswers {
		caller := sh.anyCaller(d.dataset)
		var answers [2][]byte
		for i, server := range []*server{d.server, peer} {
			var c call
			sh.asker(server == d.server)(&c, caller)
			answer, err := server.ask(ctx, &c)
			if err != nil {
				return err
			}
			if answers[i], err = canonicalJSON(answer); err != nil {
				return err
			}
		}
		if !bytes.Equal(answers[0], answers[1]) {
			at := 0
			for answers[0][at] == answers[1][at] {
				at++
			}
			from := max(at-80, 0)
			return fmt.Errorf("the answers differ: ours has %.200s, and PostGraphile's %.200s", answers[0][from:], answers[1][from:])
		}
	}
	return nil
}

// canonicalJSON removes what the servers may spell differently: the order of keys, times, 64-bit numbers and cursors.
func canonicalJSON(answer []byte) ([]byte, error) {
	decoder := json.NewDecoder(bytes.NewReader(answer))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		return nil, fmt.Errorf("read the answer %.200s: %w", answer, err)
	}
	return json.Marshal(canonical("", value))
}

func canonical(key string, value any) any {
	switch v := value.(type) {
	case map[string]any:
		for name, field := range v {
			v[name] = canonical(name, field)
		}
	case []any:
		for i, item := range v {
			v[i] = canonical(key, item)
		}
	case json.Number:
		return v.String()
	case string:
		if key == "cursor" || key == "endCursor" {
			return v != ""
		}
		if instant, err := time.Parse(time.RFC3339, v); err == nil {
			return instant.UTC()
		}
	}
	return value
}

func quoted(text string) string {
	encoded, _ := json.Marshal(text)
	return string(encoded)
}
