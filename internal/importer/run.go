package importer

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"time"

	"workspaced/internal/access"
	"workspaced/internal/plan"
	"workspaced/internal/workspace"
)

const (
	// batchSize is the most members in one transaction, which holds up other writes to their workspaces.
	batchSize        = workspace.MaxImportedMembers
	progressInterval = time.Second
)

// run is one file's way into the database.
type run struct {
	file     *File
	importer *workspace.Importer
	plans    *plan.Catalog
	progress io.Writer
}

// tally counts what an import does.
type tally struct {
	created, added, present, skipped int
}

func (t *tally) count(outcome workspace.ImportOutcome) {
	if outcome.New {
		t.created++
	}
	for _, member := range outcome.Members {
		switch member.Verdict {
		case workspace.Added:
			t.added++
		case workspace.AlreadyMember:
			t.present++
		default:
			t.skipped++
		}
	}
}

func (t *tally) members() int { return t.added + t.present + t.skipped }

func (t *tally) String() string {
	return fmt.Sprintf("%s and %s (%d already there, %d skipped)", plural(t.created, "new workspace"), plural(t.added, "new membership"), t.present, t.skipped)
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// check compares the whole file with the database, and adds what it finds to the file's problems and notes.
func (r *run) check(ctx context.Context) (total tally, err error) {
	report, next := r.reporter("Checked"), 0
	for batch := range r.batches(func(whole workspace.Import) []workspace.Import { return []workspace.Import{whole} }) {
		outcomes, err := r.importer.Check(ctx, access.Operator(), batch)
		if err != nil {
			return total, err
		}
		for _, outcome := range outcomes {
			r.remarkOn(r.file.Workspaces[next], outcome)
			total.count(outcome)
			next++
		}
		report(total.members())
	}
	return total, nil
}

func (r *run) remarkOn(w *Workspace, outcome workspace.ImportOutcome) {
	switch {
	case outcome.Deleted:
		for _, line := range w.Lines {
			r.file.problem(line, "The workspace %s was deleted, and cannot be brought back. Remove its lines, or give it a new ID.", w.ID)
		}
		return
	case outcome.Ownerless && !w.hasBadLine: // A bad line may be the owner's.
		r.file.problem(w.Lines[0], "%s", outcome.Refusal(w.Import))
	case !outcome.New:
		if stored := outcome.Workspace.Name; stored != w.Name {
			r.file.note(w.Lines[0], "The workspace exists, and keeps its name %q.", stored)
		}
		if stored := r.plans.Of(outcome.Workspace.PlanID).ID; w.PlanID != nil && stored != *w.PlanID {
			r.file.note(int(w.planLine), "The workspace exists, and keeps its plan %q.", stored)
		}
	}
	for i, found := range outcome.Members {
		line, member := w.Lines[i], w.Members[i]
		switch found.Verdict {
		case workspace.HasAnotherRole:
			r.file.problem(line, "%q is already %s in this workspace, not %s, and an import cannot change a role. Correct or remove the line.",
				member.UserID, found.Role, member.Role)
		case workspace.WasRemoved:
			r.file.note(line, "Skipped: %q has left this workspace or was removed from it.", member.UserID)
		case workspace.WasErased:
			r.file.note(line, "Skipped: this user was erased.")
		case workspace.Added, workspace.AlreadyMember:
		}
	}
}

// apply writes the file, a batch in a transaction. On an error, the tally is what has been committed.
func (r *run) apply(ctx context.Context) (total tally, err error) {
	report := r.reporter("Imported")
	for batch := range r.batches(split) {
		outcomes, err := r.importer.Apply(ctx, access.Operator(), batch)
		if err != nil {
			return total, err
		}
		for _, outcome := range outcomes {
			total.count(outcome)
		}
		report(total.members())
	}
	return total, nil
}

// split divides a workspace that is too large for one batch. Its owners go first, so that it has one from the start.
// Every part but the last fills a batch, so no batch lists the workspace twice.
func split(in workspace.Import) (parts []workspace.Import) {
	if len(in.Members) <= batchSize {
		return []workspace.Import{in}
	}
	var owners, others []workspace.ImportedMember
	for _, member := range in.Members {
		if member.Role == access.RoleOwner {
			owners = append(owners, member)
		} else {
			others = append(others, member)
		}
	}
	for members := range slices.Chunk(append(owners, others...), batchSize) {
		in.Members = members
		parts = append(parts, in)
	}
	return parts
}

// batches groups the parts of the file's workspaces, in order, up to batchSize members. A larger part is a batch by itself.
func (r *run) batches(partsOf func(workspace.Import) []workspace.Import) iter.Seq[[]workspace.Import] {
	return func(yield func([]workspace.Import) bool) {
		var batch []workspace.Import
		size := 0
		for _, w := range r.file.Workspaces {
			for _, part := range partsOf(w.Import) {
				if size += len(part.Members); size > batchSize && len(batch) > 0 {
					if !yield(batch) {
						return
					}
					batch, size = nil, len(part.Members)
				}
				batch = append(batch, part)
			}
		}
		if len(batch) > 0 {
			yield(batch)
		}
	}
}

// reporter returns a function that prints the progress of one phase: at first, at the end, and now and then between.
func (r *run) reporter(verb string) func(done int) {
	total := 0
	for _, w := range r.file.Workspaces {
		total += len(w.Members)
	}
	var last time.Time
	return func(done int) {
		if done == total || time.Since(last) >= progressInterval {
			last = time.Now()
			fmt.Fprintf(r.progress, "%s %d of %s (%d%%)\n", verb, done, plural(total, "membership"), 100*done/total)
		}
	}
}

// printRemarks prints in the order of the file, and returns how many lines the remarks are about.
func printRemarks(out io.Writer, prefix string, remarks []Remark) (lines int) {
	slices.SortStableFunc(remarks, func(a, b Remark) int { return cmp.Compare(a.Line, b.Line) })
	for i, remark := range remarks {
		fmt.Fprintf(out, "%sline %d: %s\n", prefix, remark.Line, remark.Text)
		if i == 0 || remark.Line != remarks[i-1].Line {
			lines++
		}
	}
	return lines
}
