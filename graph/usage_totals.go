package graph

import (
	"context"

	"workspaced/graph/api"
	"workspaced/graph/generated"
	"workspaced/internal/identity"
	"workspaced/internal/token"
	"workspaced/internal/usage/report"
	"workspaced/internal/workspace"
)

type usageTotalResolver struct{ *resolver }
type usageReportResolver struct{ *resolver }

func (r *resolver) UsageTotal() generated.UsageTotalResolver   { return usageTotalResolver{r} }
func (r *resolver) UsageReport() generated.UsageReportResolver { return usageReportResolver{r} }

func (r usageTotalResolver) User(ctx context.Context, total *report.Total) (*identity.User, error) {
	return loadUser(ctx, total.UserID())
}

func (r usageTotalResolver) AccessToken(ctx context.Context, total *report.Total) (*token.AccessToken, error) {
	id := total.AccessTokenID()
	if id == nil {
		return nil, nil
	}
	return loaders(ctx).Token.Load(ctx, workspace.Key{Standing: total.Standing, ID: *id})
}

// Totals returns a page that Workspace.usage has read with the rest of the report.
func (r usageReportResolver) Totals(_ context.Context, found *report.Report,
	groupBy []report.Group, orderBy report.Measure, first *int, after *string,
) (*api.UsageTotalConnection, error) {
	request, err := report.NewTotalsRequest(groupBy, orderBy, first, after)
	if err != nil {
		return nil, err
	}
	return &api.UsageTotalConnection{TotalsPage: *found.Page(request)}, nil
}
