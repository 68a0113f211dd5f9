package ghdl

import "strings"

// The inputs of a register. Its initial value, if it has one, is the last.
const (
	registerClock = iota
	registerData
	registerReset
	registerResetValue
)

func isRegister(g *gate) bool { return g.kind == "$dff" || g.kind == "$idff" || hasReset(g) }

func hasReset(g *gate) bool { return g.kind == "$adff" || g.kind == "$iadff" }

func hasInitialValue(g *gate) bool { return g.kind == "$idff" || g.kind == "$iadff" }

// loadsAsynchronously reports whether a register's reset gives it a value that varies.
func (w *writer) loadsAsynchronously(g *gate) bool {
	if !hasReset(g) {
		return false
	}
	_, isConstant := w.constants.of(g.inputs[registerResetValue])
	return !isConstant
}

// edge returns the event that clocks a register.
func (w *writer) edge(g *gate) string {
	detector := g.inputs[registerClock].driver
	return strings.TrimPrefix(detector.kind, "$") + " " + w.value(detector.inputs[0])
}

// initialValue returns a register's, which is empty if it has none.
func (w *writer) initialValue(g *gate) (bits, error) {
	if !hasInitialValue(g) {
		return "", nil
	}
	value, isConstant := w.constants.of(g.inputs[len(g.inputs)-1])
	if !isConstant || len(value) != g.outputs[0].width {
		return "", g.place.errorf("GHDL does not reduce this register's initial value to a constant")
	}
	return value, nil
}

func (w *writer) register(g *gate) error {
	stored, data := w.value(g.outputs[0]), w.value(g.inputs[registerData])
	switch {
	case w.loadsAsynchronously(g):
		stored = w.loadedRegister(g)
	case hasReset(g):
		reset := w.value(g.inputs[registerReset])
		resetValue, _ := w.constants.of(g.inputs[registerResetValue])
		w.line("  always @(%s or posedge %s)", w.edge(g), reset)
		w.line("    if (%s) %s <= %s;", reset, stored, resetValue.literal())
		w.line("    else %s <= %s;", stored, data)
	default:
		w.line("  always @(%s) %s <= %s;", w.edge(g), stored, data)
	}
	value, err := w.initialValue(g)
	if value.hasAny("01") { // or else it powers on at random
		w.line("  initial %s = %s;", stored, value.literal())
	}
	return err
}

// loadedRegister follows the reset value for as long as the reset lasts, which an
// always block that waits for edges does not. It returns the clocked part's name.
func (w *writer) loadedRegister(g *gate) string {
	output, reset := g.outputs[0], w.value(g.inputs[registerReset])
	clocked, loaded, wasLoaded := w.value(output)+"_clocked", w.value(output)+"_loaded", w.value(output)+"_was_loaded"
	w.line("  reg %s %s, %s;", bitRange(output.width), clocked, loaded)
	w.line("  reg %s = 1'b0;", wasLoaded)
	w.line("  always_latch if (%s) %s = %s;", reset, loaded, w.value(g.inputs[registerResetValue]))
	w.line("  always @(%s or posedge %s) %s <= %[2]s;", w.edge(g), reset, wasLoaded)
	w.line("  always @(%s) %s <= %s;", w.edge(g), clocked, w.value(g.inputs[registerData]))
	w.line("  assign %s = %s || %s ? %s : %s;", w.value(output), reset, wasLoaded, loaded, clocked)
	return clocked
}
