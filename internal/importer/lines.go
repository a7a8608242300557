package importer

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
)

const pieceSize = 1 << 20

// content is a file's bytes, all of which are needed to tell its encoding. They are kept
// in pieces, so that the memory of those that have been parsed can go to the rows.
type content [][]byte

func readContent(source io.Reader) (c content, err error) {
	var piece bytes.Buffer
	for size := 0; ; {
		piece.Reset()
		n, err := io.CopyN(&piece, source, pieceSize)
		if size += int(n); size > MaxFileSize {
			return nil, fmt.Errorf("the file is larger than %d MiB. Split it", MaxFileSize>>20)
		}
		c = append(c, bytes.Clone(piece.Bytes()))
		if errors.Is(err, io.EOF) {
			return c, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// reader reads from the start. It lets go of each piece that it has read, which frees the piece unless c is used again.
func (c content) reader() io.Reader {
	pieces := make([]io.Reader, len(c))
	for i, piece := range c {
		pieces[i] = bytes.NewReader(piece)
	}
	return io.MultiReader(pieces...)
}

// lines reads text a line at a time, with \n for any line end.
type lines struct {
	scanner  *bufio.Scanner
	searched int // bytes of the next line in which there is no line end
	started  bool
	current  []byte // the last line that was begun
	unread   []byte // of that line
}

func newLines(text io.Reader) *lines {
	l := &lines{scanner: bufio.NewScanner(text)}
	l.scanner.Buffer(nil, math.MaxInt32) // MaxFileSize bounds a line.
	l.scanner.Split(l.scanLine)
	return l
}

// scanLine ends a line at \r\r\n, \r\n, \r or \n, and rewrites that end in place.
func (l *lines) scanLine(text []byte, atEOF bool) (advance int, line []byte, err error) {
	const longestEnd = len("\r\r\n")
	at := len(text)
	if found := bytes.IndexAny(text[l.searched:], "\r\n"); found >= 0 {
		at = l.searched + found
	}
	l.searched = 0
	switch {
	case !atEOF && len(text)-at < longestEnd, len(text) == 0:
		l.searched = at
		return 0, nil, nil
	case at == len(text):
		// Some programs end a file with Ctrl-Z, or pad it with NULs. An empty result is nil, which is no line.
		return len(text), bytes.TrimRight(text, "\x1a\x00"), nil
	case bytes.HasPrefix(text[at:], []byte("\r\r\n")):
		advance = at + longestEnd
	case bytes.HasPrefix(text[at:], []byte("\r\n")):
		advance = at + len("\r\n")
	default:
		advance = at + 1
	}
	text[at] = '\n'
	return advance, text[:at+1], nil
}

func (l *lines) next() bool {
	if !l.scanner.Scan() {
		return false
	}
	line := l.scanner.Bytes()
	if !l.started {
		line, l.started = bytes.TrimLeft(line, "\ufeff"), true
	}
	l.current = append(l.current[:0], line...) // The scanner may overwrite its own.
	return true
}

// all yields the lines that are left.
func (l *lines) all() iter.Seq[string] {
	return func(yield func(string) bool) {
		for l.next() {
			if !yield(string(l.current)) {
				return
			}
		}
	}
}

// Read never goes past the end of a line, so that current is the line that a csv.Reader has reached.
func (l *lines) Read(p []byte) (int, error) {
	for len(l.unread) == 0 {
		if !l.next() {
			return 0, io.EOF
		}
		l.unread = l.current
	}
	n := copy(p, l.unread)
	l.unread = l.unread[n:]
	return n, nil
}

// err reports why the lines ended early, if they did.
func (l *lines) err() error {
	if err := l.scanner.Err(); err != nil {
		return fmt.Errorf("decode the file: %w", err)
	}
	return nil
}
