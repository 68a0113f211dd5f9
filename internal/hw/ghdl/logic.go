package ghdl

import (
	"fmt"
	"slices"
	"strings"
)

// unaryOperators and binaryOperators are the cells that one format spells.
var (
	unaryOperators = map[string]string{
		"$not": "~%s", "$neg": "-%s", "$abs": "$signed(%[1]s) < 0 ? -%[1]s : %[1]s",
		"$red_and": "&%s", "$red_or": "|%s", "$red_xor": "^%s",
	}
	binaryOperators = map[string]string{
		"$and": "%s & %s", "$or": "%s | %s", "$xor": "%s ^ %s",
		"$nand": "~(%s & %s)", "$nor": "~(%s | %s)", "$xnor": "~(%s ^ %s)",
		"$add": "%s + %s", "$addidx": "%s + %s", "$sub": "%s - %s",
		"$umul": "%s * %s", "$smul": "$signed(%s) * $signed(%s)", "$udiv": "%s / %s", "$umod": "%s %% %s",
		"$umin": "%[1]s < %[2]s ? %[1]s : %[2]s", "$smin": "$signed(%[1]s) < $signed(%[2]s) ? %[1]s : %[2]s",
		"$umax": "%[1]s > %[2]s ? %[1]s : %[2]s", "$smax": "$signed(%[1]s) > $signed(%[2]s) ? %[1]s : %[2]s",
		"$lsl": "%s << %s", "$lsr": "%s >> %s", "$asr": "$signed(%s) >>> %s",
		"$eq": "%s == %s", "$ne": "%s != %s",
		"$ult": "%s < %s", "$ule": "%s <= %s", "$ugt": "%s > %s", "$uge": "%s >= %s",
		"$slt": "$signed(%s) < $signed(%s)", "$sle": "$signed(%s) <= $signed(%s)",
		"$sgt": "$signed(%s) > $signed(%s)", "$sge": "$signed(%s) >= $signed(%s)",
	}
)

// isProcedural reports whether an always block drives a gate's output.
func (w *writer) isProcedural(g *gate) bool {
	if isRegister(g) {
		return !w.loadsAsynchronously(g)
	}
	return slices.Contains([]string{"$pmux", "$mux4", "$dyn_insert", "$dyn_insert_en"}, g.kind)
}

// logic writes a cell that has no clock.
func (w *writer) logic(g *gate) error {
	output := w.value(g.outputs[0])
	switch g.kind {
	case "$pmux":
		return w.oneHotChoice(g)
	case "$mux4":
		w.line("  always @* case (%s)", w.value(g.inputs[0]))
		for i, choice := range g.inputs[1:] {
			w.line("    2'd%d: %s = %s;", i, output, w.value(choice))
		}
		w.line("    default: %s = 'x;", output)
		w.line("  endcase")
	case "$dyn_insert", "$dyn_insert_en":
		w.insertion(g)
	default:
		expression, err := w.expression(g)
		if err != nil {
			return err
		}
		w.line("  assign %s = %s;", output, expression)
	}
	return nil
}

// oneHotChoice writes a case statement, whose first choice is for the selector's highest bit.
func (w *writer) oneHotChoice(g *gate) error {
	selector, others, choices := g.inputs[0], g.inputs[1], g.inputs[2:]
	if len(choices) != selector.width {
		return g.place.errorf("GHDL's netlist has %d choices here for %d conditions", len(choices), selector.width)
	}
	output := w.value(g.outputs[0])
	w.line("  always @* begin")
	w.line("    %s = %s;", output, w.value(others))
	for bit := range selector.width {
		w.line("    if (%s[%d]) %s = %s;", w.value(selector), bit, output, w.value(choices[bit]))
	}
	w.line("  end")
	return nil
}

func (w *writer) insertion(g *gate) {
	whole, part, index := g.inputs[0], g.inputs[1], g.inputs[2]
	enable := "1'b1"
	if g.kind == "$dyn_insert_en" {
		enable = w.value(g.inputs[3])
	}
	output := w.value(g.outputs[0])
	w.line("  always @* begin")
	w.line("    %s = %s;", output, w.value(whole))
	if hasBits(part) {
		w.line("    if (%s) %s[%s + %d +: %d] = %s;", enable, output, w.value(index), g.parameters[0], part.width, w.value(part))
	}
	w.line("  end")
}

