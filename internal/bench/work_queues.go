package main

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/google/uuid"
)

const (
	deliveryLimit  = 5 * time.Second
	leastWebhooks  = 1000 // a second
	importedForRow = 20_000
)

func init() {
	register(fairnessSection,
		backlog{"webhook, after 1,000 tokens and 10 changes of policy", "webhooks", policyChanges},
		backlog{"webhook, after an import of 20,000 members", "webhooks", importedMembers},
		backlog{"mail, after 500 invitations", "mail", manyInvitations},
		webhookRate{})
}

// backlog is a row in which one tenant fills a queue, and then a neighbour invites someone.
type backlog struct {
	name, queue string
	fill        func(context.Context, *sending) error
}

func (b backlog) title() string { return "queues: " + b.name }

func (backlog) columns() []string {
	return []string{"A neighbour's", "Came after, ms", "Must stay below", "Jobs that were waiting"}
}

func (b backlog) measure(ctx context.Context, s *stage) (result, error) {
	return s.withSending(ctx, func(d *sending) (result, error) {
		if err := b.fill(ctx, d); err != nil {
			return result{}, err
		}
		neighbour, err := d.newOwner(ctx, "neighbour@bench.example", 1)
		if err != nil {
			return result{}, err
		}
		var waiting int
		if err := d.pool.QueryRow(ctx, `SELECT count(*) FROM river_job WHERE queue = $1 AND state = 'available'`, b.queue).Scan(&waiting); err != nil {
			return result{}, err
		}
		began := time.Now()
		if err := d.invite(ctx, neighbour, awaitedMark); err != nil {
			return result{}, err
		}
		received := map[string]*inbox{"webhooks": &d.webhooks, "mail": &d.mail}[b.queue]
		err = waitUntil(ctx, "the neighbour's invitation", func() bool { return received.awaited.Load() > 0 })
		took := time.Since(began)
		return result{short: took >= deliveryLimit, cells: []string{fmt.Sprint(took.Milliseconds()), fmt.Sprint(deliveryLimit.Milliseconds()), fmt.Sprint(waiting)}}, err
	})
}

func (d *sending) invite(ctx context.Context, sender owner, name string) error {
	_, err := d.mutate(ctx, sender.jwt, "inviteMember", fmt.Sprintf(`workspaceId: %q, email: "%s@bench.example", role: MEMBER`, sender.workspaceIDs[0], name), "__typename")
	return err
}

func policyChanges(ctx context.Context, d *sending) error {
	user, err := d.newLargeWorkspace(ctx, 1, 1000)
	for days := 100; days > 90 && err == nil; days-- {
		_, err = d.ask(ctx, new(policyCall(user, days)))
	}
	return err
}

func importedMembers(ctx context.Context, d *sending) error {
	var file strings.Builder
	file.WriteString("workspace_id,workspace_name,user_id,role\n")
	for range importedForRow / 5 {
		id := uuid.NewString()
		for member := range 5 {
			fmt.Fprintf(&file, "%s,Imported,bench|%[1]s-%d,OWNER\n", id, member)
		}
	}
	command := exec.CommandContext(ctx, d.stage.binary, "import", "-")
	command.Env, command.Stdin = d.env, strings.NewReader(file.String())
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("import: %w: %s", err, output)
	}
	return nil
}

func manyInvitations(ctx context.Context, d *sending) error {
	user, err := d.newOwner(ctx, "large@bench.example", 1)
	for n := 0; n < 500 && err == nil; n++ {
		err = d.invite(ctx, user, fmt.Sprint("guest", n))
	}
	return err
}

// webhookRate is a row that empties a full queue into a receiver that answers at once.
type webhookRate struct{}

func (webhookRate) title() string { return "queues: webhooks a second" }

func (webhookRate) columns() []string {
	return []string{"Work", "Rate", "Must reach", "CPU µs each, server + PostgreSQL"}
}

func (webhookRate) measure(ctx context.Context, s *stage) (result, error) {
	const counted = 10_000
	return s.withSending(ctx, func(d *sending) (result, error) {
		// The queue's own pause lets it fill. A replica takes a few seconds to notice each change.
		if err := execAll(ctx, d.pool, `UPDATE river_queue SET paused_at = now() WHERE name = 'webhooks'`); err != nil {
			return result{}, err
		}
		if err := importedMembers(ctx, d); err != nil {
			return result{}, err
		}
		before := d.webhooks.all.Load()
		if before+counted > importedForRow {
			return result{}, errors.New("the queue did not pause")
		}
		if err := execAll(ctx, d.pool, `UPDATE river_queue SET paused_at = NULL`); err != nil {
			return result{}, err
		}
		if err := waitUntil(ctx, "the first webhook", func() bool { return d.webhooks.all.Load() > before }); err != nil {
			return result{}, err
		}
		stopCPU, began, before := watchCPU(d.pid, d.postmasterPID), time.Now(), d.webhooks.all.Load()
		err := waitUntil(ctx, "the webhooks", func() bool { return d.webhooks.all.Load() >= before+counted })
		rate, cpu := counted/time.Since(began).Seconds(), stopCPU()
		return result{short: rate < leastWebhooks, cells: []string{
			fmt.Sprintf("%.0f", rate), fmt.Sprint(leastWebhooks), fmt.Sprintf("%d + %d", cpu.server.Microseconds()/counted, cpu.postgres.Microseconds()/counted),
		}}, err
	})
}
