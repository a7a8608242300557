package graph

import (
	"cmp"
	"context"
	"reflect"
	"slices"
	"time"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"workspaced/graph/generated"
	"workspaced/graph/limits"
	"workspaced/graph/loader"
	"workspaced/internal/access"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
	"workspaced/internal/usage/report"
	"workspaced/internal/workspace"
)

type usageBucketResolver struct{ *resolver }

func (r *resolver) UsageBucket() generated.UsageBucketResolver { return usageBucketResolver{r} }

func (r usageBucketResolver) User(ctx context.Context, bucket *report.Bucket) (*identity.User, error) {
	return loadUser(ctx, bucket.UserID())
}

// Usage reads all that the query selects of the report at once, so that its parts agree.
func (r workspaceResolver) Usage(ctx context.Context, w *workspace.View, from, to time.Time, eventType, userID *string) (*report.Report, error) {
	filter, err := report.NewFilter(&from, &to, eventType, userID)
	if err != nil {
		return nil, err
	}
	request, err := selectedReport(ctx, filter)
	if request == nil {
		return nil, err
	}
	found, err := loaders(ctx).UsageReport.Load(ctx, w.Standing, request)
	if err == nil {
		loaders(ctx).User.Prefetch(found.UserIDs()...) // Otherwise each of many thousand buckets would be suspended for its user.
	}
	return found, err
}

// reportLoader batches reports. It caches none, since each one that is written counts against the budget.
type reportLoader struct {
	field    loader.Field[*access.Standing, *report.Request, report.Result]
	requests []*report.Request // Equal requests share a pointer, and so a batch.
}

func newReportLoader(config loader.Config, service *report.Service, budget *report.Budget) *reportLoader {
	return &reportLoader{field: loader.NewField(config, func(ctx context.Context, standings []*access.Standing, request *report.Request) ([]report.Result, error) {
		return service.Reports(ctx, standings, *request, budget)
	})}
}

func (l *reportLoader) Load(ctx context.Context, standing access.Standing, request *report.Request) (*report.Report, error) {
	at := slices.IndexFunc(l.requests, func(earlier *report.Request) bool { return reflect.DeepEqual(earlier, request) })
	if at < 0 {
		at, l.requests = len(l.requests), append(l.requests, request)
	}
	result, err := l.field.Load(ctx, &standing, l.requests[at])
	return result.Report, cmp.Or(err, result.Refusal)
}

// selectedReport looks ahead at the report's fields. It returns nil for a bad argument, with no error if gqlgen has reported it.
func selectedReport(ctx context.Context, filter report.Filter) (*report.Request, error) {
	request := &report.Request{Filter: filter}
	widths := map[report.SeriesRequest]int{} // Aliases of one series are read once, but each is written out.
	for _, field := range graphql.CollectFieldsCtx(ctx, nil) {
		switch field.Name {
		case "events", "quantity":
			request.Sum = true
		case "uniqueUsers":
			request.UniqueUsers = true
		case "totals":
			args, ok := argumentsOf(ctx, field)
			if !ok {
				return nil, nil
			}
			totals, err := report.NewTotalsRequest(args["groupBy"].([]report.Group), args["orderBy"].(report.Measure), args["first"].(*int), args["after"].(*string))
			if err != nil {
				return nil, err
			}
			request.Totals = append(request.Totals, totals)
		case "series":
			args, ok := argumentsOf(ctx, field)
			if !ok {
				return nil, nil
			}
			series, err := report.NewSeriesRequest(args["interval"].(report.Interval), args["timeZone"].(string),
				args["groupBy"].([]report.Group), args["top"].(*int), args["orderBy"].(report.Measure))
			if err != nil {
				return nil, err
			}
			if widths[series] == 0 {
				request.Series = append(request.Series, series)
			}
			widths[series] += max(report.MinFieldsInBucket, countFields(graphql.GetOperationContext(ctx), field.Selections))
			request.FieldsInBucket = max(request.FieldsInBucket, widths[series])
		}
	}
	return request, nil
}

// argumentsOf coerces the arguments of a field below the one being resolved. If that fails, gqlgen reports it.
func argumentsOf(ctx context.Context, field graphql.CollectedField) (args map[string]any, ok bool) {
	child, err := graphql.GetFieldContext(ctx).Child(ctx, field)
	if err != nil {
		return nil, false
	}
	return child.Args, true
}

// countFields takes each paged list for a full page, and a long alias for several fields. It stops counting once past the budget.
func countFields(operation *graphql.OperationContext, selections ast.SelectionSet) (count int) {
	for _, field := range graphql.CollectFields(operation, selections, nil) {
		below := countFields(operation, field.Selections)
		if field.Definition.Arguments.ForName("first") != nil {
			below *= postgres.MaxPageSize
		}
		count += 1 + len(field.Alias)/limits.BytesInField + below
		if count > report.MaxReportFields {
			return report.MaxReportFields + 1
		}
	}
	return count
}
