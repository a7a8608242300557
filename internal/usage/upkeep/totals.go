package upkeep

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"

	"workspaced/internal/jobs"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
	"workspaced/internal/usage/sums"
	"workspaced/internal/workspace"
)

// keepTotals keeps a deleted workspace's totals by month and event type, which its customer may still owe, and then queues the purge.
type keepTotals struct {
	WorkspaceID uuid.UUID `json:"workspace_id"`
	PlanID      string    `json:"plan_id"`
	DeletedAt   time.Time `json:"deleted_at"`
}

func (keepTotals) Kind() string { return "keep_usage_totals" }

// queueKeepTotals runs under the workspace's lock, so no event can be written after it.
func (s *Service) queueKeepTotals(ctx context.Context, l *workspace.Locked) error {
	return s.config.Jobs.Add(ctx, l.Tx, keepTotals{l.Workspace.ID, s.config.Plans.IDOrDefault(l.Workspace.PlanID), l.Now})
}

type totalsWorker struct {
	river.WorkerDefaults[keepTotals]
	service *Service
}

// Timeout leaves room for a workspace with millions of event types.
func (*totalsWorker) Timeout(*river.Job[keepTotals]) time.Duration { return 15 * time.Minute }

// Work commits the totals with the purge's job. If it runs again, it finds them there and leaves them alone.
func (w *totalsWorker) Work(ctx context.Context, job *river.Job[keepTotals]) error {
	config := w.service.config
	return config.DB.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		if err := postgres.WithPgx(ctx, tx, func(conn *pgx.Conn) error { return job.Args.copyTotals(ctx, conn) }); err != nil {
			return fmt.Errorf("keep a deleted workspace's totals: %w", err)
		}
		return config.Jobs.Add(jobs.Continuing(ctx, job.JobRow), tx, purge{WorkspaceID: job.Args.WorkspaceID})
	})
}

var findFirstUse = `
	SELECT least(
		(SELECT min(starts_at) FROM usage_type_summaries WHERE workspace_id = $1 AND grain = ` + fmt.Sprint(sums.Seconds(sums.Day)) + `),
		(SELECT min(starts_at) FROM usage_pending WHERE workspace_id = $1),
		(SELECT min(occurred_at) FROM usage_events WHERE workspace_id = $1), $2)`

const insertTotals = `
	INSERT INTO deleted_workspace_usage (workspace_id, plan_id, month, event_type, events, quantity, reserved)
	SELECT $1, $2, unnest($3::text[])::date, unnest($4::text[]), unnest($5::bigint[]), unnest($6::text[])::numeric, unnest($7::text[])::numeric
	ON CONFLICT DO NOTHING`

// copyTotals reads through a cursor, since a workspace can have any number of event types.
func (j keepTotals) copyTotals(ctx context.Context, conn *pgx.Conn) error {
	var first time.Time
	var batch pgx.Batch
	batch.Queue("SELECT " + postgres.PlanIndexOrder)
	backfilling := sums.QueueBackfilling(&batch, j.WorkspaceID)
	batch.Queue(findFirstUse, postgres.RawID(j.WorkspaceID), j.DeletedAt).Query(postgres.ScanInto(&first))
	if err := conn.SendBatch(ctx, &batch).Close(); err != nil {
		return err
	}
	var months [][]period.Period
	deletedIn := 0
	// An event may be dated a few minutes ahead, and so in the next month.
	for month := period.CalendarMonth(first); month.Start.Before(j.DeletedAt.Add(sums.Day)); month = period.CalendarMonth(month.End) {
		if months = append(months, []period.Period{month}); month.Contains(j.DeletedAt) {
			deletedIn = len(months)
		}
	}

	params := usage.NewParams(j.WorkspaceID)
	used := sums.Query{GroupBy: usage.Dimensions(0).With(usage.EventType), FromEvents: backfilling[j.WorkspaceID]}.SQL(&params, months...)
	declare := `
		DECLARE totals NO SCROLL CURSOR FOR
		SELECT n, event_type, sum(events)::bigint, sum(quantity)::text, sum(reserved)::text FROM (
			SELECT n, event_type, events, quantity, 0 AS reserved FROM (` + used + `) AS used
			UNION ALL
			SELECT ` + params.Add(deletedIn, "bigint") + `, event_type, 0, 0, quantity FROM usage_reservations
			WHERE ` + usage.InWorkspace + ` AND NOT is_settled AND expires_at > ` + params.Add(j.DeletedAt, "timestamptz") + `
		) AS parts GROUP BY n, event_type`
	if _, err := conn.Exec(ctx, declare, params...); err != nil {
		return err
	}
	for {
		var n, count int64
		var eventType, quantity, reserved string
		var counts []int64
		var starts, eventTypes, quantities, reservations []string
		rows, _ := conn.Query(ctx, `FETCH 5000 FROM totals`, pgx.QueryExecModeExec)
		err := postgres.ForEachRow([]any{&n, &eventType, &count, &quantity, &reserved}, func() {
			starts, eventTypes = append(starts, months[n-1][0].Start.Format(time.DateOnly)), append(eventTypes, eventType)
			counts, quantities, reservations = append(counts, count), append(quantities, quantity), append(reservations, reserved)
		})(rows)
		if err != nil || len(starts) == 0 {
			return err
		}
		if _, err := conn.Exec(ctx, insertTotals, j.WorkspaceID, j.PlanID, starts, eventTypes, counts, quantities, reservations); err != nil {
			return err
		}
	}
}
