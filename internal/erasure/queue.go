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

// cleanQueue does one transaction's share of taking the person out of the jobs that are as old as the erasure.
// It waits for a page or two of jobs at a time, however many name the person. Meanwhile it cleans what it can of the rest.
func cleanQueue(ctx context.Context, tx bun.Tx, state *erasure, queuedAt time.Time) (outcome, error) {
	p := &state.progress
	cleaner := queueCleaner{tx: tx, person: state.person, queuedAt: queuedAt}
	switch lookedAhead := max(p.LookedAheadJobID, p.AfterJobID); {
	case p.canAwaitMore():
		awaited, through, err := cleaner.cleanPage(ctx, p.AfterJobID, p.LastJobID)
		p.AwaitedJobIDs, p.AfterJobID = append(p.AwaitedJobIDs, awaited...), through
		return moreToDo, err
	case lookedAhead < p.LastJobID:
		var err error
		_, p.LookedAheadJobID, err = cleaner.cleanPage(ctx, lookedAhead, p.LastJobID)
		return moreToDo, err
	case len(p.AwaitedJobIDs) == 0:
		return finished, nil
	}

	page := min(len(p.AwaitedJobIDs), jobsInTransaction)
	stored, err := jobs.StoredWithIDs(ctx, tx, p.AwaitedJobIDs[:page])
	if err != nil {
		return moreToDo, fmt.Errorf("read the job queue: %w", err)
	}
	awaited, err := cleaner.clean(ctx, stored)
	p.AwaitedJobIDs = slices.Concat(p.AwaitedJobIDs[page:], awaited)
	if len(awaited) > 0 {
		return awaitingJobs, err
	}
	return moreToDo, err
}

func (p *progress) canAwaitMore() bool {
	return p.AfterJobID < p.LastJobID && len(p.AwaitedJobIDs) < jobsInTransaction
}

type queueCleaner struct {
	tx       bun.Tx
	person   Person
	queuedAt time.Time
}

// cleanPage cleans the next jobs after an ID. It returns those that have still to run, and the ID that it has got to.
func (c queueCleaner) cleanPage(ctx context.Context, after, last int64) (awaited []int64, through int64, err error) {
	stored, err := jobs.StoredBetween(ctx, c.tx, after, last, jobsInTransaction)
	if err != nil {
		return nil, after, fmt.Errorf("read the job queue: %w", err)
	}
	if through = last; len(stored) == jobsInTransaction {
		through = stored[len(stored)-1].ID
	}
	awaited, err = c.clean(ctx, stored)
	return awaited, through, err
}

func (c queueCleaner) clean(ctx context.Context, stored []jobs.Stored) (awaited []int64, err error) {
	for _, job := range stored {
		clean, err := cleanJob(ctx, c.tx, c.person, job, c.queuedAt)
		if err != nil {
			return nil, fmt.Errorf("clean job %d: %w", job.ID, err)
		}
		if !clean {
			awaited = append(awaited, job.ID)
		}
	}
	return awaited, nil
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
