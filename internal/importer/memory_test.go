package importer_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"workspaced/internal/importer"
)

// It is not parallel, since it reads the heap of the whole process.
func TestRowKeepsOnlyItsValuesInMemory(t *testing.T) {
	const rows, maxBytesInRow = 20_000, 320 // 160 MB for the largest file
	plans := loadPlans(t)
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for _, teamSize := range []int{1, 5, rows} {
		var text strings.Builder
		text.WriteString(strings.TrimSpace(header) + ",notes\r\n")
		for n := range rows {
			fmt.Fprintf(&text, "%08x%s,Team %[1]d,auth0|%024[3]x,OWNER,user%[3]d@example.com,Zoë %[3]d,team,%[4]s\r\n", n/teamSize, id[8:], n, strings.Repeat("é", 100))
		}
		before := heap()
		file, err := importer.Read(iotest.HalfReader(strings.NewReader(text.String())), "", plans)
		require.NoError(t, err)
		assert.Less(t, (heap()-before)/rows, int64(maxBytesInRow), "teams of %d", teamSize)
		runtime.KeepAlive(&text)

		assert.Empty(t, file.Problems)
		require.Len(t, file.Workspaces, rows/teamSize)
		last := file.Workspaces[rows/teamSize-1]
		assert.Equal(t, rows+1, last.Lines[teamSize-1], "no line end is counted twice where the file is divided")
	}
}

func TestRepeatedMemberIsFoundAnywhereInALargeTeam(t *testing.T) {
	t.Parallel()
	var team strings.Builder
	for n := range 40 {
		fmt.Fprintf(&team, "%s,Café,auth0|%d,OWNER\n", id, n)
	}
	file, err := importer.Read(strings.NewReader(header+team.String()+team.String()+strings.ReplaceAll(team.String(), "OWNER", "ADMIN")), "", loadPlans(t))
	require.NoError(t, err)
	assert.Len(t, file.Workspaces[0].Members, 40)
	assert.Len(t, file.Notes, 40)
	assert.Len(t, file.Problems, 40)
}
