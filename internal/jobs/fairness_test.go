package jobs

import (
	"context"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"workspaced/internal/access"
)

// priorities adds jobs at one moment, and returns how many got each priority.
func priorities(ctx context.Context, p *prioritizer, queue string, jobs int, now time.Time) map[int]int {
	counts := map[int]int{}
	for range jobs {
		counts[p.next(originOf(ctx), queue, now)]++
	}
	return counts
}

func TestPriorityFallsAsATenantAddsJobsAndRecoversWithTime(t *testing.T) {
	t.Parallel()
	p, now := newPrioritizer(), time.Now()
	busy := access.WithCaller(t.Context(), access.User("busy"))

	assert.Equal(t, map[int]int{1: 3, 2: 27, 3: 270, 4: 700}, priorities(busy, p, MailQueue, 1000, now))
	assert.Equal(t, map[int]int{1: 1}, priorities(ForUser(busy, "quiet"), p, MailQueue, 1, now), "another user")
	assert.Equal(t, map[int]int{1: 1}, priorities(busy, p, WebhookQueue, 1, now), "another queue")
	assert.Equal(t, map[int]int{3: 1}, priorities(busy, p, MailQueue, 1, now.Add(2*time.Minute)))
	assert.Equal(t, map[int]int{1: 1}, priorities(busy, p, MailQueue, 1, now.Add(10*time.Minute)))
}

func TestNeitherMoreWorkspacesNorMoreMembersGainPriority(t *testing.T) {
	t.Parallel()
	p, now, shared := newPrioritizer(), time.Now(), uuid.New()
	var byOneUser, inOneWorkspace int
	for range 100 {
		byOneUser += priorities(ForWorkspace(ForUser(t.Context(), "one"), uuid.New()), p, MailQueue, 1, now)[highestPriority]
		inOneWorkspace += priorities(ForUser(ForWorkspace(t.Context(), shared), uuid.NewString()), p, MailQueue, 1, now)[highestPriority]
	}
	assert.Equal(t, 3, byOneUser)
	assert.Equal(t, 3, inOneWorkspace)
}

func TestBulkJobsComeLastAndCountAgainstNobody(t *testing.T) {
	t.Parallel()
	p, now := newPrioritizer(), time.Now()
	user := ForUser(t.Context(), "one")

	assert.Equal(t, map[int]int{4: 100}, priorities(ForWorkspace(InBulk(user), uuid.New()), p, MailQueue, 100, now))
	assert.Equal(t, map[int]int{1: 1}, priorities(user, p, MailQueue, 1, now))
}
