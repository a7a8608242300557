package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/google/uuid"

	"workspaced/internal/importer"
)

const importMemoryLimit = 250 * megabyte

// importDryRun checks the largest file that `workspaced import` takes, with every column and a new user in each row.
type importDryRun struct{}

func (importDryRun) title() string { return "overload: dry run of a 500,000-row import" }

func (importDryRun) columns() []string {
	return []string{"Command", "Peak MB", "Must stay below", "Seconds"}
}

func (importDryRun) measure(ctx context.Context, s *stage) (result, error) {
	d, err := s.deployment(ctx, base)
	if err != nil {
		return result{}, err
	}
	path := filepath.Join(s.dir, "members.csv")
	if err := writeMembers(path); err != nil {
		return result{}, err
	}
	var output bytes.Buffer
	cmd := exec.CommandContext(ctx, s.binary, "import", "--dry-run", path)
	cmd.Env, cmd.Stdout, cmd.Stderr = []string{"DATABASE_URL=" + d.databaseURL, "PLANS_FILE=" + filepath.Join(s.dir, "plans.yaml")}, &output, &output
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return result{}, err
	}
	// The peak in a child's resource usage would start at this process's own.
	peak := 0
	for sample := 0; err == nil; sample, err = peakResidentBytes(cmd.Process.Pid) {
		peak = max(peak, sample)
		time.Sleep(10 * time.Millisecond)
	}
	if err := cmd.Wait(); err != nil || peak == 0 || !bytes.Contains(output.Bytes(), fmt.Append(nil, importer.MaxRows, " new memberships")) {
		return result{}, fmt.Errorf("the dry run ended with %v and a peak of %d bytes: %.600s", cmd.ProcessState, peak, &output)
	}
	return result{short: peak >= importMemoryLimit, cells: []string{
		fmt.Sprint(peak / megabyte), fmt.Sprint(importMemoryLimit / megabyte), fmt.Sprintf("%.0f", time.Since(start).Seconds()),
	}}, nil
}

func writeMembers(path string) error {
	const teamSize = 5
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	defer file.Close()
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "workspace_id,workspace_name,user_id,role,email,name,plan")
	var id uuid.UUID
	for n := range importer.MaxRows {
		role := "MEMBER"
		if n%teamSize == 0 {
			id, role = uuid.New(), "OWNER"
		}
		fmt.Fprintf(out, "%s,Imported Team %d,auth0|%024x,%s,imported%[3]d@bench.example,Imported User %[3]d,metered\n", id, n/teamSize, n, role)
	}
	return out.Flush()
}
