package importer

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/google/uuid"
	"golang.org/x/text/unicode/norm"
)

// The columns.
const (
	workspaceIDColumn   = "workspace_id"
	workspaceNameColumn = "workspace_name"
	userIDColumn        = "user_id"
	roleColumn          = "role"
	emailColumn         = "email"
	nameColumn          = "name"
	planColumn          = "plan"
)

const (
	separators = ",;\t|"
	// maxLinesAboveHeader does not count blank lines.
	maxLinesAboveHeader = 100
)

var requiredColumns = []string{workspaceIDColumn, workspaceNameColumn, userIDColumn, roleColumn}

// columnsByKey has each column under the letters of its headings.
var columnsByKey = map[string]string{
	"workspaceid": workspaceIDColumn, "workspacename": workspaceNameColumn, "userid": userIDColumn, "role": roleColumn,
	"email": emailColumn, "emailaddress": emailColumn, "name": nameColumn, "plan": planColumn, "planid": planColumn,
}

// columnOf returns the column that a heading names, whatever its letter case, spaces and punctuation.
func columnOf(heading string) string {
	return columnsByKey[strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(heading))]
}

// header is the line that names the columns.
type header struct {
	line      int
	separator rune
	headings  []string       // without empty ones at the end
	positions map[string]int // of the known columns
}

// findHeader returns the first line that names every required column. It leaves the text below that unread.
func findHeader(text *lines) (found header, err error) {
	candidates := separators
	var nearest header
	var number, tried, dataLine int
	for line := range text.all() {
		number++
		if line = strings.TrimSuffix(line, "\n"); trim(strings.Trim(line, separators+` "`)) == "" {
			continue
		}
		if tried++; tried > maxLinesAboveHeader+1 {
			break
		}
		// Excel's way for a file to name its separator.
		if declared, ok := strings.CutPrefix(strings.ToLower(strings.Trim(line, `"`)), "sep="); ok && len(declared) == 1 {
			candidates = declared + separators
		}
		for _, separator := range candidates {
			cells := splitLine(line, separator)
			found = newHeader(number, separator, cells)
			switch {
			case len(found.missing()) == 0 && dataLine > 0:
				return found, fmt.Errorf("line %d looks like a member, but is above the header on line %d. Move the header to the top", dataLine, number)
			case len(found.missing()) == 0:
				return found, found.checkUnique()
			case len(found.positions) > len(nearest.positions):
				nearest = found
			case dataLine == 0 && looksLikeMember(cells):
				dataLine = number
			}
		}
	}
	return header{}, explainNoHeader(nearest, tried)
}

func explainNoHeader(nearest header, linesTried int) error {
	switch {
	case linesTried == 0:
		return errors.New("the file is empty")
	case len(nearest.positions) > 0:
		return fmt.Errorf("line %d looks like the header, but lacks %s. Its columns are %.60q",
			nearest.line, strings.Join(nearest.missing(), ", "), nearest.headings[:min(len(nearest.headings), 20)])
	default:
		return fmt.Errorf("the file has no header. One of its first %d lines must name the columns %s, with commas, semicolons, tabs or | between them",
			maxLinesAboveHeader, strings.Join(requiredColumns, ", "))
	}
}

// looksLikeMember keeps rows that were sorted above the header from passing as a title.
func looksLikeMember(cells []string) bool {
	return slices.ContainsFunc(cells, func(cell string) bool { return uuid.Validate(cell) == nil }) &&
		slices.ContainsFunc(cells, func(cell string) bool { return roleOf(cell).Valid() })
}

func newHeader(line int, separator rune, headings []string) header {
	h := header{line: line, separator: separator, headings: headings, positions: map[string]int{}}
	for i, heading := range headings {
		if column := columnOf(heading); column != "" {
			h.positions[column] = i
		}
	}
	return h
}

func (h header) missing() []string {
	return slices.DeleteFunc(slices.Clone(requiredColumns), func(column string) bool {
		_, present := h.positions[column]
		return present
	})
}

func (h header) checkUnique() error {
	for i, heading := range h.headings {
		if column := columnOf(heading); column != "" && h.positions[column] != i {
			return fmt.Errorf("line %d names the column %s twice, as columns %d and %d. Remove one", h.line, column, i+1, h.positions[column]+1)
		}
	}
	return nil
}

// ignored returns the headings that name no column of an import.
func (h header) ignored() []string {
	return slices.DeleteFunc(slices.Clone(h.headings), func(heading string) bool { return heading == "" || columnOf(heading) != "" })
}

func newCSVReader(text io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(text)
	reader.Comma, reader.FieldsPerRecord = separator, -1
	reader.TrimLeadingSpace = !unicode.IsSpace(separator) // It would swallow the tab of an empty cell.
	return reader
}

// splitLine reads one line by itself, taking a stray quote as text.
func splitLine(line string, separator rune) []string {
	reader := newCSVReader(strings.NewReader(line), separator)
	reader.LazyQuotes = true
	cells, _ := reader.Read() // With lazy quotes, only an empty line or an unusable separator fails.
	return tidy(cells)
}

// tidy trims each cell, and drops the empty ones at the end.
func tidy(cells []string) []string {
	width := 0
	for i := range cells {
		if cells[i] = trim(cells[i]); cells[i] != "" {
			width = i + 1
		}
	}
	return cells[:width]
}

// trim removes white space, and the invisible marks that come along when text is copied.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.Is(unicode.Bidi_Control, r) || r == '\ufeff' || r == '\u200b' || r == '\u2060'
	})
}
