package main

import (
	"bytes"
	"fmt"
	"go/format"
)

// replacement changes every occurrence of a piece of gqlgen's output.
type replacement struct{ from, to string }

// gqlgen has no setting for how fields are scheduled, so its calls of four helpers go to graph/schedule instead.
var replacements = []replacement{
	{"graphql.MarshalSliceConcurrently(", "schedule.MarshalSliceConcurrently("},
	{"graphql.NewFieldSet(", "schedule.NewFieldSet("},
	{"graphql.NewDeferredGroup(", "schedule.NewDeferredGroup("},
	{"graphql.ResolveField(", "schedule.ResolveField("},
	{"\t\"workspaced/graph/api\"\n", "\t\"workspaced/graph/api\"\n\t\"workspaced/graph/schedule\"\n"},
}

// marker declares the constant that graph/generated/generate.go needs in order to compile.
const marker = "\nconst runGoGenerateInsteadOfGqlgen = true\n"

// rewrite fails if a replacement finds nothing, since a new version of gqlgen would then bypass the scheduler unnoticed.
func rewrite(source []byte) ([]byte, error) {
	for _, r := range replacements {
		if !bytes.Contains(source, []byte(r.from)) {
			return nil, fmt.Errorf("gqlgen's output has no %q: adapt graph/generate and graph/schedule to what it has instead", r.from)
		}
		source = bytes.ReplaceAll(source, []byte(r.from), []byte(r.to))
	}
	return format.Source(append(source, marker...))
}
