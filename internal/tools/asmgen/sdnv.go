package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const groups = 0x7f7f7f7f7f7f7f7f

func sdnv() {
	decodeWindows()
	encodeWords()
}

// decodeWindows emits a decoder that finds all the ends in 64 octets at once,
// so that no value waits for the length of the one before it.
func decodeWindows() {
	const window = 64
	function("decodeWindows", "func(values []uint64, b []byte, start int) (count, end int)")
	out, room := slice("values")
	p, last := slice("b")
	scratch := code.GP64()
	code.LEAQ(indexed(p, last, -window), last)
	code.Load(code.Param("start"), scratch)
	code.ADDQ(scratch, p)
	mask := constant(groups)
	largestFirst := code.YMM()
	code.VMOVQ(constant(0x81), largestFirst.AsX())
	code.VPBROADCASTB(largestFirst.AsX(), largestFirst)

	code.Label("window")
	code.CMPQ(p, last)
	code.JA(operand.LabelRef("done"))
	low, high := code.YMM(), code.YMM()
	code.VMOVDQU(at(p, 0), low)
	code.VMOVDQU(at(p, window/2), high)
	more := topBits(low, high)
	code.VPCMPGTB(largestFirst, low, low)
	code.VPCMPGTB(largestFirst, high, high)
	bad := topBits(low, high)

	code.Comment("Nine octets without an end overflow if the first is over 0x81 or a tenth follows.")
	nine := code.GP64()
	code.MOVQ(more, scratch)
	code.SHRQ(operand.U8(9), scratch)
	code.ORQ(scratch, bad)
	code.MOVQ(more, nine)
	for _, shift := range []operand.U8{1, 2, 4, 1} {
		code.MOVQ(nine, scratch)
		code.SHRQ(shift, scratch)
		code.ANDQ(scratch, nine)
	}
	code.TESTQ(nine, bad)
	code.JNZ(operand.LabelRef("done"))

	ends := more
	code.NOTQ(ends)
	code.POPCNTQ(ends, scratch)
	code.CMPQ(scratch, room)
	code.JA(operand.LabelRef("done"))
	code.SUBQ(scratch, room)
	previous := code.GP64()
	code.MOVQ(operand.I32(-1), previous)

	code.Comment("Gather the groups that lead up to an end, then cut off those of earlier values.")
	code.Label("value")
	end, v, top := code.GP64(), code.GP64(), code.GP64()
	code.TZCNTQ(ends, end)
	for i, word := range []reg.GPVirtual{v, top} {
		code.MOVQ(indexed(p, end, -7-8*i), word)
		code.BSWAPQ(word)
		code.PEXTQ(mask, word, word)
	}
	code.SHLQ(operand.U8(56), top)
	code.ORQ(top, v)
	code.SUBQ(end, previous)
	code.IMUL3Q(operand.I32(-7), previous, previous)
	code.BZHIQ(previous, v, v)
	code.MOVQ(v, at(out, 0))
	code.ADDQ(operand.U8(8), out)
	code.MOVQ(end, previous)
	code.BLSRQ(ends, ends)
	code.JNZ(operand.LabelRef("value"))
	code.LEAQ(indexed(p, end, 1), p)
	code.JMP(operand.LabelRef("window"))

	code.Label("done")
	code.VZEROUPPER()
	code.Load(code.Param("values").Len(), scratch)
	code.SUBQ(room, scratch)
	code.Store(scratch, code.Return("count"))
	code.Load(code.Param("b").Base(), scratch)
	code.SUBQ(scratch, p)
	code.Store(p, code.Return("end"))
	code.RET()
}

// topBits gathers the top bit of each of 64 octets.
func topBits(low, high reg.VecVirtual) reg.GPVirtual {
	bits, upper := code.GP64(), code.GP64()
	code.VPMOVMSKB(low, bits.As32())
	code.VPMOVMSKB(high, upper.As32())
	code.SHLQ(operand.U8(32), upper)
	code.ORQ(upper, bits)
	return bits
}

// encodeWords emits an encoder with no branch on a value. It always stores a
// tenth octet, a ninth and a word, each over the last if that was not needed.
func encodeWords() {
	// Columns of a table that the count of leading zeros indexes.
	const rows = 72
	const length, ninthAt, wordAt, shift = 0 * rows, 1 * rows, 2 * rows, 3 * rows
	layout := make([]byte, 4*rows)
	for zeros := range 65 {
		n := max((64-zeros+6)/7, 1)
		layout[length+zeros] = byte(n)
		layout[ninthAt+zeros] = byte(max(n-9, 0))
		layout[wordAt+zeros] = byte(max(n-8, 0))
		layout[shift+zeros] = byte(8 * max(8-n, 0))
	}

	function("encodeWords", "func(dst []byte, values []uint64) int")
	p := code.GP64()
	code.Load(code.Param("dst").Base(), p)
	in, left := slice("values")
	layouts, mask, more := table("layouts", layout), constant(groups), constant(0x8080808080808000)

	code.Label("value")
	v, zeros, word := code.GP64(), code.GP64(), code.GP64()
	column := func(c int) reg.GPVirtual {
		r := code.GP64()
		code.MOVBQZX(indexed(layouts, zeros, c), r)
		return r
	}
	code.MOVQ(at(in, 0), v)
	code.LZCNTQ(v, zeros)
	code.PDEPQ(mask, v, word)
	code.ORQ(more, word)
	code.SHLXQ(column(shift), word, word)
	code.BSWAPQ(word)
	code.SHRQ(operand.U8(56), v)
	code.ORQ(operand.I8(-0x80), v)
	code.MOVB(operand.U8(0x81), at(p, 0))
	code.MOVB(v.As8(), indexed(p, column(ninthAt), 0))
	code.MOVQ(word, indexed(p, column(wordAt), 0))
	code.ADDQ(column(length), p)
	code.ADDQ(operand.U8(8), in)
	code.DECQ(left)
	code.JNZ(operand.LabelRef("value"))

	code.Load(code.Param("dst").Base(), v)
	code.SUBQ(v, p)
	code.Store(p, code.ReturnIndex(0))
	code.RET()
}
