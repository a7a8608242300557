package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/99designs/gqlgen/codegen/config"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
)

const committedFile = "../generated/exec.go"

// plainOutput returns what gqlgen wrote, by undoing the rewrite of the committed file.
func plainOutput(t *testing.T) []byte {
	t.Helper()
	source, err := os.ReadFile(committedFile)
	require.NoError(t, err)
	source, found := bytes.CutSuffix(source, []byte(marker))
	require.True(t, found, "the committed file is not rewritten")
	for _, r := range replacements {
		require.True(t, bytes.Contains(source, []byte(r.to)), "the committed file has no %q", r.to)
		source = bytes.ReplaceAll(source, []byte(r.to), []byte(r.from))
	}
	return source
}

func TestOutputThatIsNotRewrittenDoesNotCompile(t *testing.T) {
	folder := t.TempDir()
	plain, overlay := filepath.Join(folder, "exec.go"), filepath.Join(folder, "overlay.json")
	require.NoError(t, writeSource(plain, plainOutput(t)))
	replaced, err := json.Marshal(map[string]any{"Replace": map[string]string{committedFile: plain}})
	require.NoError(t, err)
	require.NoError(t, writeSource(overlay, replaced))

	output, err := exec.Command("go", "build", "-overlay", overlay, "../generated").CombinedOutput()
	require.Error(t, err)
	require.Contains(t, string(output), "undefined: runGoGenerateInsteadOfGqlgen")
}

func TestRewriteFailsWhenAReplacementFindsNothing(t *testing.T) {
	plain := plainOutput(t)
	for _, r := range replacements {
		_, err := rewrite(bytes.ReplaceAll(plain, []byte(r.from), nil))
		require.ErrorContains(t, err, "gqlgen's output has no", r.from)
	}
}

func TestAFailedRunLeavesTheFilesAsTheyWere(t *testing.T) {
	file, failure := filepath.Join(t.TempDir(), "exec.go"), errors.New("the schema is invalid")
	require.NoError(t, writeSource(file, []byte("before")))

	err := restoringOnFailure([]string{file}, func() error {
		require.NoError(t, os.Remove(file))
		return failure
	})
	require.ErrorIs(t, err, failure)
	source, err := os.ReadFile(file)
	require.NoError(t, err)
	require.Equal(t, "before", string(source))
}

func TestIDsOfGeneratedInputsAreUUIDsUnlessTheyAreText(t *testing.T) {
	schema := gqlparser.MustLoadSchema(&ast.Source{Input: `
		input Generated { workspaceId: ID!, noteId: ID, noteIds: [ID!], userId: ID!, slug: ID!, name: String }
		input Bound { workspaceId: ID! }
		type Payload { deletedId: ID! }`})
	models := config.TypeMap{
		"Generated": {Fields: map[string]config.TypeMapField{"slug": {Type: "string"}}},
		"Bound":     {Model: config.StringList{"workspaced/graph/api.Bound"}},
	}

	bindUUIDs(schema, models)

	require.Equal(t, config.TypeMap{
		"Generated": {Fields: map[string]config.TypeMapField{
			"workspaceId": {Type: uuidType}, "noteId": {Type: "*" + uuidType}, "noteIds": {Type: "[]" + uuidType}, "slug": {Type: "string"},
		}},
		"Bound": {Model: config.StringList{"workspaced/graph/api.Bound"}},
	}, models)
}
