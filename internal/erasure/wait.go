package erasure

import (
	"context"
	"errors"

	"github.com/uptrace/bun"
)

// Unwritten reports whether a job has still to write audit events or webhooks that name the person.
// An erasure waits for those, since it could not find them afterwards.
type Unwritten func(context.Context, bun.Tx, Person) (bool, error)

var errUnwritten = errors.New("events that name the person are not written yet")

// checkWritten returns errUnwritten while the erasure has to wait.
func (e *Eraser) checkWritten(ctx context.Context, tx bun.Tx, person Person) error {
	for _, unwritten := range e.unwritten {
		if found, err := unwritten(ctx, tx, person); err != nil {
			return err
		} else if found {
			return errUnwritten
		}
	}
	return nil
}