func (w *writer) expression(g *gate) (string, error) {
	width := g.outputs[0].width
	if isConstantCell(g) {
		value, _ := cellValue(g)
		return value.literal(), nil
	}
	if isSignal(g) {
		return w.value(signalSource(g)), nil
	}
	in := make([]string, len(g.inputs))
	for i, input := range g.inputs {
		in[i] = w.value(input)
	}
	switch g.kind {
	case "$eq", "$ne":
		return w.equality(g)
	case "$concat2", "$concat3", "$concat4", "$concatn":
		return w.concatenation(g), nil
	case "$extract":
		return fmt.Sprintf("%s[%d +: %d]", in[0], g.parameters[0], width), nil
	case "$utrunc", "$strunc":
		return w.truncation(g), nil
	case "$uextend":
		return fmt.Sprintf("%d'(%s)", width, in[0]), nil
	case "$sextend":
		return fmt.Sprintf("%d'($signed(%s))", width, in[0]), nil
	case "$memidx":
		return fmt.Sprintf("%s * %d", in[0], g.parameters[0]), nil
	case "$dyn_extract":
		return fmt.Sprintf("%s[%s + %d +: %d]", in[0], in[1], g.parameters[0], width), nil
	case "$bmux":
		return fmt.Sprintf("%s[%s * %d +: %[3]d]", in[0], in[1], width), nil
	case "$mux2":
		return fmt.Sprintf("%s ? %s : %s", in[0], in[2], in[1]), nil
	case "$tri":
		return fmt.Sprintf("%s ? %s : 'x", in[0], in[1]), nil
	case "$rol":
		return fmt.Sprintf("%[1]s << (%[2]s %% %[3]d) | %[1]s >> (%[3]d - %[2]s %% %[3]d)", in[0], in[1], width), nil
	case "$ror":
		return fmt.Sprintf("%[1]s >> (%[2]s %% %[3]d) | %[1]s << (%[3]d - %[2]s %% %[3]d)", in[0], in[1], width), nil
	case "$sdiv", "$srem", "$smod":
		return w.signedDivision(g), nil
	}
	if unaryOperators[g.kind] != "" {
		return fmt.Sprintf(unaryOperators[g.kind], in[0]), nil
	}
	return fmt.Sprintf(binaryOperators[g.kind], in[0], in[1]), nil
}

func (w *writer) truncation(g *gate) string {
	whole, width := w.value(g.inputs[0]), g.outputs[0].width
	if !g.keepsSign {
		return whole + bitRange(width)
	}
	sign := fmt.Sprintf("%s[%d]", whole, g.inputs[0].width-1)
	if width == 1 {
		return sign
	}
	return fmt.Sprintf("{%s, %s%s}", sign, whole, bitRange(width-1))
}

func (w *writer) concatenation(g *gate) string {
	var parts []string
	for _, input := range g.inputs {
		if hasBits(input) {
			parts = append(parts, w.value(input))
		}
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// equality knows that no value of zeros and ones equals a literal with 'X', 'U' or '-' in it.
func (w *writer) equality(g *gate) (string, error) {
	left, leftIsConstant := w.constants.of(g.inputs[0])
	right, rightIsConstant := w.constants.of(g.inputs[1])
	literals := left + right
	switch {
	case !literals.hasAny("xz"):
		return fmt.Sprintf(binaryOperators[g.kind], w.value(g.inputs[0]), w.value(g.inputs[1])), nil
	case leftIsConstant && rightIsConstant: // as when a signal that is never assigned is tested
		return "1'bx", nil
	case literals.hasAny("z"):
		return "", g.place.errorf("%s", comparesWithZ)
	case g.kind == "$eq":
		return "1'b0", nil
	}
	return "1'b1", nil
}

// signedDivision works on magnitudes, since Verilator's own gives zero for the least number over -1.
func (w *writer) signedDivision(g *gate) string {
	dividend, divisor := w.value(g.inputs[0]), w.value(g.inputs[1])
	width := max(g.inputs[0].width, g.inputs[1].width, g.outputs[0].width)
	wire := func(role, format string, args ...any) string {
		name := fmt.Sprintf("_%d_%s", g.outputs[0].id, role)
		w.line("  wire signed %s %s = %s;", bitRange(width), name, fmt.Sprintf(format, args...))
		return name
	}
	a, b := wire("dividend", "$signed(%s)", dividend), wire("divisor", "$signed(%s)", divisor)
	sizeOfA, sizeOfB := wire("dividend_size", "%[1]s < 0 ? -%[1]s : %[1]s", a), wire("divisor_size", "%[1]s < 0 ? -%[1]s : %[1]s", b)
	signsDiffer := fmt.Sprintf("(%s < 0) != (%s < 0)", a, b)
	if g.kind == "$sdiv" {
		size := wire("size", "$unsigned(%s) / $unsigned(%s)", sizeOfA, sizeOfB)
		return fmt.Sprintf("%s ? -%s : %[2]s", signsDiffer, size)
	}
	size := wire("size", "$unsigned(%s) %% $unsigned(%s)", sizeOfA, sizeOfB)
	remainder := wire("remainder", "%s < 0 ? -%s : %[2]s", a, size)
	if g.kind == "$srem" {
		return remainder
	}
	// The result of mod has the divisor's sign (IEEE 1076-2008 9.2.7).
	return fmt.Sprintf("%s && %s != 0 ? %[2]s + %s : %[2]s", signsDiffer, remainder, b)
}
