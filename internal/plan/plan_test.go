package plan_test

import (
	"bytes"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"workspaced/internal/plan"
)

const sample = `default: free
plans:
  - id: free
    name: Free
    seats: 5
    limits:            # in a billing period
      execution: 1000
  - id: team
    name: Équipe
    stripe_price: price_123
    limits:
      execution: 50000
      export: 0
`

var samplePlans = []*plan.Plan{
	{ID: "free", Name: "Free", IsDefault: true, Seats: new(5), Limits: []plan.Limit{{EventType: "execution", Limit: 1000}}},
	{ID: "team", Name: "Équipe", StripePrices: []string{"price_123"}, Limits: []plan.Limit{{EventType: "execution", Limit: 50000}, {EventType: "export"}}},
}

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plans.yaml")
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func load(t *testing.T, content string) (*plan.Catalog, error) {
	t.Helper()
	return plan.Load(write(t, content), slog.New(slog.DiscardHandler))
}

func edited(old, replacement string) string { return strings.Replace(sample, old, replacement, 1) }

func crlf(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") }

func utf16(t *testing.T, text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	t.Helper()
	encoded, err := unicode.UTF16(order, mark).NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}

func TestFileReadsAlikeHoweverItIsSaved(t *testing.T) {
	t.Parallel()
	for name, content := range map[string]string{
		"plain":                  sample,
		"byte-order mark":        "\uFEFF" + sample,
		"CRLF":                   crlf(sample),
		"CR":                     strings.ReplaceAll(sample, "\n", "\r"),
		"UTF-16 LE with CRLF":    utf16(t, crlf(sample), unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE":              utf16(t, sample, unicode.BigEndian, unicode.UseBOM),
		"UTF-16 LE, unmarked":    utf16(t, sample, unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16 BE, unmarked":    utf16(t, sample, unicode.BigEndian, unicode.IgnoreBOM),
		"no last line end":       strings.TrimSpace(sample),
		"document markers":       "---\n" + sample + "---\n",
		"quoted number":          edited("seats: 5", `seats: "5"`),
		"grouped digits":         edited("50000", "50_000"),
		"null for no limit":      edited("name: Équipe", "name: Équipe\n    seats: null"),
		"default after the list": edited("default: free\n", "") + "default: free\n",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			catalog, err := load(t, content)
			require.NoError(t, err)
			assert.Equal(t, samplePlans, catalog.All())
			assert.Equal(t, "free", catalog.Default().ID)
		})
	}
}

func TestPlansCanShareLimitsThroughAnchors(t *testing.T) {
	t.Parallel()
	catalog, err := load(t, `default: a
plans:
  - {id: a, name: A, limits: &base {execution: 1, export: 2}}
  - {id: b, name: B, limits: *base}
  - {id: c, name: C, limits: {<<: *base, execution: 3}}
`)
	require.NoError(t, err)
	assert.Equal(t, []plan.Limit{{EventType: "execution", Limit: 1}, {EventType: "export", Limit: 2}}, catalog.Find("b").Limits)
	assert.Equal(t, []plan.Limit{{EventType: "execution", Limit: 3}, {EventType: "export", Limit: 2}}, catalog.Find("c").Limits)
}

func TestMistakeNamesItsLine(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ content, want string }{
		"empty":               {"# nothing\n", "line 1: the file is empty"},
		"not a mapping":       {"- free\n", "line 1: the file must consist of"},
		"tab":                 {edited("    seats", "\tseats"), "line 5: not valid YAML"},
		"invisible cause":     {edited("default: ", "default:\u00a0"), `near "default:\u00a0free\nplans:"`},
		"indentation":         {edited("    stripe_price", "   stripe_price"), "line 10: not valid YAML"},
		"first line's syntax": {edited("default: free", "default: free: x"), "line 1: not valid YAML"},
		"open quote":          {edited("name: Free", `name: "Free`), "starts on line 4"},
		"unknown alias":       {edited("seats: 5", "seats: *few"), "line 5: not valid YAML"},
		"merges itself":       {edited("limits:  ", "limits: &l\n      <<: *l"), "line 6: what << merges"},
		"second document":     {sample + "---\ndefault: team\n", "line 14: a second YAML document"},
		"unknown top key":     {sample + "currency: eur\n", `line 14: unknown key "currency"`},
		"unknown plan key":    {edited("seats:", "seat:"), `line 5: unknown key "seat"`},
		"limit not indented":  {edited("      execution: 1000", "    execution: 1000"), `line 7: unknown key "execution"`},
		"no space":            {edited("execution: 1000", "execution:1000"), "line 7: limits must consist of"},
		"key twice":           {edited("seats: 5", "seats: 5\n    seats: 6"), `line 6: "seats" is given twice, first on line 5`},
		"event type twice":    {edited("export", "execution"), `line 13: "execution" is given twice`},
		"id twice":            {edited("id: team", "id: free"), `line 8: another plan already has the id "free"`},
		"price twice":         {edited("seats: 5", "stripe_price: price_123"), `line 10: the plan "free" already has the price`},
		"product for a price": {edited("price_123", "prod_123"), "line 10: stripe_price must be the ID of a price"},
		"amount for a price":  {edited("price_123", "$9.99"), "line 10: stripe_price must be the ID of a price"},
		"no default":          {edited("default: free\n", ""), "line 1: the key default is missing"},
		"unknown default":     {edited("default: free", "default: Free"), `line 1: default is "Free", but no plan`},
		"no plans":            {"default: free\nplans: []\n", "line 2: plans must be a list"},
		"no id":               {edited("id: team\n    ", ""), "line 8: this plan has no id"},
		"no name":             {edited("    name: Free\n", ""), "line 3: this plan has no name"},
		"blank name":          {edited("name: Free", `name: " "`), "line 4: name must not be blank"},
		"no seats":            {edited("seats: 5", "seats: 0"), "line 5: seats must be a whole number from 1"},
		"unfinished seats":    {edited("seats: 5", "seats:"), "line 5: seats must be a whole number"},
		"too many seats":      {edited("seats: 5", "seats: 2147483648"), "line 5: seats must be a whole number"},
		"negative":            {edited("1000", "-1"), `line 7: the limit of execution must be a whole number`},
		"comma":               {edited("1000", "1,000"), `line 7: the limit of execution must be a whole number`},
		"point":               {edited("1000", "1.000"), `line 7: the limit of execution must be a whole number`},
		"octal":               {edited("1000", "010"), `line 7: the limit of execution must be a whole number`},
		"overflow":            {edited("1000", "9223372036854775808"), `line 7: the limit of execution must be a whole number`},
		"curly quotes":        {edited("export", "“export”"), "line 13: an event type starts or ends with"},
		"no-break space":      {edited("export", "\u00a0export"), "line 13: an event type starts or ends with"},
		"Windows-1252":        {edited("É", "\xc9"), "line 9: the text is neither UTF-8 nor UTF-16"},
		"control character":   {sample + "\x1a", "line 14: remove the control character U+001A"},
		"in UTF-16 with CRLF": {utf16(t, crlf(edited("50000", "many")), unicode.LittleEndian, unicode.UseBOM), "line 12: the limit of execution"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, err := load(t, c.content)
			require.ErrorContains(t, err, c.want)
			assert.Regexp(t, `^PLANS_FILE: .*plans\.yaml: line \d+: `, err.Error())
		})
	}
}

