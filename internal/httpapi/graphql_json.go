package httpapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"workspaced/graph/limits"
	"workspaced/internal/fault"
)

// The objects of a batch share a few names, which are worth allocating only once.
const maxSharedNames = 32

var (
	errDeepJSON = limits.Exceeded("The request's JSON is nested more than %d deep. Flatten it.", limits.MaxNesting)
	errWideJSON = limits.Exceeded("The request's JSON has more than %d values. Split the request.", limits.MaxJSONValues)
)

// decodedBytes is the most memory that JSON takes once it is decoded, and its objects have become rows to store.
// That is known before any of it is allocated, and may be a hundred times the text.
func decodedBytes(text []byte) int64 {
	const objectBytes, valueBytes = 800, 80
	var objects, values int64
	for at, inString := 0, false; at < len(text); at++ {
		switch c := text[at]; {
		case c == '"':
			inString = !inString
		case c == '\\':
			at++
		case inString:
		case c == '{':
			objects++
		case c == ',' || c == '[':
			values++
		}
	}
	stringBytes := int64(len(text)) // and an eighth, by which the allocator may round up
	if !utf8.Valid(text) {
		stringBytes *= int64(utf8.RuneLen(utf8.RuneError))
	}
	return stringBytes*9/8 + min(objects, limits.MaxJSONValues)*objectBytes + min(values, limits.MaxJSONValues)*valueBytes
}

// decodeJSON reads one value, within the limits, and keeps nothing of the buffer. A whole number that fits becomes an int64,
// and any other a json.Number. Broken UTF-8 becomes U+FFFD, so that the field which holds it can be refused by name.
func decodeJSON(field string, text *bytes.Buffer) (any, error) {
	d := jsonDecoder{
		Decoder: jsontext.NewDecoder(text, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)),
		names:   map[string]string{},
	}
	value, err := d.value()
	if fault.Is(err, fault.CodeQueryTooComplex) {
		return nil, err
	}
	offset := d.InputOffset()
	if err == nil {
		if _, err = d.ReadToken(); errors.Is(err, io.EOF) {
			return value, nil
		}
	}
	return nil, fault.BadInput(field, "%s must be valid JSON, but goes wrong after byte %d.", field, offset)
}

type jsonDecoder struct {
	*jsontext.Decoder
	values int
	names  map[string]string // by their quoted form
}

func (d *jsonDecoder) value() (any, error) {
	token, err := d.ReadToken()
	switch d.values++; {
	case err != nil:
		return nil, err
	case d.values > limits.MaxJSONValues:
		return nil, errWideJSON
	case d.StackDepth() > limits.MaxNesting:
		return nil, errDeepJSON
	}
	switch token.Kind() {
	case jsontext.KindBeginObject:
		return d.object()
	case jsontext.KindBeginArray:
		return d.array()
	case jsontext.KindString:
		return token.String(), nil
	case jsontext.KindNumber:
		return number(token.String()), nil
	case jsontext.KindTrue, jsontext.KindFalse:
		return token.Bool(), nil
	default:
		return nil, nil
	}
}

// number also takes a whole number that is written as a float, such as 1000.0 or 1e3, as some languages send every number.
// It works on the digits, since a float64 would round a large or nearly whole one.
func number(text string) any {
	if integer, err := strconv.ParseInt(text, 10, 64); err == nil {
		return integer
	}
	mantissa, exponentText, hasExponent := strings.Cut(strings.ToLower(text), "e")
	exponent, err := strconv.ParseInt(exponentText, 10, 32)
	if hasExponent && err != nil {
		return json.Number(text)
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	digits := strings.TrimRight(whole+fraction, "0")
	if digits == "" || digits == "-" {
		return int64(0)
	}
	const maxInt64Digits = 19
	if zeros := int64(len(whole)-len(digits)) + exponent; zeros >= 0 && zeros < maxInt64Digits {
		if integer, err := strconv.ParseInt(digits+strings.Repeat("0", int(zeros)), 10, 64); err == nil {
			return integer
		}
	}
	return json.Number(text)
}

func (d *jsonDecoder) object() (map[string]any, error) {
	object := map[string]any{}
	for d.PeekKind() != jsontext.KindEndObject {
		name, err := d.name()
		if err != nil {
			return nil, err
		}
		if object[name], err = d.value(); err != nil {
			return nil, err
		}
	}
	_, err := d.ReadToken()
	return object, err
}

func (d *jsonDecoder) name() (string, error) {
	quoted, err := d.ReadValue()
	if err != nil {
		return "", err
	}
	name, shared := d.names[string(quoted)]
	if !shared {
		unquoted, _ := jsontext.AppendUnquote(nil, quoted) // It only reports the broken UTF-8 that it has replaced.
		if name = string(unquoted); len(d.names) < maxSharedNames {
			d.names[string(quoted)] = name
		}
	}
	return name, nil
}

func (d *jsonDecoder) array() ([]any, error) {
	items := []any{}
	for d.PeekKind() != jsontext.KindEndArray {
		item, err := d.value()
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	_, err := d.ReadToken()
	return items, err
}
