package importer

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	utf32LE = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	utf32BE = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
)

// UTF-32's little-endian mark begins with UTF-16's, so it comes first.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", unicode.UTF8},
	{"\xff\xfe\x00\x00", utf32LE},
	{"\x00\x00\xfe\xff", utf32BE},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

// otherFormats are what people pass in place of a CSV file, by their first bytes.
var otherFormats = map[string]string{
	"PK\x03\x04":       "a workbook (.xlsx, .ods or .numbers) or a ZIP archive. Save the sheet as CSV UTF-8",
	"\xd0\xcf\x11\xe0": "an Excel workbook (.xls). Save the sheet as CSV UTF-8",
	"\x1f\x8b":         "compressed with gzip. Unpack it first",
}

// decode returns the file's lines as UTF-8. A byte-order mark overrides the named encoding, which may be empty.
// Bytes that the encoding lacks become U+FFFD, which the checks of each value refuse.
func decode(file content, encodingName string) (*lines, error) {
	start := file[0]
	for signature, format := range otherFormats {
		if bytes.HasPrefix(start, []byte(signature)) {
			return nil, fmt.Errorf("the file is not CSV, but %s", format)
		}
	}
	named, err := findEncoding(encodingName)
	if err != nil {
		return nil, err
	}
	chosen := cmp.Or(markedEncoding(start), wideEncoding(start), named)
	if chosen == nil {
		if !isUTF8(file) {
			return nil, explainUnknownEncoding(newLines(file.reader()))
		}
		return newLines(file.reader()), nil
	}
	if _, singleByte := chosen.(*charmap.Charmap); singleByte && isUTF8(file) && !isASCII(file) {
		return nil, fmt.Errorf("the file is UTF-8, which --encoding %s would garble. Leave that flag out", encodingName)
	}
	return newLines(chosen.NewDecoder().Reader(file.reader())), nil
}

func isUTF8(file content) bool {
	_, err := io.Copy(io.Discard, transform.NewReader(file.reader(), encoding.UTF8Validator))
	return err == nil
}

func isASCII(file content) bool {
	return !slices.ContainsFunc(file, func(piece []byte) bool {
		return slices.ContainsFunc(piece, func(b byte) bool { return b >= utf8.RuneSelf })
	})
}

func findEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	if found, err := htmlindex.Get(name); err == nil && found != encoding.Replacement {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(name); err == nil && found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("--encoding: %q is unknown. Use a name such as windows-1252, macintosh, cp850 or shift_jis", name)
}

func markedEncoding(start []byte) encoding.Encoding {
	for _, known := range byteOrderMarks {
		if bytes.HasPrefix(start, []byte(known.mark)) {
			return known.encoding
		}
	}
	return nil
}

// wideEncoding recognises UTF-16 and UTF-32 without a mark, by the zero bytes around the letters of a column's name.
func wideEncoding(start []byte) encoding.Encoding {
	start = bytes.Clone(start[:min(len(start), 1<<16)])
	for i, b := range start {
		if 'A' <= b && b <= 'Z' { // bytes.ToLower would move the offsets of what is not UTF-8.
			start[i] += 'a' - 'A'
		}
	}
	if at := bytes.Index(start, []byte("r\x00\x00\x00o\x00\x00\x00l\x00\x00\x00e")); at >= 0 {
		return map[int]encoding.Encoding{0: utf32LE, 3: utf32BE}[at%4]
	}
	if at := bytes.Index(start, []byte("r\x00o\x00l\x00e")); at >= 0 {
		return []encoding.Encoding{utf16LE, utf16BE}[at%2]
	}
	return nil
}

// explainUnknownEncoding does not guess, since the same byte is another letter in each code page.
func explainUnknownEncoding(text *lines) error {
	number := 0
	for line := range text.all() {
		number++
		if utf8.ValidString(line) {
			continue
		}
		guess, _ := charmap.Windows1252.NewDecoder().String(strings.TrimSpace(line))
		return fmt.Errorf("line %d is not UTF-8, and the file does not name its encoding. In windows-1252 it reads %.200q. "+
			"If that is right, add --encoding windows-1252. Otherwise name another encoding, or save the sheet as CSV UTF-8", number, guess)
	}
	return errors.New("the file is not UTF-8. Name its encoding with --encoding")
}
