// Package elaborate reads a team's sources, in Verilog, SystemVerilog or VHDL, and says
// what signals their core has and how to instantiate it.
package elaborate

import (
	"cmp"
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify/filelist"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// Options say where a core is, and how to set it up.
type Options struct {
	Sources    *filelist.Sources
	Params     []string          // NAME=VALUE, or PORT.NAME=VALUE for the interface on a port; the last value of a name counts
	Offered    []string          // NAME=VALUE, set only if the top has NAME and Params does not
	Interfaces map[string]string // TYPE or TYPE.MODPORT, for a generic `interface` port or one with no modport
	Standard   string            // of VHDL; if empty, the lists'
}

// Signal is a port, or a part of one that has a name of its own.
type Signal struct {
	Name        string             // "port", or "port.member" for an interface's member or a VHDL record's element
	Direction   verilate.Direction // as the core sees it; empty for a member of an interface with no modport
	Left, Right int                // the declared range; 0, 0 for one bit
	Array       bool               // unpacked, and so unusable
	Member      bool               // of a SystemVerilog interface
}

// Bits returns the width.
func (s Signal) Bits() int { return max(s.Left-s.Right, s.Right-s.Left) + 1 }

// Top is an elaborated core.
type Top struct {
	Name    string
	VHDL    bool
	Signals []Signal
	Design  verilate.Design // the core's sources and flags. The caller appends its own Files, and sets Top, Name and Width
	Digest  string          // changes when the logic does

	params       []param
	buses        []*bus
	netlistPorts map[string]string // of a VHDL core, by signal
}

// Load elaborates the module or entity that the sources name as their top.
func Load(ctx context.Context, tools *verilate.Tools, o Options) (*Top, error) {
	load := loadVerilog
	if len(verilogFiles(o.Sources)) == 0 && len(o.Sources.VHDL) > 0 {
		load = loadVHDL
	}
	t, err := load(ctx, tools, o)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot build %s: %w", o.Sources.Top, err))
	}
	return t, nil
}
