package importer

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unique"

	"github.com/google/uuid"

	"workspaced/internal/fault"
	"workspaced/internal/input"
	"workspaced/internal/plan"
	"workspaced/internal/workspace"
)

// The limits on one file, whose rows are held in memory.
const (
	MaxFileSize = 128 << 20
	MaxRows     = 500_000
)

// File is what a CSV file asks for.
type File struct {
	// Workspaces hold the good lines, in the order of their first mention.
	Workspaces []*Workspace
	// Problems keep the file from being imported. Notes do not.
	Problems []Remark
	Notes    []Remark
}

// Workspace is the lines with one workspace_id.
type Workspace struct {
	workspace.Import
	Lines []int // of each member

	planLine   int32
	hasBadLine bool
}

// Remark is a sentence about one line, counted from 1.
type Remark struct {
	Line int
	Text string
}

// Read reads a whole CSV file. encodingName is needed only for a file that is not Unicode.
// An error means that no line could be read. Bad lines are in the File's Problems.
func Read(source io.Reader, encodingName string, plans *plan.Catalog) (*File, error) {
	raw, err := readContent(source)
	if err != nil {
		return nil, err
	}
	text, err := decode(raw, encodingName)
	if err != nil {
		return nil, err
	}
	h, err := findHeader(text)
	if err != nil {
		return nil, cmp.Or(text.err(), err)
	}
	r := &reader{
		header: h, plans: plans, file: new(File),
		workspaces: map[uuid.UUID]*Workspace{}, members: map[memberKey]int{}, profiles: map[string]*profile{},
	}
	if ignored := h.ignored(); len(ignored) > 0 {
		r.file.note(h.line, "These columns are ignored: %.60q.", ignored)
	}
	if err := r.readRows(text); err != nil || text.err() != nil {
		return nil, cmp.Or(text.err(), err)
	}
	r.shareProfiles()
	r.noteBareIDs()
	return r.file, nil
}

func (f *File) problem(line int, format string, args ...any) {
	f.Problems = append(f.Problems, Remark{Line: line, Text: fmt.Sprintf(format, args...)})
}

func (f *File) note(line int, format string, args ...any) {
	f.Notes = append(f.Notes, Remark{Line: line, Text: fmt.Sprintf(format, args...)})
}

// reader gathers rows into workspaces, and finds rows that contradict each other.
type reader struct {
	header header
	plans  *plan.Catalog
	file   *File

	workspaces map[uuid.UUID]*Workspace
	members    map[memberKey]int // the index in the workspace's Members, for those beyond the first searchedMembers
	profiles   map[string]*profile
}

// searchedMembers is how many of a workspace's members are found by a search, which saves most rows an entry in a map.
const searchedMembers = 16

type memberKey struct {
	workspace *Workspace
	user      *profile
}

// profile is what the file says of a user, and on which lines it first does. An empty value is one that it does not give.
type profile struct {
	email, name         string
	emailLine, nameLine int
}

// findMember returns a user's index in the workspace's Members.
func (r *reader) findMember(w *Workspace, userID string) (at int, listed bool) {
	first := w.Members[:min(len(w.Members), searchedMembers)]
	if at = slices.IndexFunc(first, func(m workspace.ImportedMember) bool { return m.UserID == userID }); at >= 0 {
		return at, true
	}
	at, listed = r.members[memberKey{w, r.profiles[userID]}]
	return at, listed
}

func (r *reader) readRows(body *lines) error {
	records := newCSVReader(body, r.header.separator)
	for rows := 0; ; {
		cells, err := records.Read()
		if errors.Is(err, io.EOF) {
			if rows == 0 {
				return fmt.Errorf("the file has no rows below its header on line %d", r.header.line)
			}
			return nil
		}
		line := r.header.line
		malformed, isMalformed := errors.AsType[*csv.ParseError](err)
		if isMalformed {
			line += malformed.StartLine
		} else {
			first, _ := records.FieldPos(0)
			line += first
		}
		// A quote inside an unquoted cell is plain text, as it is to a spreadsheet.
		if errors.Is(err, csv.ErrBareQuote) && malformed.StartLine == malformed.Line {
			cells, isMalformed = splitLine(string(body.current), r.header.separator), false
		}
		// Files that were joined repeat their header.
		if cells = tidy(cells); !isMalformed && (len(cells) == 0 || slices.Equal(cells, r.header.headings)) {
			continue
		}
		if rows++; rows > MaxRows {
			return fmt.Errorf("the file has more than %d rows. Split it at line %d", MaxRows, line)
		}
		if isMalformed {
			r.file.problem(line, `A cell in quotes does not end properly by line %d. Close it just before the separator, and write a quote inside it as "".`,
				r.header.line+malformed.Line)
		} else {
			r.readRow(line, cells)
		}
	}
}

