// Package generated is the GraphQL server that gqlgen makes from schema.graphqls, as rewritten by graph/generate.
// Only this file is written by hand.
package generated

//go:generate go run ../generate

// If this constant is undefined, gqlgen was run by itself: run `go generate ./graph/generated`.
// Without the rewrite that declares it, nested queries would panic or lose their batching.
const _ = runGoGenerateInsteadOfGqlgen
