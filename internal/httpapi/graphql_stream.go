package httpapi

import (
	"bufio"
	"strconv"
	"sync"

	"github.com/klauspost/compress/gzip"

	"workspaced/internal/budget"
)

const (
	// answerBufferBytes is all of an answer's text that is in memory at once. A longer one goes out in chunks.
	answerBufferBytes  = 64 << 10
	minCompressedBytes = 1024 // Less than this fits one packet as it is.
	compressorBytes    = 512 << 10
)

var (
	answerBuffers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, answerBufferBytes) }}
	compressors   = sync.Pool{New: func() any {
		compressor, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed) // The level is valid.
		return compressor
	}}
)

// answerStream sends an answer's header along with its first piece, when it is known whether more will follow.
type answerStream struct {
	*admission
	status     int
	whole      bool // whether the next piece is the last
	started    bool
	compressor *gzip.Writer
}

// clientGone unwinds gqlgen's marshalers, which ignore errors and would write all the rest.
type clientGone struct{}

// stream sends what write writes, and stops it once the client has gone.
func (in *admission) stream(status int, write func(*bufio.Writer)) {
	s := &answerStream{admission: in, status: status}
	buffer := answerBuffers.Get().(*bufio.Writer)
	buffer.Reset(s)
	defer func() {
		buffer.Reset(nil)
		answerBuffers.Put(buffer)
		if cause := recover(); cause != nil && cause != (clientGone{}) {
			panic(cause)
		}
	}()
	write(buffer)
	s.whole = true
	_ = buffer.Flush() // Write returns no error.
	if s.compressor != nil {
		_ = s.compressor.Close() // It fails only when the client has gone.
		compressors.Put(s.compressor)
	}
}

func (s *answerStream) Write(piece []byte) (n int, err error) {
	if !s.started {
		s.start(len(piece))
	}
	if s.compressor != nil {
		n, err = s.compressor.Write(piece)
	} else {
		n, err = s.w.Write(piece)
	}
	if err != nil {
		panic(clientGone{})
	}
	return n, nil
}

func (s *answerStream) start(size int) {
	s.started = true
	header := s.w.Header()
	if size >= minCompressedBytes && quality(s.r.Header["Accept-Encoding"], "gzip") > 0 && s.TryReserve(budget.Compressors, compressorBytes) {
		header.Set("Content-Encoding", "gzip")
		s.compressor = compressors.Get().(*gzip.Writer)
		s.compressor.Reset(s.w)
	} else if s.whole {
		header.Set("Content-Length", strconv.Itoa(size))
	}
	s.w.WriteHeader(s.status)
}