func (r *reader) readRow(line int, cells []string) {
	parsed, problems := parseRow(r.header, cells, r.plans)
	// These causes make other values look wrong, so they are named alone.
	if width := len(r.header.headings); len(cells) > width {
		problems = []error{fault.New(fault.CodeBadUserInput,
			"The row has %d cells, but the header has %d. Put a value that holds %q in quotes.", len(cells), width, r.header.separator)}
	} else if len(cells) == 1 {
		problems = []error{fault.New(fault.CodeBadUserInput,
			"The row has only one cell, %.60q. Separate its values with %q as the header does, or remove it.", cells[0], r.header.separator)}
	}

	w := r.workspaces[parsed.workspaceID]
	if w == nil {
		w = &Workspace{Import: workspace.Import{ID: parsed.workspaceID}}
		r.workspaces[w.ID] = w
	}
	if len(problems) == 0 {
		problems = r.contradictions(w, parsed)
	}
	for _, problem := range problems {
		r.file.problem(line, "%s", problem)
		w.hasBadLine = true
	}
	if len(problems) == 0 {
		r.add(w, line, parsed)
	}
}

// contradictions compares a row with those before it. An empty optional cell contradicts nothing.
func (r *reader) contradictions(w *Workspace, parsed row) (problems []error) {
	differs := func(column, value, earlier string, line int, subject string) {
		problems = append(problems, fault.BadInput(column, "%s is %q, but line %d has %q for the same %s.", column, value, line, earlier, subject))
	}
	if len(w.Lines) > 0 && parsed.workspaceName != w.Name {
		differs(workspaceNameColumn, parsed.workspaceName, w.Name, w.Lines[0], workspaceIDColumn)
	}
	if parsed.planID != nil && w.PlanID != nil && *parsed.planID != *w.PlanID {
		differs(planColumn, *parsed.planID, *w.PlanID, int(w.planLine), workspaceIDColumn)
	}
	member := parsed.member
	if i, listed := r.findMember(w, member.UserID); listed && w.Members[i].Role != member.Role {
		differs(roleColumn, string(member.Role), string(w.Members[i].Role), w.Lines[i], "workspace_id and user_id")
	}
	if known := r.profiles[member.UserID]; known != nil {
		if member.Email != nil && known.email != "" && input.AddressKey(*member.Email) != input.AddressKey(known.email) {
			differs(emailColumn, *member.Email, known.email, known.emailLine, userIDColumn)
		}
		if member.Name != nil && known.name != "" && *member.Name != known.name {
			differs(nameColumn, *member.Name, known.name, known.nameLine, userIDColumn)
		}
	}
	return problems
}

// add keeps copies of a row's values, since each would keep the text of its whole line in memory.
func (r *reader) add(w *Workspace, line int, parsed row) {
	if len(w.Lines) == 0 {
		w.Name = strings.Clone(parsed.workspaceName)
		r.file.Workspaces = append(r.file.Workspaces, w)
	}
	if w.PlanID == nil {
		w.PlanID, w.planLine = parsed.planID, int32(line) //nolint:gosec // MaxFileSize bounds it.
	}
	member := workspace.ImportedMember{UserID: strings.Clone(parsed.member.UserID), Role: unique.Make(parsed.member.Role).Value()}
	known := r.profiles[member.UserID]
	if known == nil {
		known = new(profile)
		r.profiles[member.UserID] = known
	}
	if email := parsed.member.Email; known.email == "" && email != nil {
		known.email, known.emailLine = strings.Clone(*email), line
	}
	if name := parsed.member.Name; known.name == "" && name != nil {
		known.name, known.nameLine = strings.Clone(*name), line
	}

	if i, listed := r.findMember(w, member.UserID); listed {
		r.file.note(line, "This repeats the membership on line %d, and counts once.", w.Lines[i])
		return
	}
	if len(w.Members) >= searchedMembers {
		r.members[memberKey{w, known}] = len(w.Members)
	}
	w.Members, w.Lines = append(w.Members, member), append(w.Lines, line)
}

// shareProfiles gives each of a user's memberships the whole profile, since whichever is imported first creates the user.
func (r *reader) shareProfiles() {
	for _, w := range r.file.Workspaces {
		for i := range w.Members {
			known := r.profiles[w.Members[i].UserID]
			if known.email != "" {
				w.Members[i].Email = &known.email
			}
			if known.name != "" {
				w.Members[i].Name = &known.name
			}
		}
	}
}

// noteBareIDs warns once of IDs that cannot be Auth0's. Another identity provider may issue them.
func (r *reader) noteBareIDs() {
	for _, w := range r.file.Workspaces {
		for i, member := range w.Members {
			if !strings.Contains(member.UserID, "|") {
				r.file.note(w.Lines[i], "user_id %q has no prefix such as auth0|. Check that the column holds the sub of each user's tokens.", member.UserID)
				return
			}
		}
	}
}
