package ghdl

import (
	"fmt"
	"slices"
	"strings"
)

// wordBits is the size of a constant cell's parameter.
const wordBits = 32

// bits is a constant, from its highest bit: each is 0, 1, x or z.
type bits string

// slice returns width bits, from an offset above the lowest.
func (b bits) slice(offset, width int) bits { return b[len(b)-offset-width : len(b)-offset] }

func (b bits) hasAny(digits string) bool { return strings.ContainsAny(string(b), digits) }

// literal spells the constant in Verilog. A z is read as unknown, as any logic reads it.
func (b bits) literal() string {
	const maxBits = 1024 // simulators limit the size of a number
	var parts []string
	for part := range slices.Chunk([]byte(strings.ReplaceAll(string(b), "z", "x")), maxBits) {
		parts = append(parts, fmt.Sprintf("%d'b%s", len(part), part))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func isConstantCell(g *gate) bool { return strings.HasPrefix(g.kind, "$const_") }

// cellValue returns the value of a constant cell, if it is one that is known here.
func cellValue(g *gate) (value bits, known bool) {
	if g.value != "" {
		return g.value, true
	}
	parameter := func(index, bit int) uint32 {
		if index >= len(g.parameters) {
			return 0
		}
		return g.parameters[index] >> (bit % wordBits) & 1
	}
	digits := make([]byte, g.outputs[0].width)
	for i := range digits {
		var one, unknown uint32
		switch g.kind {
		case "$const_0":
		case "$const_X":
			one, unknown = 1, 1
		case "$const_Z":
			unknown = 1
		case "$const_UB32", "$const_bit":
			one = parameter(i/wordBits, i)
		case "$const_SB32":
			one = parameter(0, min(i, wordBits-1))
		case "$const_UL32", "$const_log":
			one, unknown = parameter(i/wordBits*2, i), parameter(i/wordBits*2+1, i)
		default:
			return "", false
		}
		digits[len(digits)-1-i] = "01zx"[unknown<<1|one]
	}
	return bits(digits), true
}

// constants remembers each net's value, which is empty if it varies.
type constants map[*net]bits

// of returns a net's value, if it is only wiring from constant cells.
func (c constants) of(n *net) (value bits, isConstant bool) {
	if n == nil {
		return "", false
	}
	value, found := c[n]
	if !found {
		c[n] = "" // which ends a loop
		value = c.evaluate(n.driver)
		c[n] = value
	}
	return value, len(value) == n.width
}

func (c constants) evaluate(g *gate) (value bits) {
	switch g.kind {
	case "$signal", "$output", "$port", "$nop":
		value, _ = c.of(g.inputs[0])
	case "$isignal", "$ioutput":
		value, _ = c.of(signalSource(g))
	case "$extract":
		whole, isConstant := c.of(g.inputs[0])
		offset, width := int(g.parameters[0]), g.outputs[0].width
		if isConstant && offset+width <= len(whole) {
			value = whole.slice(offset, width)
		}
	case "$concat2", "$concat3", "$concat4", "$concatn":
		var joined strings.Builder
		for _, input := range g.inputs {
			part, isConstant := c.of(input)
			if !isConstant {
				return ""
			}
			joined.WriteString(string(part))
		}
		value = bits(joined.String())
	default:
		if isConstantCell(g) {
			value, _ = cellValue(g)
		}
	}
	return value
}

// signalSource returns what drives a signal, or else its initial value, or else nil.
func signalSource(g *gate) *net {
	if g.inputs[0] == nil && len(g.inputs) > 1 {
		return g.inputs[1]
	}
	return g.inputs[0]
}
