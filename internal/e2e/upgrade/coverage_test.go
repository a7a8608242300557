//go:build long

package upgrade_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/e2e/release"
	"workspaced/migrations"
)

var migrationTest = regexp.MustCompile(`(?m)^func TestMigration(\d+)\w*\(`)

func TestEveryMigrationHasAnUpgradeTest(t *testing.T) {
	t.Parallel()
	released, err := release.Migrations(t.Context(), release.First)
	require.NoError(t, err)
	current, err := fs.Glob(migrations.Files, "*.sql")
	require.NoError(t, err)
	require.Subset(t, current, released)

	files, err := filepath.Glob("*_test.go")
	require.NoError(t, err)
	tested := map[string]bool{}
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range migrationTest.FindAllStringSubmatch(string(source), -1) {
			tested[match[1]] = true
		}
	}
	for _, name := range current {
		number, _, _ := strings.Cut(name, "_")
		assert.True(t, tested[number] || slices.Contains(released, name),
			"%s needs a test in this package whose name starts with TestMigration%s. doc.go has an example.", name, number)
	}
}
