package report

import (
	"cmp"
	"encoding/base64"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"

	"workspaced/internal/fault"
	"workspaced/internal/usage"
)

const maxTotalCursorLength = 4096

var groupSize = regexp.MustCompile(`^[1-9]\d{0,39}$`)

// totalCursor is a group's place in a ranking.
type totalCursor struct {
	size string // in digits, since a quantity may be beyond an int64
	key  usage.Key
}

// compare puts the largest first.
func (c totalCursor) compare(other totalCursor) int {
	return cmp.Or(cmp.Compare(len(other.size), len(c.size)), cmp.Compare(other.size, c.size), c.key.Compare(other.key))
}

// encode names the order too, since a place in one ranking means nothing in another. No stored text holds a NUL.
func (c totalCursor) encode(o order) string {
	flags := 'A' + byte(o.groupBy)
	if o.byEvents {
		flags += 1 << usage.DimensionCount
	}
	parts := []string{string(flags), c.size}
	for d := range usage.DimensionCount {
		parts = append(parts, c.key.Stored(d))
	}
	return base64.RawURLEncoding.EncodeToString([]byte(strings.Join(parts, "\x00")))
}

// parseTotalCursor reads what encode wrote for this order, and nothing else.
func parseTotalCursor(text string, o order) (totalCursor, error) {
	refusal := fault.BadInput("after", "after must be a cursor from an earlier page with the same groupBy and orderBy, unchanged.")
	if len(text) > maxTotalCursorLength {
		return totalCursor{}, refusal
	}
	raw, err := base64.RawURLEncoding.DecodeString(text)
	parts := strings.Split(string(raw), "\x00")
	if err != nil || !utf8.Valid(raw) || len(parts) != 2+int(usage.DimensionCount) || !groupSize.MatchString(parts[1]) {
		return totalCursor{}, refusal
	}
	cursor := totalCursor{parts[1], usage.Key(parts[2:])}
	tokenID, err := uuid.Parse(cursor.key[usage.AccessToken])
	cursor.key[usage.AccessToken] = tokenID.String()
	if tokenID == uuid.Nil {
		cursor.key[usage.AccessToken] = ""
	}
	if err != nil || cursor.encode(o) != text {
		return totalCursor{}, refusal
	}
	return cursor, nil
}
