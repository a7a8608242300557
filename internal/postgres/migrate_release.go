package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5"
)

// previousReleaseVersion is the last migration of the oldest release that may serve beside this one.
const previousReleaseVersion = 23

var errOlderReleaseServes = errors.New("a replica of a release older than bd264b0 is serving from this database, and this version " +
	"would not count the usage that it records: stop every such replica first, or upgrade them to bd264b0")

// refuseOlderReplicas fails while a release that is too old to serve beside this one is running. It writes nothing.
//
// Any release migrates before it joins the job queue. So while the previous release's migrations are missing,
// whoever renews the lease of River's leader is older. A lease that runs out was left by a replica that was killed.
func (db *DB) refuseOlderReplicas(ctx context.Context, logger *slog.Logger) error {
	var hasQueue, recent bool
	if err := db.Pool.QueryRow(ctx, `SELECT to_regclass('river_leader') IS NOT NULL AND to_regclass('goose_db_version') IS NOT NULL`,
		pgx.QueryExecModeExec).Scan(&hasQueue); err != nil || !hasQueue {
		return err
	}
	if err := db.Pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM goose_db_version WHERE version_id = $1)`,
		pgx.QueryExecModeExec, previousReleaseVersion).Scan(&recent); err != nil || recent {
		return err
	}
	for firstSeen := (time.Time{}); ; {
		var expires time.Time
		err := db.Pool.QueryRow(ctx, `SELECT expires_at FROM river_leader WHERE expires_at > now()`, pgx.QueryExecModeExec).Scan(&expires)
		switch {
		case errors.Is(err, pgx.ErrNoRows):
			return nil
		case err != nil:
			return fmt.Errorf("look for older replicas: %w", err)
		case firstSeen.IsZero():
			firstSeen = expires
			logger.InfoContext(ctx, "waiting to see whether a replica of an older release still serves")
		case !expires.Equal(firstSeen):
			return errOlderReleaseServes
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(migrationLockRetry):
		}
	}
}
