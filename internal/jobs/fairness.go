package jobs

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/maypok86/otter/v2"
	"github.com/riverqueue/river/rivertype"

	"workspaced/internal/access"
)

// River works a queue by priority, and within a priority by age. The more jobs a user or a workspace has lately
// added to a queue, the lower the priority of its next one, so a quiet tenant's job passes a busy tenant's backlog.
// No worker is kept idle for this, and every release works such jobs in the same order.
const (
	highestPriority = 1
	lowestPriority  = 4 // River has no more

	// The highest priority takes as many jobs as the queue has workers, and each next one this many times more.
	priorityGrowth = 10
	// A job counts half as much against its tenant after this long.
	activityHalfLife = time.Minute
	// The least active tenants are forgotten first, and had the highest priority anyway.
	maxCountedTenants = 50_000
)

// origin says whose jobs a context adds.
type origin struct {
	userID      string
	workspaceID uuid.UUID
	priority    int // unless 0, it is fixed, and the jobs count against nobody
}

type originKey struct{}

// originOf takes the user from the request's caller, unless ForUser has named one.
func originOf(ctx context.Context) origin {
	from, _ := ctx.Value(originKey{}).(origin)
	if from.userID == "" {
		from.userID = access.CallerFrom(ctx).UserID
	}
	return from
}

// ForUser counts the jobs that are added with the returned context against a user, in place of the request's caller.
func ForUser(ctx context.Context, userID string) context.Context {
	from := originOf(ctx)
	from.userID = userID
	return context.WithValue(ctx, originKey{}, from)
}

// ForWorkspace counts the jobs that are added with the returned context against a workspace, as well as against any user.
func ForWorkspace(ctx context.Context, workspaceID uuid.UUID) context.Context {
	from := originOf(ctx)
	from.workspaceID = workspaceID
	return context.WithValue(ctx, originKey{}, from)
}

// InBulk gives the jobs that are added with the returned context the lowest priority, and counts them against nobody.
func InBulk(ctx context.Context) context.Context {
	return context.WithValue(ctx, originKey{}, origin{priority: lowestPriority})
}

// Continuing gives the jobs that are added with the returned context the priority of the job that they continue.
func Continuing(ctx context.Context, job *rivertype.JobRow) context.Context {
	return context.WithValue(ctx, originKey{}, origin{priority: job.Priority})
}

// tenant is one user or one workspace, in one queue.
type tenant struct {
	queue, userID string
	workspaceID   uuid.UUID
}

// activity is a count of jobs that fades with time.
type activity struct {
	jobs float64
	at   time.Time
}

// prioritizer counts the jobs that this process adds. A count in the database would be a row for all of a user's writes to wait for.
type prioritizer struct {
	mu     sync.Mutex
	recent *otter.Cache[tenant, activity]
}

func newPrioritizer() *prioritizer {
	return &prioritizer{recent: otter.Must(&otter.Options[tenant, activity]{MaximumSize: maxCountedTenants})}
}

// next counts one more job, and returns its priority.
func (p *prioritizer) next(from origin, queue string, now time.Time) int {
	if from.priority != 0 {
		return from.priority
	}
	var earlier float64
	if from.userID != "" {
		earlier = p.count(tenant{queue: queue, userID: from.userID}, now)
	}
	if from.workspaceID != uuid.Nil {
		earlier = max(earlier, p.count(tenant{queue: queue, workspaceID: from.workspaceID}, now))
	}
	priority := highestPriority
	for room := float64(queueConfig(queue).MaxWorkers); math.Round(earlier) >= room && priority < lowestPriority; room *= priorityGrowth {
		priority++
	}
	return priority
}

// count adds a job to a tenant's activity, and returns what that was before.
func (p *prioritizer) count(who tenant, now time.Time) (earlier float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last, known := p.recent.GetIfPresent(who); known {
		earlier = last.jobs * math.Exp2(-float64(now.Sub(last.at))/float64(activityHalfLife))
	}
	p.recent.Set(who, activity{jobs: earlier + 1, at: now})
	return earlier
}
