package ownership_test

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/harness"
)

// checkedPackage is a package's source, without its tests, and with its types.
type checkedPackage struct {
	files []*ast.File
	info  *types.Info
}

// Tests and benchmarks set up and inspect any table. gqlgen's output has no SQL, and is slow to check.
var notProduct = regexp.MustCompile(`^workspaced/(internal/e2e|internal/bench|graph/generated)(/|$)`)

var (
	positions = token.NewFileSet()

	loading  sync.Mutex // guards the two below
	product  []checkedPackage
	compiled types.Importer
)

// loadProduct checks every package of the binary, once.
func loadProduct(t *testing.T) []checkedPackage {
	t.Helper()
	loading.Lock()
	defer loading.Unlock()
	if product != nil {
		return product
	}
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-deps", "-json=ImportPath,Export,GoFiles", ".")
	list.Dir, list.Stderr = harness.Root(t), os.Stderr
	output, err := list.Output()
	require.NoError(t, err)

	exports := map[string]string{}
	compiled = importer.ForCompiler(positions, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	var checked []checkedPackage
	// The list has each package after those that it imports.
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var listed struct {
			ImportPath, Export string
			GoFiles            []string
		}
		require.NoError(t, decoder.Decode(&listed))
		exports[listed.ImportPath] = listed.Export
		dir, ours := strings.CutPrefix(listed.ImportPath+"/", "workspaced/")
		if !ours || notProduct.MatchString(listed.ImportPath) {
			continue
		}
		sources := map[string][]byte{}
		for _, name := range listed.GoFiles {
			sources[dir+name], err = os.ReadFile(filepath.Join(list.Dir, dir, name))
			require.NoError(t, err)
		}
		checked = append(checked, check(t, listed.ImportPath, sources))
	}
	product = checked
	return product
}

// loadSample checks statements that may use tx, bun, identity and postgres.
func loadSample(t *testing.T, code string) checkedPackage {
	t.Helper()
	loadProduct(t)
	loading.Lock()
	defer loading.Unlock()
	return check(t, "sample", map[string][]byte{"sample.go": []byte(`package sample
		import ("github.com/uptrace/bun"; "workspaced/internal/identity"; "workspaced/internal/postgres")
		func _(tx bun.Tx, _ identity.User, _ *postgres.DB) { ` + code + ` }`)})
}

func check(t *testing.T, path string, sources map[string][]byte) checkedPackage {
	t.Helper()
	pkg := checkedPackage{info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}, Instances: map[*ast.Ident]types.Instance{},
	}}
	for name, source := range sources {
		file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
		require.NoError(t, err)
		pkg.files = append(pkg.files, file)
	}
	_, err := (&types.Config{Importer: compiled}).Check(path, positions, pkg.files, pkg.info)
	require.NoError(t, err)
	return pkg
}
