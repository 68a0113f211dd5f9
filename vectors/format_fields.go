package vectors

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors/internal/fields"
)

// octetKeys are the keys whose values may be hex or named fields.
var octetKeys = [...]int{keyRequest, keyResponse}

func holdsOctets(key int) bool { return key == keyRequest || key == keyResponse }

// octetsOf returns v's request or response, and the layout that an operation gives it.
func (v *Vector) octetsOf(op block.Op, key int) (*[]byte, block.Layout) {
	if key == keyRequest {
		return &v.Request.Data, op.Request
	}
	return &v.Response, op.Response
}

// readFields sets the request or the response from a mapping, once v's other keys are set.
func (v *Vector) readFields(b *block.Block, key int, mapping fields.Node) (err error) {
	op, known := b.Op(v.Request.Op)
	if !known {
		return mapping.Errorf("%s has no operation %d, so there are no fields to name; give hex", b.Name, v.Request.Op)
	}
	octets, layout := v.octetsOf(op, key)
	if len(layout) == 0 {
		return mapping.Errorf("the %s of %s has no fields; leave it out, or give hex", vectorKeys[key], op.Name)
	}
	*octets, err = fields.Read(layout, mapping)
	if err != nil && len(b.Ops) > 1 { // the mistake may be a forgotten op
		return fmt.Errorf("%w (the operation is %s)", err, op.Name)
	}
	if err != nil {
		return err
	}
	if _, err := v.checkOctets(); err != nil {
		return mapping.Errorf("%w", err)
	}
	return nil
}

// An appender appends one of a vector's values.
type appender func(v *Vector, dst []byte, b *block.Block, key int) []byte

// withFields returns an appender that gives named fields where they show the octets
// exactly. People get hex for a lone run of octets, to which a name adds nothing.
func withFields(style fields.Style) appender {
	return func(v *Vector, dst []byte, b *block.Block, key int) []byte {
		noResponse := key == keyResponse && v.Status.IsError()
		if !holdsOctets(key) || noResponse {
			return v.appendValue(dst, b, key)
		}
		op, _ := b.Op(v.Request.Op) // an unknown operation has no fields
		octets, layout := v.octetsOf(op, key)
		if style == fields.ForScripts || fields.Structured(layout) {
			if named, exact := fields.Append(dst, layout, *octets, style); exact {
				return named
			}
		}
		return v.appendValue(dst, b, key)
	}
}
