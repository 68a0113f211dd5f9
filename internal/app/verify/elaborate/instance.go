package elaborate

import (
	"fmt"
	"strings"
)

// Instance returns SystemVerilog statements, indented by two spaces, that instantiate the
// core as `core`, with its parameters and the interfaces that it needs. wire names the net
// for a signal, or is "" to leave it open, and says whether that net drives the signal.
func (t *Top) Instance(wire func(Signal) (net string, drives bool)) string {
	var overrides, connections []string
	for _, p := range t.params {
		overrides = append(overrides, named(p.name, p.value))
	}
	for _, s := range t.Signals {
		net, _ := wire(s)
		connections = append(connections, named(s.Name, net))
	}
	return instantiate(t.Name, overrides, "core", connections)
}

func instantiate(module string, overrides []string, name string, connections []string) string {
	head := "  " + escape(module)
	if len(overrides) > 0 {
		head += " #" + list(overrides)
	}
	return fmt.Sprintf("%s %s %s;\n", head, escape(name), list(connections))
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
	if identifier.MatchString(name) && !keywords[name] {
		return name
	}
	return `\` + name + " "
}
