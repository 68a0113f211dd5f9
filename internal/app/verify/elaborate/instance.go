package elaborate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const instanceName = "core"

// Instance returns SystemVerilog statements, indented by two spaces, that instantiate the
// core as `core`, with its parameters and the interfaces that it needs. wire names the net
// for a signal, or is "" to leave it open, and says whether that net drives the signal.
func (t *Top) Instance(wire func(Signal) (net string, drives bool)) string {
	wires := map[string]connection{}
	nets := map[string]bool{}
	for _, s := range t.Signals {
		net, drives := wire(s)
		wires[s.Name], nets[net] = connection{net, drives}, true
	}
	var text strings.Builder
	var connections []string
	joined := map[*bus]bool{}
	join := func(b *bus) {
		if !joined[b] {
			joined[b] = true
			name := b.instanceName(nets)
			text.WriteString(b.instance(name, wires) + "\n")
			connections = append(connections, named(b.port.name, escape(name)))
		}
	}
	for _, s := range t.Signals {
		if b := t.busOf(s); b != nil {
			join(b)
		} else {
			connections = append(connections, named(cmp.Or(t.netlistPorts[s.Name], s.Name), wires[s.Name].net))
		}
	}
	for _, b := range t.buses { // one may show no signal
		join(b)
	}
	head := withParams(t.Name, t.params) + " "
	if t.VHDL && len(t.params) > 0 {
		head = "  // Perigee simulates a netlist, in which -G has set the generics already.\n" +
			"`ifdef PG_MIXED_LANGUAGE\n" + withParams(t.Name, t.params) + "\n`else\n" + withParams(t.Name, nil) + "\n`endif\n  "
	}
	return text.String() + head + instanceName + " " + list(connections) + ";\n"
}

type connection struct {
	net    string
	drives bool
}

// busOf returns nil for a signal that is no interface's member.
func (t *Top) busOf(s Signal) *bus {
	for _, b := range t.buses {
		if slices.ContainsFunc(b.signals, func(member Signal) bool { return s.Member && member.Name == s.Name }) {
			return b
		}
	}
	return nil
}

// instanceName returns a name that is neither a net's nor the interface's own.
func (b *bus) instanceName(nets map[string]bool) string {
	name := b.port.name + "_bus"
	for nets[name] || name == b.unit.name {
		name += "_"
	}
	return name
}

// instance returns the interface's instance, and the assignments that join its members to their nets.
func (b *bus) instance(name string, wires map[string]connection) string {
	var connections []string
	var assignments string
	for _, s := range b.signals {
		member, c := b.member(s), wires[s.Name]
		path := escape(name) + "." + escape(member)
		switch {
		case b.inputs[member]:
			connections = append(connections, named(member, c.net))
		case c.net == "":
		case c.drives:
			assignments += fmt.Sprintf("  assign %s = %s;\n", path, c.net)
		default:
			assignments += fmt.Sprintf("  assign %s = %s;\n", c.net, path)
		}
	}
	return fmt.Sprintf("%s %s %s;\n%s", withParams(b.unit.name, b.params), escape(name), list(connections), assignments)
}

func withParams(unit string, params []param) string {
	var overrides []string
	for _, p := range params {
		overrides = append(overrides, named(p.name, p.value))
	}
	if len(overrides) == 0 {
		return "  " + escape(unit)
	}
	return "  " + escape(unit) + " #" + list(overrides)
}

func list(items []string) string {
	if len(items) == 0 {
		return "()"
	}
	return "(\n    " + strings.Join(items, ",\n    ") + "\n  )"
}

func named(name, value string) string { return fmt.Sprintf(".%s(%s)", escape(name), value) }

// escape returns a name as SystemVerilog must write it (IEEE 1800-2017 5.6.1).
func escape(name string) string {
	if identifier.MatchString(name) && !verilate.IsKeyword(name) {
		return name
	}
	return `\` + name + " "
}
