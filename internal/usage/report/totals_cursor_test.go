package report

import (
	"math/big"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"workspaced/internal/fault"
	"workspaced/internal/usage"
)

func FuzzParseTotalCursor(f *testing.F) {
	byUser := order{groupBy: dimensionsOf([]Group{ByUser})}
	for _, cursor := range []totalCursor{
		{size: "1"},
		{"92233720368547758070", usage.Key{"auth0|é", `{"a",b}\`, uuid.Max.String()}},
		{"7", usage.Key{strings.Repeat("😀", 255), strings.Repeat("😀", 128), uuid.Max.String()}},
	} {
		parsed, err := parseTotalCursor(cursor.encode(byUser), byUser)
		require.NoError(f, err)
		require.Equal(f, cursor, parsed)
		f.Add(cursor.encode(byUser))
		f.Add(cursor.encode(byUser) + "\n")
		f.Add(cursor.encode(order{byEvents: true}))
	}
	for _, bad := range []totalCursor{{size: "NaN"}, {size: "-1"}, {"1", usage.Key{usage.User: "\xff"}}, {"1", usage.Key{usage.User: "\x00"}}} {
		f.Add(bad.encode(byUser))
	}
	f.Fuzz(func(t *testing.T, text string) {
		cursor, err := parseTotalCursor(text, byUser)
		if err != nil {
			require.True(t, fault.Is(err, fault.CodeBadUserInput))
			return
		}
		require.Equal(t, text, cursor.encode(byUser))
		// What it accepts, PostgreSQL must take too.
		size, ok := new(big.Int).SetString(cursor.size, 10)
		require.True(t, ok && size.Sign() > 0)
		require.True(t, utf8.ValidString(cursor.key[usage.User]) && utf8.ValidString(cursor.key[usage.EventType]))
		require.NotContains(t, cursor.key[usage.User]+cursor.key[usage.EventType], "\x00")
	})
}
