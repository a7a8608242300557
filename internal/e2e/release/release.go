// Package release builds an earlier release of workspaced from git history, for the upgrade test and the benchmark.
package release

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

// The commits of the releases. This version opens the data of each, and keeps its API.
const (
	First = "4425fd1"
	// Previous is the latest, and the only one that may serve beside this version during an upgrade.
	Previous = "bd264b0"
)

// Binary returns the path of a commit's workspaced, built as `make build` would.
// It is built once for each commit and Go version, and kept in the user's cache folder.
// The working directory must lie inside the repository.
func Binary(ctx context.Context, commit string) (string, error) {
	root, hash, err := resolve(ctx, commit)
	if err != nil {
		return "", err
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("find a folder for the build of %s: %w", commit, err)
	}
	cache = filepath.Join(cache, "workspaced", "releases")
	binary := filepath.Join(cache, fmt.Sprintf("workspaced-%s-%s-%s-%s", hash, runtime.Version(), runtime.GOOS, runtime.GOARCH))
	if _, err := os.Stat(binary); err == nil {
		return binary, nil
	}
	if err := build(ctx, root, hash, binary); err != nil {
		return "", fmt.Errorf("build commit %s: %w", commit, err)
	}
	return binary, nil
}

// Migrations lists the names of a commit's migration files.
func Migrations(ctx context.Context, commit string) ([]string, error) {
	root, hash, err := resolve(ctx, commit)
	if err != nil {
		return nil, err
	}
	files, err := run(ctx, root, "git", "ls-tree", "--name-only", hash+":migrations")
	if err != nil {
		return nil, err
	}
	var names []string
	for name := range strings.SplitSeq(files, "\n") {
		if path.Ext(name) == ".sql" {
			names = append(names, name)
		}
	}
	return names, nil
}

// resolve finds the repository's top folder and the commit's full hash.
func resolve(ctx context.Context, commit string) (root, hash string, err error) {
	if root, err = run(ctx, "", "git", "rev-parse", "--show-toplevel"); err != nil {
		return "", "", fmt.Errorf("commit %s is read from git history, so this must run in a clone of the repository: %w", commit, err)
	}
	if hash, err = run(ctx, root, "git", "rev-parse", "--verify", "--end-of-options", commit+"^{commit}"); err == nil {
		return root, hash, nil
	}
	if shallow, _ := run(ctx, root, "git", "rev-parse", "--is-shallow-repository"); shallow == "true" {
		return "", "", fmt.Errorf("this clone is shallow and lacks commit %s: run `git fetch --unshallow`", commit)
	}
	return "", "", fmt.Errorf("commit %s is not in this repository's history: %w", commit, err)
}

// build works in a folder beside the binary and then renames, so that a concurrent caller never runs half a file.
func build(ctx context.Context, root, hash, binary string) error {
	if err := os.MkdirAll(filepath.Dir(binary), 0o700); err != nil {
		return err
	}
	source, err := os.MkdirTemp(filepath.Dir(binary), "source-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(source)

	for _, command := range [][]string{
		{"git", "-C", root, "archive", "--output", filepath.Join(source, "source.tar"), hash},
		{"tar", "-xf", "source.tar"},
		{"env", "CGO_ENABLED=0", "GOWORK=off", "go", "build", "-buildvcs=false", "-trimpath", "-ldflags", "-s -w -X main.version=" + hash[:7], "-o", "workspaced", "."},
	} {
		if _, err := run(ctx, source, command...); err != nil {
			return err
		}
	}
	return os.Rename(filepath.Join(source, "workspaced"), binary)
}

func run(ctx context.Context, dir string, command ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(output)), nil
}
