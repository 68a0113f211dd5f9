package fields

import (
	"net/netip"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/base/textfile"
	"github.com/perigee-hdl/perigee/model/block"
)

// Read returns the octets that a mapping of a layout's fields stands for. It gives up on
// a list that passes the packet limit, and leaves the exact check of that to its caller.
func Read(l block.Layout, n Node) ([]byte, error) {
	names := make([]string, len(l))
	for i := range l {
		names[i] = l[i].Name
	}
	var r reader
	m := r.mapping(n, names)
	for i := range l {
		f := &l[i]
		if optional(l, f) {
			r.field(f, m.optional(f.Name))
		} else {
			r.field(f, r.required(m, f.Name))
		}
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.out, nil
}

func (r *reader) field(f *block.Field, n Node) {
	if n == nil {
		r.put(0, f.Octets)
		return
	}
	switch f.Form {
	case block.FormNumber:
		r.put(r.number(n, f.Octets*octetBits), f.Octets)
	case block.FormBits:
		r.put(r.bits(f, n), f.Octets)
	case block.FormAddress:
		r.address(f, n)
	case block.FormValues:
		for value := range r.items(n, "a list of numbers") {
			r.word(value)
		}
	case block.FormSDNVs:
		for part := range r.oneOrMore(n) {
			r.out = append(r.out, r.hex(part)...)
		}
	case block.FormLTPDescriptors:
		for segment := range r.items(n, "a list of segments") {
			r.descriptor(segment)
		}
	default:
		r.octets(f, n)
	}
}

func (r *reader) word(n Node) { r.put(r.number(n, wordBits), wordLen) }

func (r *reader) bits(f *block.Field, n Node) (mask uint64) {
	for item := range r.oneOrMore(n) {
		mask |= r.bit(f, item)
	}
	return mask
}

// bit returns the mask that a name or a number stands for.
func (r *reader) bit(f *block.Field, n Node) uint64 {
	if !r.is(n, textfile.Scalar, "a name or a number") {
		return 0
	}
	if bit := slices.IndexFunc(f.Bits, func(name string) bool { return isName(n, name) }); bit >= 0 {
		return bitMask(f, bit)
	}
	s := strings.TrimSpace(n.Text())
	if s == "" || s[0] < '0' || s[0] > '9' {
		r.fail(n, "%s has no meaning here; use a list of %s, or numbers", text.Quote(s), strings.Join(f.Bits, ", "))
	}
	return r.number(n, f.Octets*octetBits)
}

func (r *reader) address(f *block.Field, n Node) {
	const ipv4Len = 4
	what := "an IPv6 address, such as 2001:db8::1"
	if f.Octets == ipv4Len {
		what = "an IPv4 address, such as 192.0.2.1"
	}
	if !r.is(n, textfile.Scalar, what) {
		return
	}
	address, err := netip.ParseAddr(strings.TrimSpace(n.Text()))
	if err != nil || address.BitLen() != f.Octets*octetBits || address.Zone() != "" {
		r.fail(n, "%s is not %s", text.Quote(n.Text()), what)
	}
	r.out = append(r.out, address.AsSlice()...)
}

func (r *reader) octets(f *block.Field, n Node) {
	b := r.hex(n)
	if f.Octets != 0 && len(b) != f.Octets {
		r.fail(n, "expected %d octets, found %d", f.Octets, len(b))
	}
	r.out = append(r.out, b...)
}
