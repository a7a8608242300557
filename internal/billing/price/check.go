package price

import (
	"context"
	"errors"
	"fmt"

	"github.com/stripe/stripe-go/v85"

	"workspaced/internal/billing/stripeapi"
	"workspaced/internal/fault"
	"workspaced/internal/plan"
)

// pricing is what Stripe says of one plan's prices. It is never changed once stored.
type pricing struct {
	prices   []*Price          // those that can be bought
	overage  map[string]*Price // by ID
	problems map[string]string // by ID
}

const problemArchived = "it is archived"

// readPricing reads and checks a plan's prices, stores the result, and logs the problems that are new.
func (s *Book) readPricing(ctx context.Context, p *plan.Plan) (*pricing, error) {
	found := &pricing{prices: []*Price{}, overage: map[string]*Price{}, problems: map[string]string{}}
	for _, id := range p.StripePrices {
		remote, problem, err := s.readPrice(ctx, id, stripe.PriceRecurringUsageTypeLicensed)
		switch {
		case err != nil:
			return nil, err
		case problem != "":
			found.problems[id] = problem
		case !remote.Active:
			found.problems[id] = problemArchived
		default:
			found.prices = append(found.prices, From(remote))
		}
	}
	if err := s.readOveragePrices(ctx, p, found); err != nil {
		return nil, err
	}

	stored, _ := s.pricings.Swap(p.ID, found)
	before, _ := stored.(*pricing)
	for id, problem := range found.problems {
		if before == nil || before.problems[id] != problem {
			s.Logger.ErrorContext(ctx, "a price in PLANS_FILE cannot be sold", "plan", p.ID, "price", id, "problem", problem)
		}
	}
	return found, nil
}

func (s *Book) readOveragePrices(ctx context.Context, p *plan.Plan, found *pricing) error {
	priceOfMeter := map[string]string{}
	for _, id := range MeteredIDs(p) {
		remote, problem, err := s.readPrice(ctx, id, stripe.PriceRecurringUsageTypeMetered)
		if err != nil {
			return err
		}
		if problem != "" {
			found.problems[id] = problem
			continue
		}
		meter, err := s.Stripe.ReadMeter(ctx, remote.Recurring.Meter)
		if err != nil {
			return err
		}
		price := From(remote)
		switch {
		case stripeapi.MeterProblem(meter) != "":
			found.problems[id] = stripeapi.MeterProblem(meter)
		case priceOfMeter[meter.ID] != "":
			found.problems[id] = "it shares its meter with " + priceOfMeter[meter.ID] + ", so each would bill the other's usage"
		case len(found.prices) > 0 && !price.HasIntervalOf(found.prices[0]):
			found.problems[id] = "its interval is not that of the plan's price"
		case len(found.prices) > 0 && price.Currency != found.prices[0].Currency:
			found.problems[id] = "its currency is not that of the plan's price"
		default:
			found.overage[id] = price // Subscribers go on paying an archived one.
			if !remote.Active {
				found.problems[id] = problemArchived
			}
		}
		priceOfMeter[meter.ID] = id
	}
	return nil
}

// readPrice returns a recurring price of the wanted kind, or else says what is wrong with it.
func (s *Book) readPrice(ctx context.Context, id string, wanted stripe.PriceRecurringUsageType) (_ *stripe.Price, problem string, _ error) {
	remote, err := s.Stripe.V1Prices.Retrieve(ctx, id, nil)
	switch {
	case stripeapi.IsMissing(err):
		return nil, "Stripe has no such price", nil
	case err != nil:
		return nil, "", stripeapi.Fault(ctx, "read the price "+id, err)
	case remote.Recurring == nil:
		return nil, "it is not recurring", nil
	case remote.Recurring.UsageType != wanted:
		return nil, fmt.Sprintf("it is %s, and must be %s", remote.Recurring.UsageType, wanted), nil
	case wanted == stripe.PriceRecurringUsageTypeMetered && remote.Recurring.Meter == "":
		return nil, "it has no meter", nil
	}
	return remote, "", nil
}

// checkOverageIsSound refuses to sell a plan whose overage Stripe would bill wrongly. Stripe refuses other bad prices itself.
func (s *Book) checkOverageIsSound(ctx context.Context, p *plan.Plan) (err error) {
	metered := MeteredIDs(p)
	if len(metered) == 0 {
		return nil
	}
	known := s.knownPricing(p)
	if known == nil || len(known.problems) > 0 { // The operator may have mended them since.
		if known, err = s.readPricing(ctx, p); err != nil {
			return err
		}
	}
	for _, id := range metered {
		if known.overage[id] == nil {
			return fault.Unavailable("This plan's overage is not set up correctly at Stripe. Ask the operator to check the server's log.",
				errors.New("the price "+id+" cannot be sold: "+known.problems[id]))
		}
	}
	return nil
}

// MeteredIDs returns the prices of a plan's overage.
func MeteredIDs(p *plan.Plan) (ids []string) {
	for _, limit := range p.Limits {
		if limit.MeteredPrice != "" {
			ids = append(ids, limit.MeteredPrice)
		}
	}
	return ids
}
