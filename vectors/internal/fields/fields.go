// Package fields turns the named fields of a request or a response into its octets,
// and back. It knows only the catalogue's layouts and forms, so a new block needs
// nothing here. docs/vectors.md describes the spelling.
package fields

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
)

const (
	octetBits = 8
	wordLen   = 8 // of a value, and of each word of an LTP descriptor
	wordBits  = wordLen * octetBits
)

// The two names that mean the same in every layout.
const (
	presenceName = "present"
	paddingName  = "padding"
)

// Structured reports whether a layout is more than a lone run of octets, so that
// its fields tell a reader something that hex does not.
func Structured(l block.Layout) bool {
	if len(l) != 1 {
		return len(l) > 1
	}
	switch l[0].Form {
	case block.FormNumber, block.FormBits, block.FormAddress, block.FormValues, block.FormSDNVs, block.FormLTPDescriptors:
		return true
	}
	return false
}

// optional reports whether a field may be left out. It is then all zeros, or empty if
// its length varies.
func optional(l block.Layout, f *block.Field) bool {
	mayBeEmpty := f.Octets == 0 && (f.Form == block.FormOctets || f.Form == block.FormSNACKs)
	return mayBeEmpty || f.Name == paddingName || isRecord(l)
}

// isRecord reports whether a layout starts with bits that say what is present. What is
// absent from such a record is zero.
func isRecord(l block.Layout) bool {
	return l[0].Name == presenceName && l[0].Form == block.FormBits
}

// bitMask returns the mask of a field's named bit, counted from the top.
func bitMask(f *block.Field, bit int) uint64 { return 1 << (f.Octets*octetBits - 1 - bit) }

func allZero(b []byte) bool {
	return !slices.ContainsFunc(b, func(octet byte) bool { return octet != 0 })
}
