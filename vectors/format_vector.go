package vectors

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// The keys of a vector, in the order that they are read and written. Flags
// follows op and response follows status, on which their meanings depend.
const (
	keyName = iota
	keyCovers
	keyReset
	keyOp
	keyFlags
	keyArgument
	keyRequest
	keyStatus
	keyResponse
	keyCount
)

var vectorKeys = [keyCount]string{"name", "covers", "reset", "op", "flags", "argument", "request", "status", "response"}

// spelling is a vector's values as text, from either encoding. Empty text is the
// key's default, and a list of flags is joined with commas.
type spelling [keyCount]string

// vector returns the vector at a place in its suite, counted from 1, or the key
// that is wrong and why.
func (s *spelling) vector(b *block.Block, place int) (v Vector, key int, err error) {
	for key, value := range s {
		if key > keyCovers {
			value = strings.TrimSpace(value)
		}
		if value == "" {
			continue
		}
		if err := v.set(b, key, value); err != nil {
			return Vector{}, key, err
		}
	}
	if v.Name == "" {
		v.Name = "vector " + strconv.Itoa(place)
	}
	key, err = v.checkOctets()
	return v, key, err
}

func (v *Vector) set(b *block.Block, key int, value string) (err error) {
	var n uint64
	switch key {
	case keyName:
		v.Name = strings.Clone(value) // not to keep the whole line alive
	case keyCovers:
		v.Covers = strings.Clone(value)
	case keyReset:
		v.Reset, err = text.Bool(value)
	case keyOp:
		v.Request.Op, err = codeOf(value, b.Ops, func(op block.Op) (string, uint8) { return op.Name, op.Code })
	case keyFlags:
		op, _ := b.Op(v.Request.Op) // an unknown operation has no flags by name
		for name := range strings.FieldsFuncSeq(value, func(c rune) bool { return c == ',' || unicode.IsSpace(c) }) {
			mask, err := codeOf(name, op.Flags, func(f block.Flag) (string, uint8) { return f.Name, f.Mask })
			if err != nil {
				return err
			}
			v.Request.Flags |= mask
		}
	case keyArgument:
		n, err = text.Uint(value, 16)
		v.Request.Arg = uint16(n)
	case keyRequest:
		v.Request.Data, err = text.Hex(value)
	case keyStatus:
		var code uint8
		code, err = codeOf(value, namedStatuses, func(s status.Status) (string, uint8) { return s.String(), uint8(s) })
		v.Status = status.Status(code)
	case keyResponse:
		v.Response, err = text.Hex(value)
	}
	return err
}

var (
	namedStatuses = status.All()
	errNoKeys     = errors.New("a vector with no keys")
)

// codeOf reads an octet that is given as a number or as the name of a choice.
func codeOf[T any](s string, choices []T, describe func(T) (string, uint8)) (uint8, error) {
	if '0' <= s[0] && s[0] <= '9' {
		n, err := text.Uint(s, 8)
		return uint8(n), err
	}
	for _, c := range choices {
		if name, code := describe(c); strings.EqualFold(name, s) {
			return code, nil
		}
	}
	var allowed strings.Builder
	for _, c := range choices {
		name, _ := describe(c)
		allowed.WriteString(name + ", ")
	}
	if len(choices) > 0 {
		allowed.WriteString("or ")
	}
	return 0, fmt.Errorf("%s has no meaning here; use %sa number", text.Quote(s), &allowed)
}

// checkOctets returns the key whose octets no block could take or give.
func (v *Vector) checkOctets() (key int, err error) {
	const tooLong = "%d octets is more than the limit of %d"
	switch {
	case len(v.Request.Data) > ip.MaxPacket:
		return keyRequest, fmt.Errorf(tooLong, len(v.Request.Data), ip.MaxPacket)
	case len(v.Response) > ip.MaxPacket:
		return keyResponse, fmt.Errorf(tooLong, len(v.Response), ip.MaxPacket)
	case v.Status.IsError() && len(v.Response) > 0:
		return keyResponse, fmt.Errorf("must be empty, since %s is an error", v.Status.String())
	}
	return 0, nil
}

// eachWritable calls write for every vector, and refuses one that Open would.
func eachWritable(s Suite, write func(*Vector) error) error {
	if s.Vectors == nil {
		return nil
	}
	for v, err := range s.Vectors {
		if err != nil {
			return err
		}
		if key, err := v.checkOctets(); err != nil {
			return fmt.Errorf("vector %s: %s: %w", text.Quote(v.Name), vectorKeys[key], err)
		}
		if err := write(&v); err != nil {
			return err
		}
	}
	return nil
}

// appendValue appends one of v's values in a form that is both JSON and YAML.
func (v *Vector) appendValue(dst []byte, b *block.Block, key int) []byte {
	switch key {
	case keyName:
		return appendQuoted(dst, v.Name)
	case keyCovers:
		return appendQuoted(dst, v.Covers)
	case keyReset:
		return strconv.AppendBool(dst, v.Reset)
	case keyOp:
		if op, ok := b.Op(v.Request.Op); ok {
			return appendQuoted(dst, op.Name)
		}
		return strconv.AppendUint(dst, uint64(v.Request.Op), 10)
	case keyFlags:
		return appendFlags(dst, b, v.Request)
	case keyArgument:
		return strconv.AppendUint(dst, uint64(v.Request.Arg), 10)
	case keyRequest:
		return append(hex.AppendEncode(append(dst, '"'), v.Request.Data), '"')
	case keyStatus:
		if slices.Contains(namedStatuses, v.Status) {
			return appendQuoted(dst, v.Status.String())
		}
		return strconv.AppendUint(dst, uint64(v.Status), 10)
	}
	return append(hex.AppendEncode(append(dst, '"'), v.Response), '"')
}

// appendFlags lists the flags that have names, and then any others as one number.
func appendFlags(dst []byte, b *block.Block, r block.Request) []byte {
	dst = append(dst, '[')
	op, _ := b.Op(r.Op)
	for _, f := range op.Flags {
		if r.Flags&f.Mask != 0 {
			dst = appendQuoted(dst, f.Name)
			r.Flags &^= f.Mask
			if r.Flags != 0 {
				dst = append(dst, ',')
			}
		}
	}
	if r.Flags != 0 {
		dst = strconv.AppendUint(dst, uint64(r.Flags), 10)
	}
	return append(dst, ']')
}

// appendQuoted uses only the escapes that JSON and YAML share. It escapes by fixed
// ranges, so that the output does not depend on Go's Unicode tables.
func appendQuoted(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for _, c := range s {
		switch {
		case len(dst) > textfile.MaxYAML: // too long for either encoding, which its writer will say
			return dst
		case c == '"' || c == '\\':
			dst = append(dst, '\\', byte(c))
		case c < ' ', 0x7f <= c && c <= 0x9f, c == 0x2028, c == 0x2029, c == 0xfeff, c == 0xfffe, c == 0xffff:
			dst = fmt.Appendf(dst, `\u%04x`, c)
		default:
			dst = utf8.AppendRune(dst, c)
		}
	}
	return append(dst, '"')
}
