package subscription

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/riverqueue/river"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
)

// renewalCheck reads a subscription after its period's end, in case Stripe's event about that never arrives.
type renewalCheck struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
	PeriodEnd   time.Time `json:"period_end"`
}

func (renewalCheck) Kind() string { return "check_subscription_renewal" }

func (r renewalCheck) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: stripeapi.Queue, ScheduledAt: r.PeriodEnd.Add(time.Hour)}
}

type renewalChecker struct {
	river.WorkerDefaults[renewalCheck]
	service *Service
}

func (r *renewalChecker) Work(ctx context.Context, job *river.Job[renewalCheck]) error {
	if _, err := r.service.Refresh(ctx, job.Args.WorkspaceID); !fault.Is(err, fault.CodeNotFound) {
		return err
	}
	return nil // The workspace has been deleted since.
}
