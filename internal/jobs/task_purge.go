package jobs

import (
	"context"
	"log/slog"
	"time"
)

// PurgeTask returns the hourly task purge_KIND, which deletes expired rows and logs their number.
func PurgeTask(kind string, logger *slog.Logger, purge func(context.Context) (deleted int, err error)) Task {
	return Task{Name: "purge_" + kind, Every: time.Hour, OneReplica: true, Run: func(ctx context.Context) error {
		deleted, err := purge(ctx)
		if deleted > 0 {
			logger.InfoContext(ctx, "purged expired events", "kind", kind, "events", deleted)
		}
		return err
	}}
}
