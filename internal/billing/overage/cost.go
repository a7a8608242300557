package overage

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/billing/price"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
)

// It is one statement, so overage on its way from pending to a delta is seen once. Each row is one line of an invoice,
// newest first. A quota with none has one row, for the subscription's currency.
const selectCosts = `
	SELECT q.n, s.items -> 0 -> 'price' ->> 'currency', p.terms, coalesce(used.quantity, 0), coalesce(used.billed, 0),
		coalesce(used.earlier_period IS NULL, true)
	FROM unnest($1::uuid[], $2::text[], $3::timestamptz[]) WITH ORDINALITY AS q (workspace_id, event_type, period_start, n)
	LEFT JOIN subscriptions AS s ON s.workspace_id = q.workspace_id
	LEFT JOIN LATERAL (
		SELECT subscription_id, price_id, CASE WHEN used_at < q.period_start THEN overage.period_start END AS earlier_period,
			sum(quantity)::bigint AS quantity, sum(quantity) FILTER (
			WHERE NOT is_free AND (subscription_id = s.stripe_id AND used_at >= s.trial_start AND used_at < s.trial_end) IS NOT TRUE
		)::bigint AS billed
		FROM (
			SELECT subscription_id, price_id, period_start, quantity, last_used_at AS used_at, false AS is_free
			FROM overage_pending WHERE workspace_id = q.workspace_id AND event_type = q.event_type
			UNION ALL
			SELECT subscription_id, price_id, period_start, quantity, used_at, state = 'free'
			FROM overage_deltas WHERE workspace_id = q.workspace_id AND event_type = q.event_type
		) AS overage
		GROUP BY 1, 2, 3
	) AS used ON true
	LEFT JOIN overage_prices AS p ON (p.workspace_id, p.subscription_id, p.price_id) = (q.workspace_id, used.subscription_id, used.price_id)
	ORDER BY used.earlier_period DESC NULLS FIRST`

// costLine is the overage of one quota at one price.
type costLine struct {
	price            *price.Price // nil where it is not known
	quantity, billed int64        // what a trial covers is not billed
	isCurrent        bool
}

// Costs returns what each quota's overage will be invoiced at, before discounts and tax, or nil where that cannot be known.
// Each unit costs what its price was when it was used. Whoever may see a quota may see this.
func (s *Service) Costs(ctx context.Context, quotas []*quota.Quota) ([]*price.Money, error) {
	ids, eventTypes, starts := make([]uuid.UUID, len(quotas)), make([]string, len(quotas)), make([]time.Time, len(quotas))
	for i, q := range quotas {
		ids[i], eventTypes[i], starts[i] = q.WorkspaceID, q.EventType, q.PeriodStart
	}
	lines, currencies := make([][]costLine, len(quotas)), make([]*string, len(quotas))
	rows, _ := s.DB.Pool.Query(ctx, selectCosts, postgres.RawIDs(ids), eventTypes, starts)
	defer rows.Close()
	for rows.Next() {
		var n int
		var currency *string
		var line costLine
		if err := rows.Scan(&n, &currency, &line.price, &line.quantity, &line.billed, &line.isCurrent); err != nil {
			return nil, fmt.Errorf("read the cost of overage: %w", err)
		}
		lines[n-1], currencies[n-1] = append(lines[n-1], line), currency
	}
	if err := rows.Err(); err != nil {
		return nil, fmt.Errorf("read the cost of overage: %w", err)
	}
	costs := make([]*price.Money, len(quotas))
	for i, q := range quotas {
		costs[i] = addUp(lines[i], q.Overage, currencies[i])
	}
	return costs, nil
}

// addUp returns nil if the lines lack some of the overage, have no single amount for a unit, or are in several currencies.
func addUp(lines []costLine, overage int64, subscriptionCurrency *string) *price.Money {
	var currency *string
	total := new(big.Int)
	for _, line := range lines {
		if !line.isCurrent { // A period that was cut short has carried its overage into this one.
			line.billed = min(line.billed, max(overage, 0))
		}
		if overage -= line.quantity; line.billed == 0 {
			continue
		}
		if line.price == nil || line.price.Amount == nil || currency != nil && *currency != line.price.Currency {
			return nil
		}
		currency = &line.price.Currency
		total.Add(total, line.price.CostOf(line.billed))
	}
	if currency = cmp.Or(currency, subscriptionCurrency); currency == nil || overage > 0 {
		return nil
	}
	return &price.Money{Amount: total.String(), Currency: *currency}
}
