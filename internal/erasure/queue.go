package erasure

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"workspaced/internal/input"
	"workspaced/internal/jobs"
)

const jobsInTransaction = 1000

// cleanQueue looks at the next jobs that are as old as the erasure or, after the last, at those that had still to run.
func cleanQueue(ctx context.Context, tx bun.Tx, state *erasure, queuedAt time.Time) (outcome, error) {
	p := &state.progress
	var stored []jobs.Stored
	var err error
	firstPass := p.AfterJobID < p.LastJobID
	switch {
	case firstPass:
		stored, err = jobs.StoredBetween(ctx, tx, p.AfterJobID, p.LastJobID, jobsInTransaction)
	case len(p.AwaitedJobIDs) == 0:
		return finished, nil
	default:
		stored, err = jobs.StoredWithIDs(ctx, tx, p.AwaitedJobIDs)
	}
	if err != nil {
		return moreToDo, fmt.Errorf("read the job queue: %w", err)
	}

	var awaited []int64
	for _, job := range stored {
		clean, err := cleanJob(ctx, tx, state.person, job, queuedAt)
		if err != nil {
			return moreToDo, fmt.Errorf("clean job %d: %w", job.ID, err)
		}
		if !clean {
			awaited = append(awaited, job.ID)
		}
	}
	if !firstPass {
		if p.AwaitedJobIDs = awaited; len(awaited) > 0 {
			return awaitingJobs, nil
		}
		return finished, nil
	}
	p.AwaitedJobIDs, p.AfterJobID = append(p.AwaitedJobIDs, awaited...), p.LastJobID
	if len(stored) == jobsInTransaction {
		p.AfterJobID = stored[len(stored)-1].ID
	}
	return moreToDo, nil
}

// cleanJob takes the person out of a job, unless that has to run first: the product needs its webhooks, and Stripe its changes.
func cleanJob(ctx context.Context, tx bun.Tx, person Person, job jobs.Stored, queuedAt time.Time) (clean bool, err error) {
	var found mentions
	found.search(person, "", job.Content)
	switch {
	case found == mentions{}:
		return true, nil
	case job.Ended:
		return job.DeleteIfEnded(ctx, tx)
	case job.Queue == jobs.MailQueue && found.asRecipient && !job.CreatedAt.After(queuedAt):
		return job.DeleteUnlessRunning(ctx, tx)
	case job.Queue == jobs.MailQueue && found == mentions{asSender: true}:
		// It may be a namesake's mail, so it stays, and names no sender.
		return job.BlankUnlessRunning(ctx, tx, "invitation", "sender")
	default:
		return false, nil
	}
}

// mentions are the ways in which a job names a person.
type mentions struct{ asRecipient, asSender, otherwise bool }

// search compares whole values, since a part of one may be someone else's ID or address.
// It also reads JSON within a string, such as a webhook's body.
func (m *mentions) search(person Person, key string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for key, field := range value {
			m.search(person, key, field)
		}
	case []any:
		for _, element := range value {
			m.search(person, key, element)
		}
	case string:
		var nested any
		if strings.IndexAny(value, "[{") == 0 && json.Unmarshal([]byte(value), &nested) == nil {
			m.search(person, key, nested)
		}
		m.compare(person, key, value)
	}
}

func (m *mentions) compare(person Person, key, text string) {
	var address string
	if strings.Contains(text, "@") {
		address = input.CanonicalAddress(text)
	}
	isTheirs := text == person.UserID || slices.Contains(person.Addresses, address)
	switch {
	case key == "to" && slices.Contains(person.InviteeKeys, address):
		m.asRecipient = true
	case key == "sender" && (isTheirs || slices.Contains(person.Names, text)):
		m.asSender = true
	case isTheirs:
		m.otherwise = true
	}
}
