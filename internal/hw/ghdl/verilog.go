package ghdl

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// writer turns modules into Verilog.
type writer struct {
	design    *design
	verilog   bytes.Buffer
	places    []place // of each line so far
	at        place   // of the lines to come
	headers   map[string]*header
	constants constants
	names     map[*net]string // in the module being written
	scope     scope           // of that module
}

// header is a module's names in Verilog.
type header struct {
	module          *module
	name            string
	inputs, outputs []string
	scope           scope
}

// writeVerilog writes the modules, the first of which is the top.
func writeVerilog(modules []*module, topName string, d *design) (*Netlist, error) {
	w := &writer{design: d, headers: map[string]*header{}, constants: constants{}}
	moduleNames := scope{}
	var headers []*header
	for i, m := range modules {
		if m.self == nil {
			continue
		}
		if w.headers[m.name] != nil {
			return nil, m.self.place.errorf("GHDL gives one name, %s, to two entities or architectures in this design; rename one entity", vhdlName(m.name))
		}
		name := topName
		if i > 0 {
			name += "_" + vhdlName(m.name)
		}
		h := newHeader(m, moduleNames.claim(name))
		w.headers[m.name] = h
		headers = append(headers, h)
	}
	for _, h := range headers {
		err := w.prepare(h.module)
		if err != nil {
			return nil, err
		}
	}
	for _, h := range headers {
		err := w.module(h)
		if err != nil {
			return nil, err
		}
	}
	top := headers[0]
	return &Netlist{Module: top.name, Verilog: w.verilog.Bytes(), Ports: top.ports(), places: w.places}, nil
}

// newHeader lets each port that has a plain name keep it, before it names the others.
func newHeader(m *module, name string) *header {
	h := &header{module: m, name: name, scope: scope{name: 1}}
	ports := slices.Concat(m.inputs, m.outputs)
	names := make([]string, len(ports))
	for _, plain := range []bool{true, false} {
		for i, port := range ports {
			if basicName.MatchString(vhdlName(port)) == plain {
				names[i] = h.scope.claim(vhdlName(port))
			}
		}
	}
	h.inputs, h.outputs = names[:len(m.inputs)], names[len(m.inputs):]
	return h
}

func (h *header) ports() map[string]string {
	ports := map[string]string{}
	dumped, names := slices.Concat(h.module.inputs, h.module.outputs), slices.Concat(h.inputs, h.outputs)
	for i, n := range slices.Concat(h.module.self.outputs, h.module.self.inputs) {
		if hasBits(n) {
			ports[vhdlName(dumped[i])] = names[i]
		}
	}
	return ports
}

// hasBits is false for a null range, which Verilog cannot declare.
func hasBits(n *net) bool { return n != nil && n.width > 0 }

// line writes one line.
func (w *writer) line(format string, args ...any) {
	fmt.Fprintf(&w.verilog, format+"\n", args...)
	w.places = append(w.places, w.at)
}

// list writes the lines between parentheses, and closes them.
func (w *writer) list(indent string, items []string) {
	for i, item := range items {
		if i < len(items)-1 {
			item += ","
		}
		w.line("%s  %s", indent, item)
	}
	w.line("%s);", indent)
}

func bitRange(width int) string { return fmt.Sprintf("[%d:0]", width-1) }

func (w *writer) module(h *header) error {
	self := h.module.self
	w.names, w.scope, w.at = map[*net]string{}, h.scope, self.place
	var ports []string
	for i, n := range self.outputs {
		w.names[n] = h.inputs[i]
		if hasBits(n) {
			ports = append(ports, fmt.Sprintf("input wire %s %s", bitRange(n.width), h.inputs[i]))
		}
	}
	for i, n := range self.inputs {
		if hasBits(n) {
			ports = append(ports, fmt.Sprintf("output wire %s %s", bitRange(n.width), h.outputs[i]))
		}
	}
	w.line("module %s (", h.name)
	w.list("", ports)
	err := w.gates(h.module.gates)
	if err != nil {
		return err
	}
	w.at = self.place
	for i, n := range self.inputs {
		if hasBits(n) {
			w.line("  assign %s = %s;", h.outputs[i], w.value(n))
		}
	}
	w.line("endmodule")
	return nil
}

