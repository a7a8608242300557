package upkeep

import (
	"context"
	"strings"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/period"
	"workspaced/internal/usage"
)

// deletion takes rows out of one workspace, oldest first.
type deletion struct {
	rowSet
	within    period.Period
	batchSize int
	// also continues a WITH that has the deleted rows as `gone`. It may be empty.
	also string
	// between is called after each full batch, with the time at which that began. Its error ends the deletion.
	between func(ctx context.Context, began time.Time) error
}

// delete goes on from each batch's last time, which spares the next a walk over the dead rows of all before it.
func (s *Service) delete(ctx context.Context, workspaceID uuid.UUID, d deletion) (deleted int, err error) {
	timeColumn, _, _ := strings.Cut(d.key, ",")
	matches := usage.InWorkspace + ` AND ` + d.condition + ` AND ` + timeColumn + ` >= $2 AND ` + timeColumn + ` < $3`
	statement := `
		WITH ` + usage.FirstRows(d.table, matches, d.key, "$4") + `,
		gone AS (DELETE FROM ` + d.table + ` WHERE ` + matches + ` AND ` + usage.UpToLastRow(d.key) + ` RETURNING ` + timeColumn + `)` + d.also + `
		SELECT count(*), max(` + timeColumn + `) FROM gone`

	for from := new(d.within.Start); ; {
		began, count := time.Now(), 0
		if err := s.inTurn(ctx, statement, append(usage.NewParams(workspaceID), *from, d.within.End, d.batchSize), &count, &from); err != nil {
			return deleted, err
		}
		if deleted += count; count < d.batchSize {
			return deleted, nil
		}
		if err := d.between(ctx, began); err != nil {
			return deleted, err
		}
	}
}
