// Package prepare turns a request into an operation that is valid and within the limits, or into the errors that refuse it.
//
// gqlgen's own executor cannot stop between parsing and validating, which is where a hostile query must be refused.
package prepare

import (
	"github.com/99designs/gqlgen/graphql"
	"github.com/maypok86/otter/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"workspaced/graph/limits"
	"workspaced/internal/budget"
)

const (
	documentCacheBytes  = 16 << 20
	persistedCacheBytes = 4 << 20

	// compileBytes is what outlining and validating may take, however short the query, since fragments multiply.
	// It also keeps one caller from compiling more than one query at a time.
	compileBytes = 4 << 20
	// usualDocumentBytes is how large a cached document can be before each request that uses it reserves it.
	usualDocumentBytes = 64 << 10
)

// Request is what a client asks. Its numbers are an int64 where they fit one, and else a json.Number.
type Request struct {
	Query         string
	OperationName string
	Variables     map[string]any
	Extensions    map[string]any
	Claim         *budget.Claim // on the replica's memory; nil is unlimited
}

// Operation is ready to run.
type Operation struct {
	*graphql.OperationContext
	Size  limits.Size
	Claim *budget.Claim // the request's
}

// Preparer prepares requests for one schema. It is safe for concurrent use.
type Preparer struct {
	schema    *ast.Schema
	costLimit limits.CostLimit
	documents *otter.Cache[string, *document] // by query
	persisted *otter.Cache[string, string]    // queries by hash
}

// New returns a Preparer with empty caches.
func New(schema *ast.Schema) *Preparer {
	return &Preparer{
		schema:    schema,
		costLimit: limits.NewCostLimit(schema),
		documents: newCache(documentCacheBytes, func(d *document) int { return d.bytes }),
		persisted: newCache(persistedCacheBytes, func(query string) int { return len(query) }),
	}
}

func newCache[V any](maxBytes uint64, bytesOf func(V) int) *otter.Cache[string, V] {
	const entryBytes = 256
	return otter.Must(&otter.Options[string, V]{
		MaximumWeight: maxBytes,
		Weigher: func(_ string, value V) uint32 {
			return uint32(entryBytes + bytesOf(value)) //nolint:gosec // The limits keep it to a few megabytes.
		},
		Executor: func(evict func()) { evict() }, // At once, so that a flood cannot run ahead of eviction.
	})
}

// Prepare returns the operation that a request asks for, and takes over the request's variables.
// An error is a *fault.Error, or a gqlerror.List whose errors have their codes.
func (p *Preparer) Prepare(request Request) (*Operation, error) {
	doc, err := p.documentOf(request)
	if err != nil {
		return nil, err
	}
	operation, err := doc.operation(request.OperationName)
	if err != nil {
		return nil, err
	}
	variables, err := coerceVariables(p.schema, operation, request.Variables)
	if err != nil {
		return nil, err
	}
	if err := doc.refuseNulls(operation, variables); err != nil {
		return nil, err
	}
	size, err := p.costLimit.Check(doc.outline.Operations[operation], variables)
	if err != nil {
		return nil, err
	}
	return &Operation{Size: size, Claim: request.Claim, OperationContext: &graphql.OperationContext{
		RawQuery: doc.query, Doc: doc.tree, Operation: operation, OperationName: operation.Name, Variables: variables,
	}}, nil
}

func (p *Preparer) compiled(query string, claim *budget.Claim) (*document, error) {
	if doc, ok := p.documents.GetIfPresent(query); ok {
		if doc.bytes <= usualDocumentBytes {
			return doc, nil
		}
		return doc, claim.Reserve(budget.Documents, int64(doc.bytes)) // The cache may drop it while the request still holds it.
	}
	if err := claim.Reserve(budget.Documents, int64(compileBytes+2*len(query)+min(len(query), limits.MaxTokens)*tokenBytes)); err != nil {
		return nil, err
	}
	doc, cached := p.documents.GetIfPresent(query) // Another request may have compiled it meanwhile.
	if !cached {
		var err error
		if doc, err = compile(p.schema, query); err != nil {
			claim.Release(budget.Documents)
			return nil, err
		}
		p.documents.Set(doc.query, doc)
	}
	if doc.bytes <= usualDocumentBytes {
		claim.Release(budget.Documents)
	} else {
		claim.Shrink(budget.Documents, int64(doc.bytes))
	}
	return doc, nil
}

// refusal gives errors a code, and takes out of their messages what must not be repeated.
func refusal(code string, errs ...*gqlerror.Error) gqlerror.List {
	for _, err := range errs {
		err.Message, err.Extensions = redact(err.Message), map[string]any{"code": code}
	}
	return errs
}
