package postgres

// Every setting that a transaction gives PostgreSQL stands in this file. Each is a list of expressions for a SELECT, and ends
// with the transaction. So it can share a statement or a round trip with other work, and holds through PgBouncer.

// Settings of the planner. It knows only the average workspace, and a plan outlives the statistics that it was made with.
const (
	// PlanIndexScans keeps it from reading all of a large workspace for one page, and from spending longer compiling a statement than running it.
	PlanIndexScans = `set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true), set_config('jit', 'off', true)`

	// PlanIndexOrder also has each statement planned only once, to take its order from an index and to group by hashing.
	PlanIndexOrder = PlanIndexScans + `, set_config('enable_sort', 'off', true), set_config('plan_cache_mode', 'force_generic_plan', true)`

	// PlanBulkChange lets a statement hold a hundred thousand changed rows in memory, and keeps it from being compiled.
	PlanBulkChange = `set_config('work_mem', '32MB', true), set_config('jit', 'off', true)`

	// PlanLookUps has a join fetch one row after another, in the order given.
	PlanLookUps = PlanIndexScans + `, set_config('enable_hashjoin', 'off', true), set_config('enable_mergejoin', 'off', true)`
)

// Settings that keep a write safe.
const (
	// CommitDurably holds on a server that is set otherwise.
	CommitDurably = `CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END`

	// EndWhenSilent takes its locks from a replica that has fallen silent.
	EndWhenSilent = `set_config('idle_in_transaction_session_timeout', '15s', true)`

	// GiveWayToLocks gives up well before PostgreSQL looks for deadlocks, so that the other transaction always wins.
	GiveWayToLocks = `set_config('lock_timeout', '200ms', true)`

	// With the lock time-out, a silent replica's transactions that wait in line give up, rather than each take the lock and fall silent in turn.
	safeguards = `SELECT ` + CommitDurably + `, ` + EndWhenSilent + `, set_config('lock_timeout', '10s', true)`
)

// Starts of a transaction that is sent as a pgx.Batch. They name its isolation, whatever the server's default is.
const (
	// BeginWrite lets a statement after a lock see what the lock's last holder wrote.
	BeginWrite = `BEGIN ISOLATION LEVEL READ COMMITTED`
	// BeginSnapshot makes several reads agree.
	BeginSnapshot = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY`
)
