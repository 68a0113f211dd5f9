package ghdl

import (
	"fmt"
	"slices"
	"strings"
)

// The inputs of a register.
const (
	registerData = iota + 1
	registerReset
	registerResetValue
)

// The inputs of a memory's port. The first links it to the port before.
const (
	memoryAddress = iota + 1
	memoryClock
	memoryEnable
	memoryData
)

func hasReset(g *gate) bool { return g.kind == "$adff" || g.kind == "$iadff" }

// loadsAsynchronously reports whether a register's reset gives it a value that varies.
func (w *writer) loadsAsynchronously(g *gate) bool {
	if !hasReset(g) {
		return false
	}
	_, isConstant := w.constants.of(g.inputs[registerResetValue])
	return !isConstant
}

// edge returns the event that clocks a gate.
func (w *writer) edge(g *gate) string {
	detector := clockOf(g).driver
	return strings.TrimPrefix(detector.kind, "$") + " " + w.value(detector.inputs[0])
}

// initialValue returns a gate's last input, seen through a signal that starts with it.
func (w *writer) initialValue(g *gate) (bits, error) {
	n := g.inputs[len(g.inputs)-1]
	if n.driver.kind == "$isignal" {
		n = n.driver.inputs[1]
	}
	value, isConstant := w.constants.of(n)
	if !isConstant || len(value) != g.outputs[0].width {
		return "", g.place.errorf("GHDL does not reduce this initial value to a constant")
	}
	return value, nil
}

// initialize leaves alone what has no value, so that it powers on at random.
func (w *writer) initialize(target string, value bits) {
	if value.hasAny("01") {
		w.line("  initial %s = %s;", target, value.literal())
	}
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
	if g.kind != "$idff" && g.kind != "$iadff" {
		return nil
	}
	value, err := w.initialValue(g)
	w.initialize(stored, value)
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

func isMemoryPort(g *gate) bool {
	return slices.Contains([]string{"$mem_rd", "$mem_rd_sync", "$mem_wr_sync"}, g.kind)
}

func isMemoryPart(g *gate) bool {
	return isMemoryPort(g) || g.kind == "$memory" || g.kind == "$memory_init"
}

// memoryPorts follows the ring of ports, which is in the order that they act.
func memoryPorts(memory *gate) (ports []*gate, wordWidth int, _ error) {
	errIrregular := memory.place.errorf("GHDL makes a memory of this whose ports Perigee cannot turn into Verilog")
	for link := memory.outputs[0]; len(link.readers) == 1; link = link.readers[0].outputs[0] {
		port := link.readers[0]
		if port == memory && wordWidth > 0 && memory.outputs[0].width%wordWidth == 0 {
			return ports, wordWidth, nil
		}
		if !isMemoryPort(port) || slices.Contains(ports, port) {
			break
		}
		word := port.outputs[len(port.outputs)-1]
		if port.kind == "$mem_wr_sync" {
			word = port.inputs[memoryData]
		}
		if len(ports) > 0 && word.width != wordWidth {
			break
		}
		ports, wordWidth = append(ports, port), word.width
	}
	return nil, 0, errIrregular
}

func (w *writer) memory(g *gate) error {
	ports, wordWidth, err := memoryPorts(g)
	if err != nil {
		return err
	}
	name := w.scope.claim(vhdlName(g.name))
	depth := g.outputs[0].width / wordWidth
	w.line("  reg %s %s [0:%d];", bitRange(wordWidth), name, depth-1)
	if g.kind == "$memory_init" {
		contents, err := w.initialValue(g)
		if err != nil {
			return err
		}
		w.fill(name, contents, wordWidth)
	}
	var edges []string
	for _, port := range ports {
		switch {
		case port.kind == "$mem_rd":
			w.line("  assign %s = %s[%s];", w.value(port.outputs[1]), name, w.value(port.inputs[memoryAddress]))
		case !slices.Contains(edges, w.edge(port)):
			edges = append(edges, w.edge(port))
		}
	}
	for _, edge := range edges {
		onEdge := slices.DeleteFunc(slices.Clone(ports), func(port *gate) bool { return port.kind == "$mem_rd" || w.edge(port) != edge })
		w.line("  always @(%s) begin", edge)
		w.clockedPorts(name, onEdge)
		w.line("  end")
	}
	return nil
}

// fill gives a memory its contents, with a loop for each run of equal words.
func (w *writer) fill(name string, contents bits, wordWidth int) {
	depth := len(contents) / wordWidth
	word := func(address int) bits { return contents.slice(address*wordWidth, wordWidth) }
	for start := 0; start < depth; {
		end := start + 1
		for end < depth && word(end) == word(start) {
			end++
		}
		target := fmt.Sprintf("%s[%d]", name, start)
		if end > start+1 && !word(start).hasAny("xz") {
			target = fmt.Sprintf("for (int _i = %d; _i < %d; _i++) %s[_i]", start, end, name)
		} else {
			end = start + 1
		}
		w.initialize(target, word(start))
		start = end
	}
}

// clockedPorts writes the ports of one clock edge. A read sees the writes that come before it.
func (w *writer) clockedPorts(name string, ports []*gate) {
	var writes []*gate
	for _, port := range ports {
		enable, address := w.value(port.inputs[memoryEnable]), w.value(port.inputs[memoryAddress])
		if port.kind == "$mem_wr_sync" {
			w.line("    if (%s) %s[%s] <= %s;", enable, name, address, w.value(port.inputs[memoryData]))
			writes = append(writes, port)
			continue
		}
		word := fmt.Sprintf("%s[%s]", name, address)
		for _, write := range writes {
			hit := fmt.Sprintf("%s && %s == %s", w.value(write.inputs[memoryEnable]), w.value(write.inputs[memoryAddress]), address)
			word = fmt.Sprintf("%s ? %s : %s", hit, w.value(write.inputs[memoryData]), word)
		}
		w.line("    if (%s) %s <= %s;", enable, w.value(port.outputs[1]), word)
	}
}
