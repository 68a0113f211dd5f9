package ghdl

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// memory is a register that is only read and written a word at a time, at an offset that
// varies. As an array it costs a simulator one word for each access; as a vector it would
// cost a copy of the whole.
//
// GHDL's own search for memories is turned off, since it gets a second write port,
// two dimensions and a variable that is read after it is written wrong.
type memory struct {
	register  *gate
	wordWidth int
	reads     []*gate
	inside    map[*gate]bool // the gates whose outputs are the whole memory
}

// findMemory returns the memory that a register is, or nil.
func findMemory(register *gate) *memory {
	if !isRegister(register) || hasReset(register) {
		return nil
	}
	m := &memory{register: register, inside: map[*gate]bool{register: true}}
	stored := []*net{register.outputs[0]}
	for i := 0; i < len(stored); i++ {
		for _, reader := range liveReaders(stored[i]) {
			switch {
			case isSignal(reader) && reader.inputs[0] == stored[i] && !m.inside[reader]:
				m.inside[reader] = true
				stored = append(stored, reader.outputs[0])
			case reader.kind == "$dyn_extract" && m.takesWord(reader, reader.inputs[1], reader.outputs[0]):
				m.reads = append(m.reads, reader)
			}
		}
	}
	if len(m.reads) == 0 || !m.takeWrites(register.inputs[registerData]) || !m.isClosed() {
		return nil
	}
	return m
}

func liveReaders(n *net) []*gate {
	return slices.DeleteFunc(slices.Clone(n.readers), func(g *gate) bool { return !g.isLive })
}

// takesWord reports whether an access stays inside one word, of the width of all before.
func (m *memory) takesWord(access *gate, offset, part *net) bool {
	scale := offset.driver
	if scale.kind != "$memidx" || !hasBits(part) {
		return false
	}
	step := int(scale.parameters[0])
	m.wordWidth = cmp.Or(m.wordWidth, step)
	return step == m.wordWidth && int(access.parameters[0])+part.width <= step && m.register.outputs[0].width%step == 0
}

// takeWrites follows the next contents back to the stored ones, through writes and choices.
func (m *memory) takeWrites(contents *net) bool {
	const maxGates = 12 // the Verilog may double with each choice
	g := contents.driver
	if m.inside[g] {
		return true
	}
	m.inside[g] = true
	switch {
	case len(m.inside) > maxGates:
		return false
	case g.kind == "$mux2":
		return m.takeWrites(g.inputs[1]) && m.takeWrites(g.inputs[2])
	case g.kind == "$dyn_insert":
		return m.takesWord(g, g.inputs[2], g.inputs[1]) && m.takeWrites(g.inputs[0])
	}
	return false
}

// isClosed reports whether nothing else reads the whole memory, and none of it is read before it is stored.
func (m *memory) isClosed() bool {
	for g := range m.inside {
		for _, reader := range liveReaders(g.outputs[0]) {
			if !m.inside[reader] && !slices.Contains(m.reads, reader) {
				return false
			}
		}
	}
	return true
}

func (w *writer) memory(m *memory) error {
	name := fmt.Sprintf("_%d", m.register.outputs[0].id)
	w.line("  reg %s %s [0:%d];", bitRange(m.wordWidth), name, m.register.outputs[0].width/m.wordWidth-1)
	for _, read := range m.reads {
		w.line("  assign %s = %s%s;", w.value(read.outputs[0]), name, w.selection(read, read.inputs[1], read.outputs[0]))
	}
	w.line("  always @(%s) begin", w.edge(m.register))
	w.writes(name, m.register.inputs[registerData].driver, nil)
	w.line("  end")
	contents, err := w.initialValue(m.register)
	w.fill(name, contents, m.wordWidth)
	return err
}

// selection returns the indexes of the word, and of the part of it, that an access is to.
func (w *writer) selection(access *gate, offset, part *net) string {
	address := offset.driver.inputs[0]
	return fmt.Sprintf("[%s][%d +: %d]", w.value(address), access.parameters[0], part.width)
}

// writes writes the assignments that lead to a gate's output, earliest first.
func (w *writer) writes(name string, g *gate, conditions []string) {
	switch g.kind {
	case "$mux2":
		selector := w.value(g.inputs[0])
		w.writes(name, g.inputs[1].driver, append(slices.Clone(conditions), "!"+selector))
		w.writes(name, g.inputs[2].driver, append(slices.Clone(conditions), selector))
	case "$dyn_insert":
		w.writes(name, g.inputs[0].driver, conditions)
		enable := ""
		if len(conditions) > 0 {
			enable = "if (" + strings.Join(conditions, " && ") + ") "
		}
		w.line("    %s%s%s <= %s;", enable, name, w.selection(g, g.inputs[2], g.inputs[1]), w.value(g.inputs[1]))
	}
}

// fill gives a memory its contents, with a loop for each run of equal words.
func (w *writer) fill(name string, contents bits, wordWidth int) {
	depth := len(contents) / wordWidth
	word := func(address int) bits { return contents.slice(address*wordWidth, wordWidth) }
	for start, end := 0, 0; start < depth; start = end {
		for end < depth && word(end) == word(start) {
			end++
		}
		switch {
		case !word(start).hasAny("01"): // it powers on at random
		case end == start+1:
			w.line("  initial %s[%d] = %s;", name, start, word(start).literal())
		default:
			w.line("  initial for (int _i = %d; _i < %d; _i++) %s[_i] = %s;", start, end, name, word(start).literal())
		}
	}
}
