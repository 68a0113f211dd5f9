package ghdl

import (
	mathbits "math/bits"
	"slices"
	"strings"
)

// mend puts right a gate in which GHDL's synthesis departs from the VHDL. Each mend
// knows its fault by its shape, and so leaves alone a release that lacks the fault.
func (w *writer) mend(g *gate) error {
	switch g.kind {
	case "$signal", "$output":
		return checkLostLatch(g)
	case "$isignal", "$ioutput":
		w.fillHoles(g)
		return checkLostLatch(g)
	case "$strunc":
		w.keepSign(g)
	case "$const_UL32":
		return w.compareWithMetavalue(g)
	case "$dyn_extract":
		w.widenSliceIndex(g.inputs[1], g.inputs[0].width-g.outputs[0].width)
	case "$dyn_insert", "$dyn_insert_en":
		w.widenSliceIndex(g.inputs[2], g.inputs[0].width-g.inputs[1].width)
	}
	return nil
}

// driverParts returns the nets that together drive a signal, from its highest bits.
func driverParts(n *net) (parts []*net) {
	if n == nil {
		return nil
	}
	if !strings.HasPrefix(n.driver.kind, "$concat") {
		return []*net{n}
	}
	return n.driver.inputs
}

// fillHoles gives the bits of a signal that nothing assigns their initial value. GHDL makes them 'Z'.
func (w *writer) fillHoles(g *gate) {
	initial, isConstant := w.constants.of(g.inputs[1])
	if !isConstant || g.inputs[0] == nil || g.inputs[0].width != len(initial) {
		return
	}
	for _, part := range driverParts(g.inputs[0]) {
		if part.width > len(initial) {
			return
		}
		if part.driver.kind == "$const_Z" && len(part.readers) == 1 {
			part.driver.value = initial[:part.width]
			clear(w.constants)
		}
		initial = initial[part.width:]
	}
}

// checkLostLatch finds a latch that no earlier statement reads. GHDL 2.0 takes it for a
// temporary value, drives the signal with 'X', and leaves the latch's multiplexer unread.
func checkLostLatch(signal *gate) error {
	isUnknown := func(n *net) bool { return n.driver.kind == "$const_X" }
	if !slices.ContainsFunc(driverParts(signal.inputs[0]), isUnknown) {
		return nil
	}
	seen := map[*gate]bool{}
	for pending := slices.Clone(signal.outputs[0].readers); len(pending) > 0; pending = pending[1:] {
		g := pending[0]
		isChoice := g.kind == "$mux2" || g.kind == "$mux4" || g.kind == "$pmux" || strings.HasPrefix(g.kind, "$dyn_insert")
		isWiring := g.kind == "$extract" || strings.HasPrefix(g.kind, "$concat")
		if seen[g] || len(g.outputs) == 0 || !isChoice && !isWiring {
			continue
		}
		seen[g] = true
		if isChoice && !g.isLive && !feedsSignal(g) {
			return g.place.errorf("%s", latchMessage(vhdlName(signal.name)))
		}
		pending = append(pending, g.outputs[0].readers...)
	}
	return nil
}

// feedsSignal tells a choice that the VHDL has no use for from one that GHDL dropped.
func feedsSignal(g *gate) bool { return slices.ContainsFunc(g.outputs[0].readers, isSignal) }

func latchMessage(name string) string {
	return name + " is a latch or a combinational loop, which cannot be simulated; give it a value on every path, or a clock"
}

// keepSign marks the truncation that comes from numeric_std's resize, which keeps the sign bit.
// The operators mod and integer / signed end with a resize too.
func (w *writer) keepSign(g *gate) {
	operation := g.inputs[0].driver
	if operation.place == g.place && (operation.kind == "$smod" || operation.kind == "$sdiv") {
		dividend := operation.inputs[0].driver
		isWidened := dividend.kind == "$sextend" && dividend.inputs[0].width == g.outputs[0].width
		g.keepsSign = operation.kind == "$smod" || !isWidened
		return
	}
	name, _ := cut(w.design.tokensAt(g.place), "(", ";")
	isCall := len(name) == 1 || startsWith(name, "", ".")
	g.keepsSign = isCall && name[len(name)-1].key == "resize"
}

// compareWithMetavalue makes bit = 'X' false. GHDL makes it 'Z', at the operator's place.
func (w *writer) compareWithMetavalue(g *gate) error {
	value, _ := cellValue(g)
	isOperand := func(reader *gate) bool { return reader.kind == "$eq" || reader.kind == "$ne" }
	if value != "z" || slices.ContainsFunc(g.outputs[0].readers, func(r *gate) bool { return isOperand(r) && r.place == g.place }) {
		return nil
	}
	operator := w.design.tokensAt(g.place)
	if startsWith(operator, "/") {
		operator = operator[1:]
	}
	if startsWith(operator, "=", "'z'") {
		return g.place.errorf("%s", comparesWithZ)
	}
	if startsWith(operator, "=") {
		g.value = "0"
		clear(w.constants)
	}
	return nil
}

const comparesWithZ = "hardware cannot compare a value with 'Z'"

// widenSliceIndex lets the index of a slice such as v(n + 10 downto n + 3) reach the
// last offset. GHDL 2.0 adds the 3 in the width of n.
func (w *writer) widenSliceIndex(offset *net, lastOffset int) {
	const offsetBits = 32
	offset.width = offsetBits
	scale := offset.driver
	if scale.kind == "$addidx" && !scale.isMended {
		scale.isMended = true
		w.widenSliceIndex(scale.inputs[0], lastOffset)
		w.widenSliceIndex(scale.inputs[1], lastOffset)
	}
	if scale.kind != "$memidx" || scale.parameters[0] == 0 {
		return
	}
	index := scale.inputs[0]
	bias := index.driver
	if !slices.Contains([]string{"$add", "$sub", "$neg"}, bias.kind) || bias.place != scale.place || !isSlice(w.design.tokensAt(scale.place)) {
		return
	}
	lastIndex := uint(max(lastOffset, 0)) / uint(scale.parameters[0])
	index.width = max(mathbits.Len(lastIndex), 1)
	for _, operand := range bias.inputs {
		if operand.driver.kind == "$const_SB32" && len(operand.readers) == 1 {
			operand.width = index.width // its parameter holds the whole number
		}
	}
}

func isSlice(tokens []token) bool {
	if !startsWith(tokens, "(") {
		return false
	}
	_, rest := cut(tokens[1:], "to", "downto")
	return len(rest) > 0 && rest[0].key != ")"
}
