package ghdl

import (
	"cmp"
	"slices"
)

// prepare makes sure of all that the writing of a module counts on, mends it, and
// leaves it only the gates that have an effect.
func (w *writer) prepare(m *module) error {
	if len(m.self.outputs) != len(m.inputs) || len(m.self.inputs) != len(m.outputs) {
		return m.self.place.errorf("GHDL's netlist of this entity does not match its ports")
	}
	err := checkDrivers(m.self)
	if err != nil {
		return err
	}
	live := m.sweep(func(g *gate) []*net { return g.inputs })
	for _, g := range live {
		g.place = cmp.Or(g.place, nearestPlace(g), m.self.place)
	}
	for _, step := range []func(*gate) error{w.checkGate, checkEdges, w.mend} {
		for _, g := range live {
			err := step(g)
			if err != nil {
				return err
			}
		}
	}
	m.gates = m.sweep(inputsThatRun)
	return checkEdges(m.self)
}

// sweep marks and returns the gates that a port, an instance or an assertion depends on.
func (m *module) sweep(inputsOf func(*gate) []*net) []*gate {
	pending := []*gate{m.self}
	for _, g := range m.gates {
		g.isLive = !isCell(g.kind) || g.kind == "$assert" || g.kind == "$assume"
		if g.isLive {
			pending = append(pending, g)
		}
	}
	m.self.isLive = true
	for ; len(pending) > 0; pending = pending[1:] {
		for _, input := range inputsOf(pending[0]) {
			if input != nil && input.driver != nil && !input.driver.isLive {
				input.driver.isLive = true
				pending = append(pending, input.driver)
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(m.gates), func(g *gate) bool { return !g.isLive })
}

// inputsThatRun leaves out an initial value, which is written as a literal.
func inputsThatRun(g *gate) []*net {
	switch {
	case isSignal(g):
		return []*net{signalSource(g)}
	case hasInitialValue(g):
		return g.inputs[:len(g.inputs)-1]
	}
	return g.inputs
}

// nearestPlace returns the place of a gate that reads a gate's outputs.
func nearestPlace(g *gate) (p place) {
	for _, output := range g.outputs {
		for _, reader := range output.readers {
			p = cmp.Or(p, reader.place)
		}
	}
	return p
}

func checkDrivers(g *gate) error {
	for _, input := range g.inputs {
		if input != nil && (input.driver == nil || input.driver.module != g.module) {
			return g.place.errorf("GHDL's netlist reads a net here that the entity does not have")
		}
	}
	return nil
}

func (w *writer) checkGate(g *gate) error {
	err := checkDrivers(g)
	if err != nil {
		return err
	}
	if isCell(g.kind) {
		return checkCell(g)
	}
	h := w.headers[g.kind]
	if h == nil {
		return g.place.errorf("%s is an instance of the component %s, which is bound to no entity; give that entity's file too, in the same library",
			vhdlName(g.name), vhdlName(g.kind))
	}
	sameWidth := func(a, b *net) bool { return a == nil || b == nil || a.width == b.width }
	self := h.module.self
	if !slices.EqualFunc(g.inputs, self.outputs, sameWidth) || !slices.EqualFunc(g.outputs, self.inputs, sameWidth) {
		return g.place.errorf("the ports of the instance %s do not match its entity's in GHDL's netlist", vhdlName(g.name))
	}
	return nil
}