func (w *writer) gates(gates []*gate) error {
	var memories []*memory
	inMemory, readsMemory := map[*gate]bool{}, map[*gate]bool{}
	for _, g := range gates {
		m := findMemory(g)
		if m == nil {
			continue
		}
		memories = append(memories, m)
		maps.Copy(inMemory, m.inside)
		for _, read := range m.reads {
			readsMemory[read] = true
		}
	}
	gates = slices.DeleteFunc(slices.Clone(gates), func(g *gate) bool { return inMemory[g] })
	for _, g := range gates {
		w.at = g.place
		w.declare(g)
	}
	for _, m := range memories {
		w.at = m.register.place
		err := w.memory(m)
		if err != nil {
			return err
		}
	}
	for _, g := range slices.DeleteFunc(gates, func(g *gate) bool { return readsMemory[g] }) {
		w.at = g.place
		err := w.gate(g)
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) declare(g *gate) {
	for _, n := range g.outputs {
		if !hasBits(n) || isEdge(g) {
			continue
		}
		w.names[n] = fmt.Sprintf("_%d", n.id)
		if isSignal(g) && strings.Contains(g.name, `\`) {
			w.names[n] = w.scope.claim(vhdlName(g.name))
		}
		kind := "wire"
		if w.isProcedural(g) {
			kind = "reg"
		}
		w.line("  %s %s %s;", kind, bitRange(n.width), w.names[n])
	}
}

// value returns the name of a net. A null range is read as zero, and no driver as unknown.
func (w *writer) value(n *net) string {
	switch {
	case n == nil:
		return "'x"
	case n.width == 0:
		return "1'b0"
	}
	return w.names[n]
}

func (w *writer) gate(g *gate) error {
	switch {
	case g.kind == "$assert" || g.kind == "$assume":
		w.assertion(g)
	case !isCell(g.kind):
		w.instance(g)
	case isEdge(g) || !hasBits(g.outputs[0]):
	case isRegister(g):
		return w.register(g)
	case isInout(g):
		return w.inout(g)
	default:
		return w.logic(g)
	}
	return nil
}

func (w *writer) instance(g *gate) {
	h := w.headers[g.kind]
	ports := slices.Concat(h.inputs, h.outputs)
	var connections []string
	inside := slices.Concat(h.module.self.outputs, h.module.self.inputs)
	for i, n := range slices.Concat(g.inputs, g.outputs) {
		if hasBits(inside[i]) {
			connections = append(connections, fmt.Sprintf(".%s(%s)", ports[i], w.value(n)))
		}
	}
	w.line("  %s %s (", h.name, w.scope.claim(vhdlName(g.name)))
	w.list("  ", connections)
}

// inout takes a port that is always driven from inside, and so is an output that is read back.
func (w *writer) inout(g *gate) error {
	if mayFloat(g.inputs[0], map[*net]bool{}) {
		return g.place.errorf("this inout port is not always driven from inside; a tri-state port cannot be simulated, so make it an input and an output")
	}
	for _, output := range g.outputs {
		w.line("  assign %s = %s;", w.value(output), w.value(g.inputs[0]))
	}
	return nil
}

func (w *writer) assertion(g *gate) {
	a := w.design.assertionAt(g.place)
	if a.isMild() {
		return
	}
	message := fmt.Sprintf("%s:%d: %s", g.place.path, g.place.line, cmp.Or(a.message(), "assertion violation"))
	w.line("  always @* assert (%s !== 1'b0) else $fatal(1, %s);", w.value(g.inputs[0]), quote(message))
}
