package adapter

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
)

// A pin is a parameter or a port of an instance, and its value: a number, a bool or an expression.
type pin struct {
	name  string
	value any
}

func same(name string) pin { return pin{name, name} }

func (p pin) String() string {
	switch p.value {
	case true:
		p.value = "1'b1"
	case false:
		p.value = "1'b0"
	}
	return fmt.Sprintf(".%s(%v)", p.name, p.value)
}

func list[T any](items []T) string {
	var lines []string
	for _, item := range items {
		lines = append(lines, fmt.Sprint(item))
	}
	return "(\n    " + strings.Join(lines, ",\n    ") + "\n  )"
}

func (b *builder) declare(bits int, names ...string) {
	for _, name := range names {
		b.wires = append(b.wires, declare(name, bits))
	}
}

func (b *builder) instantiate(module, name, reset string, params, ports []pin) {
	ports = slices.Concat([]pin{same(coremap.Clock), {coremap.Reset, reset}}, ports)
	b.parts = append(b.parts, fmt.Sprintf("%s #%s %s %s;", module, list(params), name, list(ports)))
}

// source returns one file that holds the adapter's top, and the parts that it needs.
func (b *builder) source() ([]byte, error) {
	var s bytes.Buffer
	fmt.Fprintf(&s, "// Written by perigee, from a core's map. It gives that core the ports of the block %s.\n", b.Map.Block.Name)
	s.WriteString("// It is for simulation only, and for requests within the map's limits.\n")
	params, checks := b.parameters()
	fmt.Fprintf(&s, "module %s #%s %s;\n", Module, list(params), list(contractPorts()))
	for _, section := range [][]string{checks, b.wires, b.declarations(), b.assignments, b.parts} {
		if len(section) > 0 {
			fmt.Fprintf(&s, "  %s\n\n", strings.Join(section, "\n  "))
		}
	}
	fmt.Fprintf(&s, "%sendmodule\n", b.instance())

	for _, module := range b.modules() {
		part, err := hdl.FS.ReadFile("adapter/" + module + ".sv")
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(&s, "\n%s", part)
	}
	return s.Bytes(), nil
}

func (b *builder) modules() (names []string) {
	if b.Map.Request != nil {
		names = append(names, "pg_adapter_recovery", "pg_adapter_request")
	}
	if b.Map.Result != nil {
		names = append(names, "pg_adapter_result", "pg_adapter_response")
	}
	if len(names) > 0 {
		names = append(names, "pg_adapter_packets")
	}
	return names
}

// parameters returns those that a bench may give any block. The core's own are settled
// already, so a bench that gives others is told so.
func (b *builder) parameters() (declarations, checks []string) {
	add := func(name string, value int, fixed bool) {
		declarations = append(declarations, fmt.Sprintf("parameter int %s = %d", name, value))
		if fixed {
			checks = append(checks, fmt.Sprintf(`initial if (%s != %d) $fatal(1, "this adapter was made for a %[1]s of %[2]d");`, name, value))
		}
	}
	add("DATA_W", b.width, b.Map.Request == nil || b.Map.Result == nil)
	if b.Map.Block.HasContexts {
		add("CONTEXTS", b.Params.Contexts, true)
	}
	if b.Map.Block.HasRanges {
		add("RANGES", b.Params.Ranges, true)
	}
	return declarations, checks
}

func contractPorts() (declarations []string) {
	for _, p := range coremap.ContractPorts {
		direction := "output"
		if p.IsInput {
			direction = "input "
		}
		kind := strings.TrimSpace("wire " + p.Range())
		declarations = append(declarations, direction+" "+kind+" "+p.Name)
	}
	return declarations
}
