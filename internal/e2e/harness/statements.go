package harness

import (
	"context"
	"sync"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/fault"
)

type statement struct {
	sql  string
	args []any
}

// statementRecorder is a pgx tracer. It goes by the request ID, which leaves
// out the job queue's polling.
type statementRecorder struct {
	mu         sync.Mutex
	recording  bool
	statements []statement
	roundTrips int

	routable routableChecker
}

func (r *statementRecorder) during(action func()) []statement {
	r.reset(true)
	action()
	return r.reset(false)
}

func (r *statementRecorder) reset(recording bool) (recorded []statement) {
	r.mu.Lock()
	defer r.mu.Unlock()
	recorded, r.statements, r.recording = r.statements, nil, recording
	if recording {
		r.roundTrips = 0
	}
	return recorded
}

func (r *statementRecorder) record(ctx context.Context, sql string, args []any) {
	r.routable.check(sql)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.recording && fault.RequestID(ctx) != "" {
		r.statements = append(r.statements, statement{sql, args})
	}
}

func (r *statementRecorder) countRoundTrip(ctx context.Context) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.recording && fault.RequestID(ctx) != "" {
		r.roundTrips++
	}
}

func (r *statementRecorder) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	r.record(ctx, data.SQL, data.Args)
	r.countRoundTrip(ctx)
	return ctx
}

func (r *statementRecorder) TraceBatchQuery(ctx context.Context, _ *pgx.Conn, data pgx.TraceBatchQueryData) {
	r.record(ctx, data.SQL, data.Args)
}

func (r *statementRecorder) TraceBatchStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceBatchStartData) context.Context {
	r.countRoundTrip(ctx)
	return ctx
}

func (*statementRecorder) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}

func (*statementRecorder) TraceBatchEnd(context.Context, *pgx.Conn, pgx.TraceBatchEndData) {}
