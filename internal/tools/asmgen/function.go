package main

import (
	"encoding/binary"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func function(name, signature string) {
	code.Function(name)
	code.Attributes(attr.NOSPLIT)
	code.SignatureExpr(signature)
}

// slice loads a slice parameter.
func slice(name string) (base, length reg.GPVirtual) {
	base, length = code.GP64(), code.GP64()
	code.Load(code.Param(name).Base(), base)
	code.Load(code.Param(name).Len(), length)
	return base, length
}

func constant(v uint64) reg.GPVirtual {
	r := code.GP64()
	code.MOVQ(operand.U64(v), r)
	return r
}

// table emits read-only octets, a multiple of eight, and loads their address.
func table(name string, octets []byte) reg.GPVirtual {
	symbol := code.StaticGlobal(name)
	code.DataAttributes(attr.RODATA | attr.NOPTR)
	for at := 0; at < len(octets); at += 8 {
		code.AddDatum(at, operand.U64(binary.LittleEndian.Uint64(octets[at:])))
	}
	address := code.GP64()
	code.LEAQ(symbol, address)
	return address
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register, offset int) operand.Mem {
	return at(base, offset).Idx(index, 1)
}
