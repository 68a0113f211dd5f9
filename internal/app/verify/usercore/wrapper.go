package usercore

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/perigee-hdl/perigee/internal/base/text"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

const (
	wrapperTop = "perigee_wrapper"
	maxWidth   = 512
)

// A contractPort is a port that every block has.
type contractPort struct {
	name      string
	direction verilate.Direction
	bits      int // or if it is zero,
	divisor   int // of DATA_W
}

var contract = []contractPort{
	{"clk", verilate.Input, 1, 0}, {"rst", verilate.Input, 1, 0},
	{"s_axis_tvalid", verilate.Input, 1, 0}, {"s_axis_tready", verilate.Output, 1, 0}, {"s_axis_tlast", verilate.Input, 1, 0},
	{"s_axis_tdata", verilate.Input, 0, 1}, {"s_axis_tkeep", verilate.Input, 0, 8}, {"s_axis_tuser", verilate.Input, 32, 0},
	{"m_axis_tvalid", verilate.Output, 1, 0}, {"m_axis_tready", verilate.Input, 1, 0}, {"m_axis_tlast", verilate.Output, 1, 0},
	{"m_axis_tdata", verilate.Output, 0, 1}, {"m_axis_tkeep", verilate.Output, 0, 8}, {"m_axis_tuser", verilate.Output, 8, 0},
}

func (p contractPort) size(width int) int {
	if p.bits == 0 {
		return width / p.divisor
	}
	return p.bits
}

// wiring joins a core's ports to the contract's.
type wiring struct {
	ports    []verilate.Port
	width    int
	signals  map[string]string // what each of the core's ports is connected to
	problems []string
}

// wire returns every way in which the ports do not fit, at once. A width of zero is
// taken from the core.
func wire(top string, ports []verilate.Port, m coreMap, width int) (*wiring, error) {
	w := &wiring{ports: ports, width: width, signals: map[string]string{}}
	mapped := func(name string) setting {
		if s, ok := m.ports[name]; ok {
			return s
		}
		return setting{name: name}
	}
	if width == 0 {
		data := mapped("s_axis_tdata")
		p, ok := w.find(data.name)
		if ok && p.Bits%8 == 0 && p.Bits <= maxWidth {
			w.width = p.Bits
		} else if ok {
			w.problem(data, "%s has %d bits; the bus must be whole octets, up to %d bits", p.Name, p.Bits, maxWidth)
		}
	}
	for _, want := range contract {
		signal := want.name
		if signal == "rst" && m.activeLow {
			signal = "!rst"
		}
		s := mapped(want.name)
		p, ok := w.connect(s, want.direction, signal)
		size := want.size(w.width)
		if ok && size != 0 && p.Bits != size {
			w.problem(s, "%s has a width of %d, expected %d", p.Name, p.Bits, size)
		}
	}
	for _, t := range m.ties {
		p, _ := w.find(t.name)
		_, ok := w.connect(t.setting, verilate.Input, fmt.Sprintf("%d'h%x", p.Bits, t.value))
		if ok && bits.Len64(t.value) > p.Bits {
			w.problem(t.setting, "%d does not fit %s, which has a width of %d", t.value, p.Name, p.Bits)
		}
	}
	for _, p := range ports {
		if p.Direction == verilate.Input && w.signals[p.Name] == "" {
			w.problem(setting{}, "nothing drives the input %s; name it under ports or tie in a --map file", p.Name)
		}
	}
	if len(w.problems) > 0 {
		return nil, errors.New(top + " does not have the ports of a block:\n  " + strings.Join(w.problems, "\n  "))
	}
	return w, nil
}

func (w *wiring) find(name string) (verilate.Port, bool) {
	i := slices.IndexFunc(w.ports, func(p verilate.Port) bool { return p.Name == name })
	if i < 0 {
		return verilate.Port{}, false
	}
	return w.ports[i], true
}

func (w *wiring) connect(s setting, direction verilate.Direction, signal string) (verilate.Port, bool) {
	p, found := w.find(s.name)
	before := len(w.problems)
	switch {
	case !found:
		w.problem(s, "the %s %s is missing", direction, text.Quote(s.name))
	case w.signals[p.Name] != "":
		w.problem(s, "%s is connected twice: to %s and to %s", p.Name, w.signals[p.Name], signal)
	case p.Array:
		w.problem(s, "%s is an unpacked array", p.Name)
	case p.Direction != direction:
		w.problem(s, "%s is an %s, expected an %s", p.Name, p.Direction, direction)
	}
	w.signals[s.name] = signal
	return p, len(w.problems) == before
}

func (w *wiring) problem(s setting, format string, args ...any) {
	err := fmt.Errorf(format, args...)
	if s.at != nil {
		err = s.at.Errorf("%w", err)
	}
	w.problems = append(w.problems, err.Error())
}

// source returns a module that keeps the contract, around the core. Port names are
// those that Verilator reported, and are escaped; the rest was checked by its pattern.
func (w *wiring) source(top string, params []param) []byte {
	var declarations, overrides, connections []string
	for _, p := range contract {
		declarations = append(declarations, fmt.Sprintf("%s wire [%d:0] %s", p.direction, p.size(w.width)-1, p.name))
	}
	for _, p := range params {
		overrides = append(overrides, fmt.Sprintf(`.\%s (%s)`, p.name, p.value))
	}
	for _, p := range w.ports {
		connections = append(connections, fmt.Sprintf(`.\%s (%s)`, p.Name, w.signals[p.Name]))
	}
	const comma = ",\n    "
	return fmt.Appendf(nil, "module %s #(parameter DATA_W = 0) (\n    %s\n);\n  \\%s #(\n    %s\n  ) core (\n    %s\n  );\nendmodule\n",
		wrapperTop, strings.Join(declarations, comma), top, strings.Join(overrides, comma), strings.Join(connections, comma))
}
