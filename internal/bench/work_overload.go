package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"workspaced/internal/devmode/issuer"
)

const (
	// overloadLength is longer than a request waits for memory, so that refusals show.
	overloadLength = 8 * time.Second
	memoryCap      = 512 << 20

	// nestedQuery is the example of docs/limits.md, with 32,550 possible nodes.
	nestedQuery = `{ viewer { memberships(first: 50) { nodes { workspace { memberships { nodes { user { name } accessTokens { nodes { name } } } } } } } } }`
)

func init() {
	register(fairnessSection,
		overload{"overload: back-dated batches to 30 own workspaces", backDatedBatches, neighbourWrites, neighbourLimit},
		overload{"overload: 40 queries of 900,000 fields", widestQueries, neighbourQueries, time.Second},
		overload{"overload: 1,000 stalled uploads, no credential", stalledUploads, neighbourDoesAll, time.Second},
		overload{"overload: unread answers of 40 MB", unreadAnswers, neighbourDoesAll, time.Second},
		overload{"overload: batches of 1,000 from 400 clients", manyBatches, neighbourDoesAll, time.Second},
		overload{"overload: 8,000 connections stalled in headers", stalledHeaders, neighbourDoesAll, time.Second},
		importDryRun{})
}

// overload is a row in which one caller sends more than a replica can take, while a neighbour makes one call after another.
// It runs once, on a process of its own, so that the kernel's record of peak memory is that of this load.
type overload struct {
	name      string
	press     func(context.Context, *offender) error // until the context ends
	neighbour func(d *deployment, w *space, jwt string) httpLoad
	limit     time.Duration
}

func (o overload) title() string { return o.name }

func (overload) columns() []string {
	return []string{"One caller's load", "Peak MB", "Must stay below", "Neighbour's slowest call, ms", "Must stay below", "Neighbour: calls/s, p50, p99 ms", "The load: answered, refused, cut off"}
}

func (o overload) measure(ctx context.Context, s *stage) (result, error) {
	shared, err := s.deployment(ctx, base)
	if err != nil {
		return result{}, err
	}
	d := *shared
	d.server, err = s.start(ctx, "overload", []string{s.binary, "serve"}, "DATABASE_URL="+d.databaseURL, "RATE_LIMIT=0",
		"AUTH0_DOMAIN="+s.issuer.URL(), "AUTH0_AUDIENCE="+s.issuer.Audience(), "PLANS_FILE="+filepath.Join(s.dir, "plans.yaml"))
	if err != nil {
		return result{}, err
	}
	defer d.kill()

	pressing, theirs := &offender{deployment: &d, user: d.spaces[1].members[0].user}, &d.spaces[2]
	if pressing.jwt, err = s.tokenOf(pressing.user); err != nil {
		return result{}, err
	}
	if pressing.newcomerJWT, err = s.tokenOf(&user{email: "newcomer@bench.example", name: "Bench Newcomer"}); err != nil {
		return result{}, err
	}
	jwt, err := s.tokenOf(theirs.members[0].user)
	if err != nil {
		return result{}, err
	}
	neighbour := o.neighbour(&d, theirs, jwt)
	if _, err := neighbour.run(ctx, 1, time.Second); err != nil {
		return result{}, err
	}
	_, beside, err := pressBeside(ctx, func(ctx context.Context, length time.Duration) (round, error) {
		ctx, cancel := context.WithTimeout(ctx, length)
		defer cancel()
		return round{}, o.press(ctx, pressing)
	}, neighbour, overloadLength)
	if err != nil {
		return result{}, err
	}
	peak, err := peakResidentBytes(d.pid)
	if err != nil {
		return result{}, err
	}
	d.kill()

	slowest := slices.Max(beside.latencies)
	return result{short: peak >= memoryCap || slowest >= o.limit, cells: []string{
		fmt.Sprint(peak / megabyte), fmt.Sprint(memoryCap / megabyte), fmt.Sprint(slowest.Milliseconds()), fmt.Sprint(o.limit.Milliseconds()),
		summary([]round{beside}), fmt.Sprintf("%d, %d, %d", pressing.answered.Load(), pressing.refused.Load(), pressing.cutOff.Load()),
	}}, shared.forgetUsage(ctx)
}

func (s *stage) tokenOf(u *user) (string, error) {
	return s.issuer.Sign(s.issuer.Claims(issuer.Person{Email: u.email, Name: u.name}))
}

// kill ends a server without a drain.
func (s *server) kill() {
	if process, err := os.FindProcess(s.pid); err == nil && s.pid != 0 {
		_ = process.Kill()
	}
	s.pid = 0
}

// peakResidentBytes reads Linux's high-water mark, which no sampling can miss.
func peakResidentBytes(pid int) (int, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int
	_, err = fmt.Sscan(rest, &kibibytes)
	return kibibytes << 10, err
}

func neighbourWrites(d *deployment, w *space, _ string) httpLoad { return neighbourLoad(d, w) }

func neighbourQueries(d *deployment, _ *space, jwt string) httpLoad {
	nested := call{path: "/graphql", bearer: jwt, body: queryBody(nestedQuery), want: []byte(`"accessTokens":{"nodes":[{"name":"CI"}`)}
	return httpLoad{d.server, func(c *call) { *c = nested }}
}

// neighbourDoesAll also calls without a credential, as Stripe and CI jobs do.
func neighbourDoesAll(d *deployment, w *space, jwt string) httpLoad {
	writes := neighbourLoad(d, w).next
	steps := []func(*call){writes, writes, writes, neighbourQueries(d, w, jwt).next, func(c *call) {
		*c = call{path: "/graphql", body: queryBody(`{ __typename }`), want: []byte(`"Query"`)}
	}}
	turn := 0
	return httpLoad{d.server, func(c *call) {
		steps[turn%len(steps)](c)
		turn++
	}}
}

func queryBody(query string) []byte { return fmt.Appendf(nil, `{"query":%s}`, quoted(query)) }
