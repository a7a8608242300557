// Command generate writes graph/generated: it runs gqlgen, and then points gqlgen's output at graph/schedule.
// `go generate ./graph/generated` runs it.
package main

import (
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"runtime/debug"

	"github.com/99designs/gqlgen/api"
	"github.com/99designs/gqlgen/codegen/config"
)

func main() {
	debug.SetGCPercent(400)   // By default, much of gqlgen's time goes to collecting garbage.
	log.SetOutput(io.Discard) // gqlgen logs each field that it gives a resolver.
	if err := generate(); err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(1)
	}
}

func generate() error {
	cfg, err := config.LoadConfigFromDefaultLocations() // It finds gqlgen.yml in a parent folder, and moves there.
	if err != nil {
		return err
	}
	return restoringOnFailure([]string{cfg.Exec.Filename, cfg.Model.Filename}, func() error {
		if err := cfg.LoadSchema(); err != nil {
			return err
		}
		bindUUIDs(cfg.Schema, cfg.Models)
		if err := api.Generate(cfg); err != nil {
			return err
		}
		return rewriteFile(cfg.Exec.Filename)
	})
}

func rewriteFile(file string) error {
	source, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	if source, err = rewrite(source); err != nil {
		return err
	}
	return writeSource(file, source)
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
