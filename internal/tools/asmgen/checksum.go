package main

import (
	"bytes"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func checksum() {
	sum("AVX2", 32, code.YMM, func(o ...operand.Op) { code.VPAND(o[0], o[1], o[2]) })
	sum("AVX512", 64, code.ZMM, code.VPANDQ)
}

// sum emits a function that adds up 32-bit words without carries. Each 64-bit
// lane is added whole, and may wrap, and its high word is added apart. The
// difference of the two gives the sum of the low words.
func sum(name string, width int, vector func() reg.VecVirtual, and func(...operand.Op)) {
	const unroll = 4
	function("sum"+name, "func(b []byte) uint64")
	p, left := slice("b")

	code.Comment("Start with the last vector, less the octets that the loops will reach.")
	keep := table("keep"+name, append(make([]byte, width), bytes.Repeat([]byte{0xff}, width)...))
	whole, high, tail := vector(), vector(), code.GP64()
	code.MOVQ(left, tail)
	code.ANDQ(operand.U8(width-1), tail)
	code.VMOVUPS(indexed(p, left, -width), whole)
	and(indexed(keep, tail, 0), whole, whole)
	code.VPSRLQ(operand.U8(32), whole, high)

	loop := func(label string, vectors int) {
		step := operand.U32(vectors * width)
		code.CMPQ(left, step)
		code.JB(operand.LabelRef(label + "_done"))
		code.Label(label)
		w, h := sumTree(at(p, 0), vectors, width, vector)
		code.VPADDQ(w, whole, whole)
		code.VPADDQ(h, high, high)
		code.ADDQ(step, p)
		code.SUBQ(step, left)
		code.CMPQ(left, step)
		code.JAE(operand.LabelRef(label))
		code.Label(label + "_done")
	}
	loop("several", unroll)
	loop("single", 1)

	code.Comment("The sum of a lane's words is whole - high<<32 + high.")
	code.VPADDQ(high, whole, whole)
	code.VPSLLQ(operand.U8(32), high, high)
	code.VPSUBQ(high, whole, whole)
	if width == 64 {
		code.VEXTRACTI64X4(operand.U8(1), whole, high.AsY())
		code.VPADDQ(high.AsY(), whole.AsY(), whole.AsY())
	}
	code.VEXTRACTI128(operand.U8(1), whole.AsY(), high.AsX())
	code.VPADDQ(high.AsX(), whole.AsX(), whole.AsX())
	code.VPSRLDQ(operand.U8(8), whole.AsX(), high.AsX())
	code.VPADDQ(high.AsX(), whole.AsX(), whole.AsX())
	code.VMOVQ(whole.AsX(), tail)
	code.VZEROUPPER()
	code.Store(tail, code.ReturnIndex(0))
	code.RET()
}

// sumTree adds vectors in pairs, which keeps the loop's own chain one addition long.
func sumTree(from operand.Mem, vectors, width int, vector func() reg.VecVirtual) (whole, high reg.VecVirtual) {
	if vectors == 1 {
		whole, high = vector(), vector()
		code.VMOVUPS(from, whole)
		code.VPSRLQ(operand.U8(32), whole, high)
		return whole, high
	}
	whole, high = sumTree(from, vectors/2, width, vector)
	w, h := sumTree(from.Offset(vectors/2*width), vectors/2, width, vector)
	code.VPADDQ(w, whole, whole)
	code.VPADDQ(h, high, high)
	return whole, high
}
