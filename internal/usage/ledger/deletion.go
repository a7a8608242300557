package ledger

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"

	"workspaced/internal/postgres"
	"workspaced/internal/usage/quota"
	"workspaced/internal/workspace"
)

const findOpenReservations = `
	SELECT ` + reservationColumns + ` FROM usage_reservations
	WHERE workspace_id = $1 AND event_type = $2 AND NOT is_settled AND expires_at > $3 ORDER BY expires_at`

// billOpenReservations bills the overage of a workspace's open reservations, at their full quantity, as it is deleted.
// Their work has been admitted, and nobody will be able to settle them.
func (s *Service) billOpenReservations(ctx context.Context, l *workspace.Locked) error {
	if !l.Workspace.HadCreditOrReservation {
		return nil
	}
	b := s.newWriteBatch(l.Workspace.ID, nil)
	b.setWorkspace(l.Workspace, l.Now)
	for _, limit := range b.plan.Limits {
		b.addAccount(limit.EventType)
	}
	b.settles = true

	err := postgres.WithPgx(ctx, l.Tx, func(conn *pgx.Conn) error {
		var counters, open, writes pgx.Batch
		b.queueReadCounters(&counters)
		if err := conn.SendBatch(ctx, &counters).Close(); err != nil {
			return err
		}
		if err := b.openAccounts(ctx, conn); err != nil {
			return err
		}
		for _, a := range b.accounts {
			open.Queue(findOpenReservations, postgres.RawID(b.workspaceID), a.eventType, b.now).Query(forEachReservation(func(r *reservation) {
				a.charge(b.now, r.quantity, a.decide(quota.Event{Quantity: r.quantity, Settles: a.settlement(r)}), r)
			}))
		}
		if err := conn.SendBatch(ctx, &open).Close(); err != nil {
			return err
		}
		for _, a := range b.accounts {
			b.queueBillOverage(&writes, a)
		}
		return conn.SendBatch(ctx, &writes).Close()
	})
	if err != nil {
		return fmt.Errorf("bill the open reservations: %w", err)
	}
	return nil
}
