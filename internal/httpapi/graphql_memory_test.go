package httpapi

import (
	"bufio"
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// It is not parallel, since it reads the heap of the whole process.
func TestEstimateCoversWhatDecodedJSONTakes(t *testing.T) {
	list := func(times int, item string) string { return "[" + strings.Repeat(item+",", times) + "0]" }
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for name, text := range map[string]string{
		"events":         list(5000, `{"eventType":"execution","quantity":1000,"idempotencyKey":"a\"b"}`),
		"nested objects": list(700, strings.Repeat(`{"":`, 60)+"0"+strings.Repeat("}", 60)),
		"nested lists":   list(700, strings.Repeat("[", 60)+strings.Repeat("]", 60)),
		"short strings":  list(49_000, `"ab"`),
		"broken UTF-8":   list(1000, `"`+strings.Repeat("\xff", 900)+`"`),
	} {
		before := heap()
		value, err := decodeJSON("body", bytes.NewBufferString(text))
		require.NoError(t, err, name)
		taken := heap() - before
		runtime.KeepAlive(value)
		assert.LessOrEqual(t, taken, decodedBytes([]byte(text)), name)
	}
	assert.Less(t, decodedBytes([]byte(`{"query":"`+strings.Repeat("{,", 100)+`"}`)), int64(2000), "brackets in a string are text")
}

type brokenConnection struct{ http.ResponseWriter }

func (brokenConnection) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestAnswerIsNotWrittenOnOnceItsClientHasGone(t *testing.T) {
	t.Parallel()
	in := &admission{w: brokenConnection{httptest.NewRecorder()}, r: httptest.NewRequest(http.MethodGet, "/graphql", nil)}
	written := 0
	in.stream(http.StatusOK, func(body *bufio.Writer) {
		for ; written < 100*answerBufferBytes; written++ {
			_ = body.WriteByte(' ')
		}
	})
	assert.Equal(t, answerBufferBytes, written)
}
