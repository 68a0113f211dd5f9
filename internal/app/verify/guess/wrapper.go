package guess

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/adapter"
	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
)

// usualWidth is DATA_W for a core that has no stream to decide it.
const usualWidth = 64

// A wrapper is a module with the contract's ports, as it is written.
type wrapper struct {
	*Guess
	text   strings.Builder
	width  int
	nets   map[string]string // by signal
	driven map[string]bool   // the nets that have an assignment
}

// Wrapper returns a SystemVerilog module that has the block's ports and holds the core. It
// compiles as it stands, and each line that needs work is marked TODO.
func (g *Guess) Wrapper() string {
	w := &wrapper{Guess: g, width: g.wrapperWidth(), nets: map[string]string{}, driven: map[string]bool{}}
	w.writeHead()
	w.writeNets()
	w.writeClocks()
	w.writeRequest()
	w.writeResult()
	w.writeOtherInputs()
	instance := g.top.Instance(func(s elaborate.Signal) (string, bool) { return w.nets[s.Name], w.driven[w.nets[s.Name]] })
	w.printf("\n%sendmodule", instance)
	return w.text.String()
}

func (g *Guess) wrapperWidth() int {
	var data *port
	switch {
	case g.request != nil && g.request.data != nil:
		data = g.request.data
	case g.result != nil && g.result.data != nil:
		data = g.result.data
	case g.request != nil && len(g.request.fields) == 1:
		data = g.request.fields[0].port
	}
	if data == nil || data.Bits() > adapter.MaxWidth {
		return usualWidth
	}
	return data.Bits()
}

func (w *wrapper) printf(format string, args ...any) { fmt.Fprintf(&w.text, format+"\n", args...) }

func (w *wrapper) heading(text string) { w.printf("\n  // %s", text) }

var notInName = regexp.MustCompile(`\W`)

func (w *wrapper) writeHead() {
	name := notInName.ReplaceAllString(w.top.Name, "_") + "_wrapper"
	w.printf("// A start on a wrapper that gives %s the ports of the block %s.", harmless(w.top.Name), w.block.Name)
	w.printf("// Finish the lines that are marked TODO. Then add this file to --rtl, with --top %s.", name)
	if w.top.VHDL {
		w.printf("// The wires fit the generics that this was made with, so give the same -G again.")
	}
	w.printf("// A map can still give the wrapper's limits, or describe other ports in the place of these.")
	w.printf("module %s #(\n    parameter int DATA_W = %d\n) (", name, w.width)
	var declarations []string
	for _, p := range coremap.ContractPorts {
		direction := "output"
		if p.IsInput {
			direction = "input"
		}
		declarations = append(declarations, fmt.Sprintf("    %-6s wire %14s %s", direction, p.Range(), p.Name))
	}
	w.printf("%s\n);", strings.Join(declarations, ",\n"))
}

func rangeOf(bits int) string {
	if bits == 1 {
		return ""
	}
	return fmt.Sprintf("[%d:0]", bits-1)
}

func (w *wrapper) writeNets() {
	w.printf("  // A wire for each of the core's ports.")
	taken := map[string]bool{}
	for _, p := range w.ports {
		if p.Array {
			w.printf("  // TODO: the port %s is an unpacked array, and is left open.", harmless(p.Name))
			continue
		}
		net := "core_" + notInName.ReplaceAllString(p.Name, "_")
		for taken[net] {
			net += "_"
		}
		w.nets[p.Name], taken[net] = net, true
		w.printf("  wire %8s %s;", rangeOf(p.Bits()), net)
	}
}

// assign writes an assignment, with what is left to do if anything is.
func (w *wrapper) assign(net, expression, todo string) {
	if todo != "" {
		todo = "  // TODO: " + todo
	}
	w.driven[net] = true
	w.printf("  assign %s = %s;%s", net, expression, todo)
}

// drive assigns an input, if the core has it. The expression is high when it is active.
func (w *wrapper) drive(p *port, expression, todo string) {
	if p == nil {
		return
	}
	if p.low {
		expression = "!(" + expression + ")"
	}
	w.assign(w.nets[p.Name], expression, todo)
}

// read returns an expression that is high when an output is active, or the one given if the core lacks it.
func (w *wrapper) read(p *port, otherwise string) string {
	switch {
	case p == nil:
		return otherwise
	case p.low:
		return "!" + w.nets[p.Name]
	}
	return w.nets[p.Name]
}

// writeClocks joins every clock and every reset, where a map can join only one of each.
func (w *wrapper) writeClocks() {
	w.heading("The clock and the reset.")
	for _, p := range w.ports {
		spare := !p.used && !p.Array
		switch {
		case p == w.clock || spare && isClock(p):
			w.assign(w.nets[p.Name], coremap.Clock, "")
		case p == w.reset || spare && isReset(p):
			w.drive(p, coremap.Reset, "")
		}
	}
}

func (w *wrapper) writeOtherInputs() {
	headed := false
	for _, p := range w.ports {
		if !p.isInput() || p.Array || w.driven[w.nets[p.Name]] {
			continue
		}
		if !headed {
			headed = true
			w.heading("The other inputs.")
		}
		w.assign(w.nets[p.Name], fmt.Sprintf("%d'h%x", p.Bits(), tieFor(p).value), "check")
	}
}
