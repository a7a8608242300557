package report

import (
	"time"

	"workspaced/internal/input"
	"workspaced/internal/period"
	"workspaced/internal/postgres"
	"workspaced/internal/usage"
)

// Filter picks events. It is comparable, so it can be part of a loader's key.
type Filter struct {
	within period.Period
	match  usage.Match
}

// NewFilter checks the arguments of a list or a report. The range includes from and excludes to. Nil picks all.
func NewFilter(from, to *time.Time, eventType, userID *string) (Filter, error) {
	f := Filter{within: usage.AllTime}
	if err := input.Range(from, to); err != nil {
		return f, err
	}
	if from != nil {
		f.within.Start = period.Later(usage.AllTime.Start, postgres.Timestamp(*from))
	}
	if to != nil {
		f.within.End = period.Later(usage.AllTime.Start, postgres.Timestamp(*to))
	}
	if eventType != nil {
		if err := input.Label("eventType", *eventType); err != nil {
			return f, err
		}
		f.match = f.match.And(usage.EventType, *eventType)
	}
	if userID != nil {
		if err := input.UserID("userId", *userID); err != nil {
			return f, err
		}
		f.match = f.match.And(usage.User, *userID)
	}
	return f, nil
}
