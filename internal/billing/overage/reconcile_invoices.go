package overage

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/stripe/stripe-go/v85"
	"github.com/uptrace/bun"

	"workspaced/internal/billing/discrepancy"
	"workspaced/internal/billing/stripeapi"
)

// longestDraft is the longest grace period that an account can give its invoices, and an hour.
const longestDraft = 73 * time.Hour

// reconcileInvoices finds usage that a meter has counted and no invoice has, as after a cancellation in Stripe's dashboard.
func (s *Service) reconcileInvoices(ctx context.Context, workspaceID uuid.UUID) (err error) {
	var unchecked []*delta
	err = s.DB.NewSelect().Model(&unchecked).Where("workspace_id = ? AND state IN ('sending', 'sent') AND NOT invoice_checked", workspaceID).
		Order("metered_at").Scan(ctx)
	if err != nil {
		return fmt.Errorf("list the overage that was sent: %w", err)
	}
	byPrice := map[[2]string][]*delta{}
	for _, d := range unchecked {
		key := [2]string{d.SubscriptionID, d.PriceID}
		byPrice[key] = append(byPrice[key], d)
	}
	for _, deltas := range byPrice {
		err = errors.Join(err, s.reconcilePrice(ctx, deltas))
	}
	return err
}

// reconcilePrice checks those of one subscription item's deltas whose period has been invoiced.
func (s *Service) reconcilePrice(ctx context.Context, deltas []*delta) error {
	first := deltas[0]
	subscription, err := s.Stripe.ReadSubscription(ctx, first.SubscriptionID)
	if err != nil {
		return err
	}
	closedAt := time.Unix(subscription.EndedAt, 0)
	if !stripeapi.HasEnded(subscription.Status) {
		closedAt, _ = s.Subscriptions.PeriodOf(subscription)
		deltas = slices.DeleteFunc(deltas, func(d *delta) bool { return !d.MeteredAt.Before(closedAt) })
	}
	inDoubt := slices.ContainsFunc(deltas, func(d *delta) bool { return d.State == deltaSending })
	if len(deltas) == 0 || inDoubt || s.Now().Sub(closedAt) < time.Hour {
		return nil
	}
	price, err := s.Stripe.ReadPrice(ctx, first.PriceID)
	if err != nil {
		return err
	}
	if price.TransformQuantity == nil { // The lines of a price for packages do not count units.
		invoiced, isFinal, err := s.invoicedQuantities(ctx, first)
		if err != nil || !isFinal {
			return err
		}
		if err := s.compareWithInvoices(ctx, deltas, invoiced); err != nil {
			return err
		}
	}
	ids := make([]uuid.UUID, len(deltas))
	for i, d := range deltas {
		ids[i] = d.ID
	}
	_, err = s.DB.NewRaw(`UPDATE overage_deltas SET invoice_checked = true WHERE workspace_id = ? AND id IN ?`, first.WorkspaceID, bun.Tuple(ids)).Exec(ctx)
	return err
}

// invoicedQuantities returns what has been invoiced at a delta's price since its time, by the lines' period.
func (s *Service) invoicedQuantities(ctx context.Context, since *delta) (_ map[stripe.Period]int64, isFinal bool, _ error) {
	invoiced := map[stripe.Period]int64{}
	params := &stripe.InvoiceListParams{Subscription: &since.SubscriptionID, CreatedRange: &stripe.RangeQueryParams{GreaterThanOrEqual: since.MeteredAt.Unix()}}
	for invoice, err := range s.Stripe.V1Invoices.List(ctx, params).All(ctx) {
		if err != nil {
			return nil, false, stripeapi.Fault(ctx, "list invoices", err)
		}
		if invoice.Status == stripe.InvoiceStatusDraft {
			if s.Now().Sub(time.Unix(invoice.Created, 0)) < longestDraft {
				return nil, false, nil
			}
			continue // Nothing is going to collect it, as after a cancellation.
		}
		for line, err := range s.Stripe.V1Invoices.ListLines(ctx, &stripe.InvoiceListLinesParams{Invoice: &invoice.ID}).All(ctx) {
			if err != nil {
				return nil, false, stripeapi.Fault(ctx, "list an invoice's lines", err)
			}
			if pricing := line.Pricing; line.Period != nil && pricing != nil && pricing.PriceDetails != nil &&
				pricing.PriceDetails.Price != nil && pricing.PriceDetails.Price.ID == since.PriceID {
				invoiced[*line.Period] += line.Quantity
			}
		}
	}
	return invoiced, true, nil
}

// compareWithInvoices takes deltas in the order of their timestamps.
func (s *Service) compareWithInvoices(ctx context.Context, deltas []*delta, invoiced map[stripe.Period]int64) error {
	first := deltas[0]
	sent := map[stripe.Period]int64{}
	uncovered, uncoveredQuantity := stripe.Period{Start: math.MaxInt64}, int64(0)
deltas:
	for _, d := range deltas {
		at := d.MeteredAt.Unix()
		for period := range invoiced {
			if period.Start <= at && at < period.End {
				sent[period] += d.Quantity
				continue deltas
			}
		}
		uncovered = stripe.Period{Start: min(uncovered.Start, at), End: at + 1}
		uncoveredQuantity += d.Quantity
	}
	if uncoveredQuantity > 0 {
		sent[uncovered] = uncoveredQuantity
	}
	for period, quantity := range sent {
		if quantity == invoiced[period] {
			continue
		}
		err := s.Discrepancies.Report(ctx, discrepancy.Finding{
			WorkspaceID: first.WorkspaceID, Kind: discrepancy.InvoiceDiffers, Reason: "the subscription's invoices differ from what was sent",
			EventType: first.EventType, SubscriptionID: first.SubscriptionID, PriceID: first.PriceID,
			From: time.Unix(period.Start, 0), To: time.Unix(period.End, 0), Expected: quantity, Found: invoiced[period],
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// reconcileSeparateInvoices finds the invoices of overage's own that Stripe has not finalised.
func (s *Service) reconcileSeparateInvoices(ctx context.Context, workspaceID uuid.UUID) error {
	var unchecked []*delta
	if err := s.DB.NewSelect().Model(&unchecked).Where("workspace_id = ? AND state = 'invoiced' AND NOT invoice_checked", workspaceID).Scan(ctx); err != nil {
		return fmt.Errorf("list the overage on invoices of its own: %w", err)
	}
	var failures error
	for _, d := range unchecked {
		failures = errors.Join(failures, s.reconcileSeparateInvoice(ctx, d))
	}
	return failures
}

func (s *Service) reconcileSeparateInvoice(ctx context.Context, d *delta) error {
	invoice, err := s.Stripe.ReadInvoice(ctx, d.InvoiceID)
	if err != nil {
		return err
	}
	if err := s.Discrepancies.CheckInvoice(ctx, d.WorkspaceID, d.SubscriptionID, invoice); err != nil {
		return err
	}
	if invoice.Status == stripe.InvoiceStatusDraft && invoice.LastFinalizationError == nil {
		if s.Now().Sub(time.Unix(invoice.Created, 0)) < longestDraft {
			return nil
		}
		if err := s.Discrepancies.Report(ctx, d.stuck("its invoice "+invoice.ID+" is still a draft, so it is left for you to finalise")); err != nil {
			return err
		}
	}
	_, err = s.DB.Pool.Exec(ctx, `UPDATE overage_deltas SET invoice_checked = true WHERE workspace_id = $1 AND id = $2`, d.WorkspaceID, d.ID)
	return err
}
