package generate

import (
	"bytes"
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
)

// optionType is the kind and length of a TCP option.
type optionType struct{ kind, length int }

var (
	timestamps = optionType{scps.KindTimestamps, scps.TimestampsLen}
	shortSNACK = optionType{scps.KindSNACK, scps.ShortSNACKLen}
	boundary   = optionType{scps.KindRecordBoundary, scps.RecordBoundaryLen}
	// taken are the options that have a place of their own in a compressed header.
	taken  = []optionType{timestamps, shortSNACK, boundary}
	signed = []optionType{{scps.KindMD5, 18}, {scps.KindAO, 4}}
)

// decoys are octets that would mean something to a parser that lost its place.
var decoys = []byte{
	scps.KindEOL, scps.KindNOP, scps.KindTimestamps, scps.KindMD5, scps.KindSNACK, scps.KindRecordBoundary, scps.KindAO,
	scps.TimestampsLen, scps.ShortSNACKLen, scps.RecordBoundaryLen,
}

func (e *episode) optionData(n int) []byte {
	b := e.data(n)
	if e.oneIn(3) {
		for i := range b {
			b[i] = pick(e, decoys...)
		}
	}
	return b
}

func (e *episode) option(dst []byte, t optionType) []byte {
	return append(append(dst, byte(t.kind), byte(t.length)), e.optionData(t.length-2)...)
}

// otherType returns an option that is carried as it is.
func (e *episode) otherType(length int) optionType {
	const sack = 5
	t := optionType{pick(e, sack, scps.KindCapabilities, scps.KindSNACK, e.between(30, 255)), length}
	if t == shortSNACK {
		t.kind = sack
	}
	return t
}

// otherOptions appends exactly n octets of such options, or a NOP if n is 1.
func (e *episode) otherOptions(dst []byte, n int) []byte {
	for n > 1 {
		length := pick(e, n, e.between(2, n), e.between(2, min(n, 4)))
		if n-length == 1 {
			length = n
		}
		dst = e.option(dst, e.otherType(length))
		n -= length
	}
	return nops(dst, n)
}

func nops(dst []byte, n int) []byte { return append(dst, bytes.Repeat([]byte{scps.KindNOP}, n)...) }

// padded fills out the last word with NOPs, or with EOL and then anything.
func (e *episode) padded(options []byte) []byte {
	n := -len(options) & 3
	if len(options)+n < scps.MaxOptions && e.oneIn(8) {
		n += 4 * e.between(1, (scps.MaxOptions-len(options)-n)/4)
	}
	if n == 0 || e.oneIn(2) {
		return nops(options, n)
	}
	return append(append(options, scps.KindEOL), e.optionData(n-1)...)
}

// laidOut returns those of the options that fit, in order, with NOPs here and there.
func (e *episode) laidOut(types ...optionType) []byte {
	spare := scps.MaxOptions
	types = slices.DeleteFunc(slices.Clone(types), func(t optionType) bool {
		if t.length > spare {
			return true
		}
		spare -= t.length
		return false
	})
	options := make([]byte, 0, scps.MaxOptions)
	for _, t := range types {
		gap := min(spare, pick(e, 0, 0, 0, 1, 2, 3))
		options = e.option(nops(options, gap), t)
		spare -= gap
	}
	return e.padded(options)
}

const (
	optionSorts = 4 // each that is taken, and any other
	optionSets  = 1 << optionSorts
)

// oneOfEachSort returns the taken options, and another of up to that length.
func (e *episode) oneOfEachSort(longest int) [optionSorts]optionType {
	return [...]optionType{timestamps, shortSNACK, boundary, e.otherType(e.between(2, longest))}
}

// optionSet returns, in any order, an option of each sort that has its bit in set.
func (e *episode) optionSet(set int) []byte {
	var types []optionType
	for i, t := range e.oneOfEachSort(12) {
		if set>>i&1 == 1 {
			types = append(types, t)
		}
	}
	shuffle(e, types)
	return e.laidOut(types...)
}

// options returns any list that can be compressed.
func (e *episode) options() []byte {
	switch e.below(4) {
	case 0:
		return e.option(nops(nil, 2), timestamps)
	case 1:
		return e.optionSet(e.below(optionSets))
	}
	return nil
}

// The ways in which an option's length can be wrong.
const (
	lengthZero = iota
	lengthOne
	lengthOneTooMany
	lengthFarTooMany
	lengthMissing
	malformedWays
)

// malformed appends an option that cannot be read, and fills out its word.
func (e *episode) malformed(options []byte, way int) []byte {
	kind := pick(e, scps.KindTimestamps, scps.KindSNACK, scps.KindRecordBoundary, scps.KindMD5, byte(e.between(2, 255)))
	if way == lengthMissing || len(options) == scps.MaxOptions-1 {
		return append(nops(options, 3-len(options)%4), kind)
	}
	end := (len(options) + 2 + 3) &^ 3
	end += 4 * e.below(min(3, (scps.MaxOptions-end)/4+1))
	left := end - len(options)
	length := [...]int{
		lengthZero:       0,
		lengthOne:        1,
		lengthOneTooMany: left + 1,
		lengthFarTooMany: left | 0x40<<e.below(2),
	}[way]
	return nops(append(options, kind, byte(length)), left-2)
}
