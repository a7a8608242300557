package graph

import (
	"bytes"
	"io"

	"github.com/99designs/gqlgen/graphql"
)

// data is an answer's fields, resolved but not yet written. gqlgen would write them all into one buffer, and with aliases
// that text can be a thousand times the size of the rows. So it gets to write only what stands around the root fields.
type data struct {
	frame []byte // such as {"viewer":,"plans":}
	roots []root
}

// root is a root field's value, and its place in the frame.
type root struct {
	offset int
	value  graphql.Marshaler
}

// postpone returns what gqlgen writes in place of a root field's value.
func (d *data) postpone(value graphql.Marshaler) graphql.Marshaler {
	return graphql.WriterFunc(func(frame io.Writer) {
		d.roots = append(d.roots, root{frame.(*bytes.Buffer).Len(), value})
	})
}

// MarshalGQL ignores errors, as gqlgen does.
func (d *data) MarshalGQL(w io.Writer) {
	written := 0
	for _, root := range d.roots {
		_, _ = w.Write(d.frame[written:root.offset])
		root.value.MarshalGQL(w)
		written = root.offset
	}
	_, _ = w.Write(d.frame[written:])
}
