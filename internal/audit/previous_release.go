package audit

import (
	"context"
	"maps"
	"slices"

	"github.com/uptrace/bun"

	"workspaced/internal/erasure"
	"workspaced/internal/identity"
)

// This file is needed only while bd264b0 may serve beside this release. Its erasures do not wait for late events.

// forgetErased replaces the users whose erasure did not wait for these changes, as the erasure would have.
func forgetErased(ctx context.Context, tx bun.Tx, cause *Cause, changes []Change) error {
	valuesOf := map[string][]Values{} // by the user whom they name
	if cause.ActorID != nil {
		valuesOf[*cause.ActorID] = nil
	}
	for _, change := range changes {
		for _, values := range []Values{change.Before, change.After} {
			if id, named := values["userId"].(string); named {
				valuesOf[id] = append(valuesOf[id], values)
			}
		}
	}
	erased, err := identity.MissingUsers(ctx, tx, slices.Collect(maps.Keys(valuesOf)))
	if err != nil {
		return err
	}
	if erased, err = erasure.NotWaiting(ctx, tx, erased); err != nil {
		return err
	}
	for _, id := range erased {
		pseudonym := erasure.NewPseudonym()
		if cause.ActorID != nil && *cause.ActorID == id {
			cause.ActorID = &pseudonym
		}
		for _, values := range valuesOf[id] {
			values["userId"] = pseudonym
			if _, has := values["email"]; has {
				values["email"] = nil
			}
		}
	}
	return nil
}