func TestMissingFileIsNamed(t *testing.T) {
	t.Parallel()
	_, err := plan.Load(filepath.Join(t.TempDir(), "absent.yaml"), slog.New(slog.DiscardHandler))
	require.ErrorIs(t, err, os.ErrNotExist)
	assert.Regexp(t, `^PLANS_FILE: .*absent\.yaml`, err.Error())
}

func TestWithoutFileOnePlanLimitsNothing(t *testing.T) {
	t.Parallel()
	catalog, err := plan.Load("", slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	assert.Equal(t, []*plan.Plan{{ID: "unlimited", Name: "Unlimited", IsDefault: true, Limits: []plan.Limit{}}}, catalog.All())
	assert.Same(t, catalog.All()[0], catalog.Of(nil))
}

func TestPlanThatLeftTheFileIsTheDefaultAndWarnsOnce(t *testing.T) {
	t.Parallel()
	var log bytes.Buffer
	catalog, err := plan.Load(write(t, sample), slog.New(slog.NewTextHandler(&log, nil)))
	require.NoError(t, err)

	assert.Equal(t, "team", catalog.Of(new("team")).ID)
	assert.Equal(t, "free", catalog.Of(nil).ID)
	assert.Empty(t, log.String())
	for range 3 {
		assert.Equal(t, "free", catalog.Of(new("legacy")).ID)
	}
	assert.Equal(t, 1, strings.Count(log.String(), "level=WARN"))
	assert.Contains(t, log.String(), "plan=legacy")
}
