package graph

import (
	"context"
	"errors"
	"log/slog"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"workspaced/graph/generated"
	"workspaced/graph/loader"
	"workspaced/graph/prepare"
	"workspaced/graph/schedule"
	"workspaced/internal/access"
	"workspaced/internal/budget"
	"workspaced/internal/fault"
	"workspaced/internal/identity"
	"workspaced/internal/postgres"
)

var errNoCredential = fault.Unauthenticated("Send a credential: Authorization: Bearer, and a user's Auth0 token, an access token or a service key.")

// Executor runs operations. It knows nothing of HTTP.
type Executor struct {
	ErrorBoundary
	schema   graphql.ExecutableSchema
	preparer *prepare.Preparer
	services *Services
	db       *postgres.DB
}

// Answer is the outcome of a request.
type Answer struct {
	Data          graphql.Marshaler // writes JSON to an io.StringWriter; nil if the operation never ran
	Errors        gqlerror.List
	OmittedErrors int
}

// NewExecutor returns an Executor for the whole schema.
func NewExecutor(services Services, db *postgres.DB, logger *slog.Logger) *Executor {
	root := &resolver{services: services}
	schema := generated.NewExecutableSchema(generated.Config{Resolvers: root, Directives: generated.DirectiveRoot{HasRole: root.hasRole}})
	return &Executor{
		ErrorBoundary: ErrorBoundary{Logger: logger}, schema: schema, preparer: prepare.New(schema.Schema()),
		services: &services, db: db,
	}
}

// Prepare parses, validates and costs a request, and waits for the memory to run it.
// It returns the operation, or else the errors that refuse it.
func (e *Executor) Prepare(ctx context.Context, request prepare.Request) (*prepare.Operation, gqlerror.List) {
	operation, err := e.preparer.Prepare(request)
	if err == nil {
		err = reserveAnswer(request.Claim, operation.Size)
	}
	if errs, ok := errors.AsType[gqlerror.List](err); ok {
		return nil, errs
	}
	if err != nil {
		return nil, gqlerror.List{e.Present(ctx, err)}
	}
	operation.RecoverFunc = recoverAsError
	operation.ResolverMiddleware = stopAfterDeadline
	return operation, nil
}

// Run executes an operation for the context's caller. viewer is that caller's user, if authentication has read it.
func (e *Executor) Run(ctx context.Context, operation *prepare.Operation, viewer *identity.User) Answer {
	state := &operationState{services: e.services, config: loader.Config{DB: e.db}}
	state.config.Scheduler, ctx = schedule.New(context.WithValue(ctx, stateKey{}, state))
	state.config.Scheduler.Ration(assuredStacks, func(more int) bool { return operation.Claim.TryReserve(budget.Stacks, int64(more)*stackBytes) })
	if viewer != nil && operation.Operation.Operation == ast.Query {
		loaders(ctx).User.Prime(ctx, viewer.ID, viewer)
	}
	resolved := new(data)
	operation.RootResolverMiddleware = resolved.aroundRootField
	errs := &fieldErrors{boundary: e.ErrorBoundary}
	ctx = graphql.WithResponseContext(graphql.WithOperationContext(ctx, operation.OperationContext), errs.present, recoverAsError)
	answered := &data{frame: e.schema.Exec(ctx)(ctx).Data}
	// A database connection keeps the context of its last statement, and with that all that the context leads to.
	answered.roots, resolved.roots, state.loaders = resolved.roots, nil, nil
	return Answer{Data: answered, Errors: graphql.GetErrors(ctx), OmittedErrors: errs.omitted}
}

// aroundRootField refuses a root field that the credential does not reach, whatever directives
// it has. It also keeps a mutation field from answering with what an earlier one loaded.
func (d *data) aroundRootField(ctx context.Context, next graphql.RootResolver) graphql.Marshaler {
	root, operation := graphql.GetRootFieldContext(ctx), graphql.GetOperationContext(ctx)
	if err := checkRootField(access.CallerFrom(ctx), operation, root.Field); err != nil {
		graphql.AddError(graphql.WithFieldContext(ctx, &graphql.FieldContext{Field: root.Field}), err)
		return graphql.Null
	}
	if operation.Operation.Operation == ast.Mutation {
		stateOf(ctx).loaders = nil
	}
	return d.postpone(next(ctx))
}

func checkRootField(caller access.Caller, operation *graphql.OperationContext, root graphql.CollectedField) error {
	switch {
	case strings.HasPrefix(root.Name, "__"): // Introspection is open to all.
		return nil
	case !caller.May(access.UseAPI):
		return errNoCredential
	case !caller.May(access.ReadGraph) && readsGraph(operation, root):
		return caller.Require(access.ReadGraph)
	}
	return nil
}

// stopAfterDeadline starts no resolver once the request has run out of time, or its client has gone.
func stopAfterDeadline(ctx context.Context, next graphql.Resolver) (any, error) {
	if graphql.GetFieldContext(ctx).IsResolver && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return next(ctx)
}
