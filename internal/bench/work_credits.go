package main

import (
	"context"
	"fmt"
	"time"
)

// onCredits has a database of its own, in which no workspace has an allowance, so that credits pay for every event.
var onCredits = target{name: "on_credits", scale: 1}

const creditQuantity = 1_000_000_000_000

func init() {
	for _, work := range []usageWork{consumeSpread, consumeInOne} {
		register(usageSection, comparison{name: work.name + ", on credits / without", ours: work.onCredits(onCredits), other: work.side(base), must: 0.7, aim: 1})
	}
}

// onCredits takes the target's allowances away for good. It ends each round by checking that credits paid for its events.
func (w usageWork) onCredits(t target) side {
	sd := w.side(t)
	sd.name = "on credits: " + sd.name
	setUp := sd.setUp
	sd.setUp = func(ctx context.Context, s *stage) (runner, error) {
		run, err := setUp(ctx, s)
		if err != nil {
			return nil, err
		}
		d, err := s.deployment(ctx, t)
		if err != nil {
			return nil, err
		}
		return func(ctx context.Context, connections int, length time.Duration) (round, error) {
			if err := d.renewCredits(ctx); err != nil {
				return round{}, err
			}
			measured, err := run(ctx, connections, length)
			if err != nil {
				return measured, err
			}
			return measured, d.checkCreditsSpent(ctx, measured.count)
		}, nil
	}
	return sd
}

// renewCredits gives every workspace three full credits.
func (d *deployment) renewCredits(ctx context.Context) error {
	return execAll(ctx, d.pool,
		`UPDATE workspaces SET has_credits_or_holds = true, plan_override = '{"limits": [{"eventType": "execution", "limit": 0}]}' WHERE plan_override IS NULL`,
		`TRUNCATE credits, usage_draws`,
		`UPDATE usage_counters SET credited = 0 WHERE credited > 0`,
		fmt.Sprintf(`INSERT INTO credits (workspace_id, id, event_type, idempotency_key, quantity, remaining, expires_at, created_at)
			SELECT id, gen_random_uuid(), 'execution', n, %[1]d, %[1]d, now() + n * interval '30 days', now()
			FROM generate_series(1, 3) AS n, workspaces`, creditQuantity),
		`VACUUM ANALYZE credits`)
}

func (d *deployment) checkCreditsSpent(ctx context.Context, acknowledged int) error {
	var spent int
	err := d.pool.QueryRow(ctx, `SELECT sum(quantity - remaining)::bigint FROM credits`).Scan(&spent)
	if err == nil && spent != acknowledged {
		return fmt.Errorf("%d events were acknowledged, but credits paid for %d", acknowledged, spent)
	}
	return err
}
