// Command generate writes graph/generated: it runs gqlgen, and then points gqlgen's output at graph/schedule.
// `go generate ./graph/generated` runs it, in that folder.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
)

// The files that gqlgen.yml has gqlgen write.
const (
	execFile   = "exec.go"
	modelsFile = "models.go"
)

func main() {
	if err := restoringOnFailure([]string{execFile, modelsFile}, generate); err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

func generate() error {
	gqlgen := exec.CommandContext(context.Background(), "go", "tool", "gqlgen", "generate") // It finds gqlgen.yml in a parent folder.
	gqlgen.Stdout, gqlgen.Stderr = os.Stdout, os.Stderr
	gqlgen.Env = append(os.Environ(), "GOGC=400") // By default, much of gqlgen's time goes to collecting garbage.
	if err := gqlgen.Run(); err != nil {
		return fmt.Errorf("gqlgen: %w", err)
	}
	source, err := os.ReadFile(execFile)
	if err != nil {
		return err
	}
	if source, err = rewrite(source); err != nil {
		return err
	}
	return writeSource(execFile, source)
}

// restoringOnFailure puts the files back if run fails, because gqlgen deletes its output before it checks the schema.
func restoringOnFailure(files []string, run func() error) error {
	previous := map[string][]byte{}
	for _, file := range files {
		if source, err := os.ReadFile(file); err == nil {
			previous[file] = source
		}
	}
	err := run()
	if err != nil {
		for file, source := range previous {
			err = errors.Join(err, writeSource(file, source))
		}
	}
	return err
}

func writeSource(file string, source []byte) error {
	return os.WriteFile(file, source, 0o644) //nolint:gosec // Source code is no secret.
}
