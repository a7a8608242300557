package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	largeChangeLimit = 2 * time.Second
	// watchAfterChange is how long a row watches the job that follows its change. It does not wait for the job's end.
	watchAfterChange = 5 * time.Second
)

func init() {
	register(fairnessSection,
		largeChange{"suspendUser, 100 workspaces of 999 tokens", userWithManyTokens("suspendUser")},
		largeChange{"eraseUser, 100 workspaces of 999 tokens", userWithManyTokens("eraseUser")},
		largeChange{"deleteWorkspace, 50,000 members and 100,000 tokens", hugeWorkspaceDeletion},
		largeChange{"setTokenPolicy, 100,000 tokens", policyForManyTokens})
}

// largeChange is a row that times one mutation, with webhooks on.
type largeChange struct {
	name  string
	setUp func(context.Context, *sending) (preparedChange, error)
}

type preparedChange struct {
	call
	// survivorID is the workspace, if the change leaves it and its tokens. Usage is written there, or else to a neighbour's.
	survivorID string
}

func (c largeChange) title() string { return "large: " + c.name }

func (largeChange) columns() []string {
	return []string{"Change", "Answer, ms", "Must stay below", "CPU ms, server + PostgreSQL", "Slowest write of usage, ms", "Webhooks in the next 5 s", "Peak MB"}
}

func (c largeChange) measure(ctx context.Context, s *stage) (result, error) {
	return s.withSending(ctx, func(d *sending) (result, error) {
		change, err := c.setUp(ctx, d)
		if err != nil {
			return result{}, err
		}
		neighbour, err := d.newOwner(ctx, "neighbour@bench.example", 1)
		if err != nil {
			return result{}, err
		}
		return timeChange(ctx, d, change, cmp.Or(change.survivorID, neighbour.workspaceIDs[0]))
	})
}

func timeChange(ctx context.Context, d *sending, change preparedChange, usageWorkspaceID string) (result, error) {
	var answer, usage round
	var sentBefore int64
	done := make(chan struct{})
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		record := mutationCall(sendingOperatorKey, "recordUsage", fmt.Sprintf(`workspaceId: %q, events: [{eventType: "run"}]`, usageWorkspaceID), "recorded")
		usage, err = d.runWhile(ctx, 1, func(c *call) bool {
			*c = record
			select {
			case <-done:
				return false
			case <-time.After(50 * time.Millisecond):
				return true
			}
		})
		return err
	})
	group.Go(func() (err error) {
		defer close(done)
		answer, err = d.runWhile(ctx, 1, func(c *call) bool {
			first := c.path == ""
			*c = change.call
			return first
		})
		if err != nil {
			return err
		}
		var tokensLeft int
		if err := d.pool.QueryRow(ctx, `SELECT count(*) FROM access_tokens`).Scan(&tokensLeft); err != nil {
			return err
		}
		if change.survivorID == "" && tokensLeft > 0 {
			return fmt.Errorf("%d tokens outlived the answer", tokensLeft)
		}
		sentBefore = d.webhooks.all.Load()
		return pause(ctx, watchAfterChange)
	})
	if err := group.Wait(); err != nil {
		return result{}, err
	}
	return result{short: answer.latencies[0] >= largeChangeLimit, cells: []string{
		fmt.Sprint(answer.latencies[0].Milliseconds()), fmt.Sprint(largeChangeLimit.Milliseconds()),
		fmt.Sprintf("%d + %d", answer.cpu.server.Milliseconds(), answer.cpu.postgres.Milliseconds()),
		fmt.Sprint(slices.Max(usage.latencies).Milliseconds()), fmt.Sprint(d.webhooks.all.Load() - sentBefore), fmt.Sprint(usage.peakRSS / megabyte),
	}}, nil
}

func userWithManyTokens(field string) func(context.Context, *sending) (preparedChange, error) {
	return func(ctx context.Context, d *sending) (preparedChange, error) {
		user, err := d.newOwner(ctx, "large@bench.example", 100)
		if err != nil {
			return preparedChange{}, err
		}
		return preparedChange{call: mutationCall(sendingOperatorKey, field, fmt.Sprintf("userId: %q", user.id), "__typename")}, d.addTokens(ctx, 999)
	}
}

func hugeWorkspaceDeletion(ctx context.Context, d *sending) (preparedChange, error) {
	user, err := d.newLargeWorkspace(ctx, 50_000, 2)
	if err != nil {
		return preparedChange{}, err
	}
	return preparedChange{call: mutationCall(user.jwt, "deleteWorkspace", fmt.Sprintf("workspaceId: %q", user.workspaceIDs[0]), "__typename")}, nil
}

func policyForManyTokens(ctx context.Context, d *sending) (preparedChange, error) {
	user, err := d.newLargeWorkspace(ctx, 1000, 100)
	if err != nil {
		return preparedChange{}, err
	}
	return preparedChange{call: policyCall(user, 30), survivorID: user.workspaceIDs[0]}, nil
}

func policyCall(user owner, days int) call {
	return mutationCall(user.jwt, "setTokenPolicy", fmt.Sprintf("workspaceId: %q, maxTokenDays: %d", user.workspaceIDs[0], days), "__typename")
}

// newLargeWorkspace makes the database's first workspace, and returns its owner.
func (d *sending) newLargeWorkspace(ctx context.Context, members, tokensEach int) (owner, error) {
	user, err := d.newOwner(ctx, "large@bench.example", 1)
	if err != nil {
		return user, err
	}
	err = execAll(ctx, d.pool, fmt.Sprintf(`
		INSERT INTO users (id, email, email_verified, created_at, updated_at)
		SELECT 'bench|' || n, 'member' || n || '@bench.example', true, now(), now() FROM generate_series(2, %d) AS n`, members), `
		INSERT INTO memberships (workspace_id, id, user_id, role, created_at, updated_at, search_text)
		SELECT workspaces.id, gen_random_uuid(), users.id, 'MEMBER', clock_timestamp(), now(), email FROM workspaces, users WHERE users.id LIKE 'bench|%'`,
		"ANALYZE users, memberships")
	if err != nil {
		return user, err
	}
	return user, d.addTokens(ctx, tokensEach)
}
