package fields

import (
	"net/netip"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
)

// Append appends the mapping that Read turns into data. If there is none, it returns dst
// as it was, and false.
func Append(dst []byte, l block.Layout, data []byte, style Style) ([]byte, bool) {
	if len(l) == 0 || !l.Fits(len(data)) {
		return dst, false
	}
	w := writer{out: dst, style: style}
	w.open('{')
	for i := range l {
		f := &l[i]
		octets := l.Field(data, f.Name)
		// The first field is always shown, so that a mapping is never empty.
		holdsDefault := i > 0 && optional(l, f) && len(octets) == f.Octets && allZero(octets)
		if !w.shows(holdsDefault) {
			continue
		}
		w.key(f.Name)
		if !w.field(f, octets) {
			return dst, false
		}
	}
	w.close('}')
	return w.out, true
}

// field reports whether it could show the octets exactly.
func (w *writer) field(f *block.Field, octets []byte) bool {
	switch f.Form {
	case block.FormNumber:
		w.number(bigEndian(octets))
	case block.FormBits:
		w.bits(f, bigEndian(octets))
	case block.FormAddress:
		address, ok := netip.AddrFromSlice(octets)
		w.text(address.String())
		return ok
	case block.FormValues:
		w.values(octets)
	case block.FormSDNVs:
		w.sdnvs(octets)
	case block.FormLTPDescriptors:
		return w.descriptors(octets)
	default:
		w.hex(octets)
	}
	return true
}

// bits lists those that have names, and then any others as one number.
func (w *writer) bits(f *block.Field, set uint64) {
	w.open('[')
	for bit, name := range f.Bits {
		if mask := bitMask(f, bit); set&mask != 0 {
			w.text(name)
			set &^= mask
		}
	}
	if set != 0 {
		w.number(set)
	}
	w.close(']')
}

func (w *writer) values(octets []byte) {
	w.open('[')
	for word := range slices.Chunk(octets, wordLen) {
		w.number(bigEndian(word))
	}
	w.close(']')
}

// sdnvs lists each SDNV, valid or not. The last may lack its end.
func (w *writer) sdnvs(octets []byte) {
	const more = 0x80 // set in every octet of an SDNV but its last
	w.open('[')
	start := 0
	for i, octet := range octets {
		if octet&more == 0 || i == len(octets)-1 {
			w.hex(octets[start : i+1])
			start = i + 1
		}
	}
	w.close(']')
}

func bigEndian(octets []byte) (v uint64) {
	for _, octet := range octets {
		v = v<<octetBits | uint64(octet)
	}
	return v
}
