package ghdl

import "slices"

// shape is the least number of each thing that a cell has.
type shape struct{ inputs, outputs, parameters int }

// shapes are the cells that can be written in Verilog, besides constants and operators.
var shapes = map[string]shape{
	"$signal": {1, 1, 0}, "$isignal": {2, 1, 0}, "$output": {1, 1, 0}, "$ioutput": {2, 1, 0},
	"$port": {1, 1, 0}, "$nop": {1, 1, 0}, "$enable": {1, 1, 0}, "$inout": {1, 2, 0}, "$iinout": {2, 2, 0},
	"$concat2": {2, 1, 0}, "$concat3": {3, 1, 0}, "$concat4": {4, 1, 0}, "$concatn": {1, 1, 0},
	"$extract": {1, 1, 1}, "$utrunc": {1, 1, 0}, "$strunc": {1, 1, 0}, "$uextend": {1, 1, 0}, "$sextend": {1, 1, 0},
	"$dyn_extract": {2, 1, 1}, "$dyn_insert": {3, 1, 1}, "$dyn_insert_en": {4, 1, 1}, "$memidx": {1, 1, 1},
	"$mux2": {3, 1, 0}, "$mux4": {5, 1, 0}, "$pmux": {2, 1, 0}, "$bmux": {2, 1, 0}, "$tri": {2, 1, 0},
	"$sdiv": {2, 1, 0}, "$srem": {2, 1, 0}, "$smod": {2, 1, 0}, "$rol": {2, 1, 0}, "$ror": {2, 1, 0},
	"$posedge": {1, 1, 0}, "$negedge": {1, 1, 0},
	"$dff": {2, 1, 0}, "$idff": {3, 1, 0}, "$adff": {4, 1, 0}, "$iadff": {5, 1, 0},
	"$assert": {1, 0, 0}, "$assume": {1, 0, 0},
}

func shapeOf(g *gate) (s shape, known bool) {
	switch {
	case unaryOperators[g.kind] != "":
		return shape{inputs: 1, outputs: 1}, true
	case binaryOperators[g.kind] != "":
		return shape{inputs: 2, outputs: 1}, true
	case isConstantCell(g) && len(g.outputs) == 1:
		_, known = cellValue(g)
		return shape{outputs: 1}, known
	}
	s, known = shapes[g.kind]
	return s, known
}

func isSignal(g *gate) bool {
	return slices.Contains([]string{"$signal", "$isignal", "$output", "$ioutput", "$port", "$nop", "$enable"}, g.kind)
}

func isEdge(g *gate) bool { return g.kind == "$posedge" || g.kind == "$negedge" }

func isInout(g *gate) bool { return g.kind == "$inout" || g.kind == "$iinout" }

// checkCell refuses a cell that cannot be written so that it means what the VHDL does.
func checkCell(g *gate) error {
	switch g.kind {
	case "$resolver":
		return g.place.errorf("a signal has more than one driver here; a tri-state bus cannot be simulated, so use a multiplexer")
	case "$mdff", "$midff":
		return g.place.errorf("a register is written on more than one clock edge here, which cannot be simulated")
	}
	least, known := shapeOf(g)
	if !known || len(g.inputs) < least.inputs || len(g.outputs) < least.outputs || len(g.parameters) < least.parameters {
		return g.place.errorf("GHDL makes a cell of this, %s, that Perigee cannot turn into Verilog", g.kind)
	}
	if slices.Contains(g.inputs, nil) && !isSignal(g) && !isInout(g) {
		return g.place.errorf("GHDL leaves an input of a cell, %s, with no driver here", g.kind)
	}
	return nil
}

// checkEdges refuses an edge that is anything but a clock, and the reverse.
func checkEdges(g *gate) error {
	var clock *net
	if isRegister(g) {
		clock = g.inputs[registerClock]
	}
	if clock != nil && !isEdge(clock.driver) {
		return g.place.errorf("GHDL finds no clock edge for this register")
	}
	for _, input := range g.inputs {
		if input != nil && input != clock && isEdge(input.driver) {
			return input.driver.place.errorf("GHDL cannot make a register of this clock edge; test the edge alone, in an if statement of its own")
		}
	}
	return nil
}

// mayFloat reports whether a net may be 'Z'. A module's output counts as driven.
func mayFloat(n *net, seen map[*net]bool) bool {
	if n == nil {
		return true
	}
	if seen[n] {
		return false
	}
	seen[n] = true
	g := n.driver
	if isConstantCell(g) {
		value, _ := cellValue(g)
		return value.hasAny("z")
	}
	isLogic := unaryOperators[g.kind] != "" || binaryOperators[g.kind] != ""
	if isLogic || !isCell(g.kind) {
		return false
	}
	return g.kind == "$tri" || slices.ContainsFunc(g.inputs, func(input *net) bool { return mayFloat(input, seen) })
}
