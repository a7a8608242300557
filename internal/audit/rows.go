package audit

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"workspaced/internal/jobs"
)

const (
	// MaxAtOnce is the most subjects whose events a statement writes in its own transaction. A job writes those of a larger one.
	MaxAtOnce = 1000
	// chunkSize is how many subjects are in memory at a time.
	chunkSize = 500
)

// RowKind says which event stands for each row that a statement changes.
type RowKind struct {
	name     string
	asArrays string // the SQL aggregate that encodes a chunk of rows
	describe func(row []byte, workspaceID uuid.UUID, at time.Time) (Change, error)
}

// NewRowKind returns the kind for a statement that returns a column for each JSON name in Row. It must also return
// the column person: the user ID or the address key that the row names. The name and Row's JSON form are stored.
func NewRowKind[Row any](name string, describe func(row Row, workspaceID uuid.UUID, at time.Time) Change) *RowKind {
	// An array for each column costs PostgreSQL much less than an object for each row.
	var arrays []string
	for field := range reflect.TypeFor[Row]().Fields() {
		arrays = append(arrays, fmt.Sprintf("'%s', json_agg(%[1]s)", field.Tag.Get("json")))
	}
	return &RowKind{name: name, asArrays: "json_build_object(" + strings.Join(arrays, ", ") + ")",
		describe: func(encoded []byte, workspaceID uuid.UUID, at time.Time) (Change, error) {
			var row Row
			if err := json.Unmarshal(encoded, &row); err != nil {
				return Change{}, err
			}
			return describe(row, workspaceID, at), nil
		}}
}

// changes decodes a chunk.
func (k *RowKind) changes(subjects string, workspaceID uuid.UUID, at time.Time) ([]Change, error) {
	var columns map[string][]json.RawMessage
	if err := json.Unmarshal([]byte(subjects), &columns); err != nil {
		return nil, fmt.Errorf("read %s: %w", k.name, err)
	}
	var rows []map[string]json.RawMessage
	for column, values := range columns {
		for i, value := range values {
			if i == len(rows) {
				rows = append(rows, make(map[string]json.RawMessage, len(columns)))
			}
			rows[i][column] = value
		}
	}
	changes := make([]Change, len(rows))
	for i, row := range rows {
		encoded, err := json.Marshal(row)
		if err == nil {
			changes[i], err = k.describe(encoded, workspaceID, at)
		}
		if err != nil {
			return nil, fmt.Errorf("read a row of %s: %w", k.name, err)
		}
	}
	return changes, nil
}

// SharingLimit returns the log for one transaction with many calls of RecordRows, so that MaxAtOnce holds for them together.
func (l *Log) SharingLimit() *Log {
	shared := *l
	shared.roomLeft = new(MaxAtOnce)
	return &shared
}

// It answers with the chunks or, if there are too many subjects, stores them and answers with an empty text for each.
const changeRows = `
	WITH changed AS (?0), chunks AS (
		SELECT count(*) AS size, ?1 AS subjects, array_agg(person) AS people
		FROM (SELECT (row_number() OVER () - 1) / ?2 AS chunk, * FROM changed) AS numbered GROUP BY chunk
	), total AS (
		SELECT sum(size) > ?3 AS too_many FROM chunks
	), deferred AS (
		INSERT INTO deferred_audit_events (workspace_id, kind, occurred_at, actor_id, actor_kind, access_token_id, subjects, people)
		SELECT ?4, ?5, ?6, ?7, ?8, ?9, subjects, people FROM chunks, total WHERE too_many
	)
	SELECT CASE WHEN too_many THEN '' ELSE subjects::text END FROM chunks, total`

// RecordRows runs a statement that changes any number of a workspace's rows, and records an event for each.
// Up to MaxAtOnce are written here. More stay in the database, for a job to write with the same cause.
func (l *Log) RecordRows(ctx context.Context, tx bun.Tx, cause Cause, workspaceID uuid.UUID, kind *RowKind, statement schema.QueryAppender) error {
	if l.rowKinds[kind.name] != kind {
		return fmt.Errorf("the kind of row %s is not registered", kind.name)
	}
	roomLeft := l.roomLeft
	if roomLeft == nil {
		roomLeft = new(MaxAtOnce)
	}
	var chunks []string
	err := tx.NewRaw(changeRows, statement, bun.Safe(kind.asArrays), chunkSize, *roomLeft,
		workspaceID, kind.name, cause.OccurredAt, cause.ActorID, cause.ActorKind, cause.AccessTokenID).Scan(ctx, &chunks)
	if err != nil {
		return fmt.Errorf("change the rows for %s: %w", kind.name, err)
	}
	ctx = jobs.ForWorkspace(ctx, workspaceID)
	if len(chunks) > 0 && chunks[0] == "" {
		return l.queue.Add(ctx, tx, writeDeferred{WorkspaceID: workspaceID})
	}
	for _, subjects := range chunks {
		changes, err := kind.changes(subjects, workspaceID, cause.OccurredAt)
		if err != nil {
			return err
		}
		*roomLeft -= len(changes)
		if err := l.write(ctx, tx, cause, inWorkspace(workspaceID, changes)); err != nil {
			return err
		}
	}
	return nil
}
