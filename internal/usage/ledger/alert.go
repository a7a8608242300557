package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/webhook"
	"workspaced/internal/workspace"
)

// The webhooks about quotas. Each is sent once for an event type in a period, and again after a top-up.
const (
	quotaWarning = "quota.warning"
	quotaReached = "quota.reached"
)

// alert is the data of either webhook.
type alert struct {
	WorkspaceID uuid.UUID `json:"workspaceId"`
	PlanID      string    `json:"planId"`
	EventType   string    `json:"eventType"`
	Limit       int64     `json:"limit"`
	Used        int64     `json:"used"`
	Credits     int64     `json:"credits,omitzero"`
	PeriodStart time.Time `json:"periodStart"`
	PeriodEnd   time.Time `json:"periodEnd"`
}

// raiseAlerts looks at the quotas of a call's event types, once the call is decided.
func (b *writeBatch) raiseAlerts(c *call) {
	for i := range c.entries {
		eventType := c.entries[i].eventType
		if i > 0 && eventType == c.entries[i-1].eventType {
			continue
		}
		q, counter := b.quota(eventType), b.accounts[eventType].current
		if q == nil {
			continue
		}
		warning, reached := q.AlertLevels()
		if warning && !counter.warningSent {
			counter.warningSent, counter.changed = true, true
			b.raise(quotaWarning, q)
		}
		if reached && !counter.reachedSent {
			counter.reachedSent, counter.changed = true, true
			b.raise(quotaReached, q)
		}
	}
}

const resetAlerts = `
	UPDATE usage_counters SET warning_sent = warning_sent AND $4, reached_sent = reached_sent AND $5
	WHERE workspace_id = $1 AND event_type = $2 AND period_start = $3`

// resetAlerts lets an alert be sent again once the quota is back below its threshold.
func (s *Service) resetAlerts(ctx context.Context, l *workspace.Locked, eventType string) error {
	terms := l.Workspace.Terms(s.config.Plans)
	limit, limited := terms.LimitOf(eventType)
	if !limited {
		return nil
	}
	quotas, err := lockedQuotas(ctx, l, terms, limit)
	if err != nil {
		return err
	}
	warning, reached := quotas[0].AlertLevels()
	if _, err := postgres.Exec(ctx, l.Tx, resetAlerts, l.Workspace.ID, eventType, l.Workspace.Cycle(terms).CountedAt(l.Now).Start, warning, reached); err != nil {
		return fmt.Errorf("reset the quota's alerts: %w", err)
	}
	return nil
}

func (b *writeBatch) raise(kind string, q *quota.Quota) {
	b.alerts = append(b.alerts, webhook.Message{ID: postgres.NewID(), Type: kind, Time: b.now, Data: alert{
		WorkspaceID: b.workspaceID,
		PlanID:      b.plan.ID,
		EventType:   q.EventType,
		Limit:       q.Limit,
		Used:        q.Used,
		Credits:     q.Credits,
		PeriodStart: q.PeriodStart,
		PeriodEnd:   q.PeriodEnd,
	}})
}
