// Package elaborate reads a team's sources, in Verilog, SystemVerilog or VHDL, and says
// what signals their core has and how to instantiate it.
package elaborate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/filelist"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// Options say where a core is, and how to set it up.
type Options struct {
	Sources    *filelist.Sources
	Params     []string          // NAME=VALUE, or PORT.NAME=VALUE for the interface on a port; the last value of a name counts
	Offered    []string          // NAME=VALUE, set only if the top has NAME and Params does not
	Interfaces map[string]string // the type of the interface on each generic `interface` port
	Standard   string            // of VHDL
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

	params []param
}

// Load elaborates the module or entity that the sources name as their top.
func Load(ctx context.Context, tools *verilate.Tools, o Options) (*Top, error) {
	params, err := parseParams(o.Params)
	if err != nil {
		return nil, err
	}
	offered, err := parseParams(o.Offered)
	if err != nil {
		return nil, err
	}
	t := &Top{Name: o.Sources.Top, Design: design(o.Sources), params: withOffered(params, offered)}
	top, err := t.elaborate(ctx, tools)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot build %s: %w", t.Name, err))
	}
	t.Digest = top.Digest
	for _, p := range top.Ports {
		t.Signals = append(t.Signals, Signal{Name: p.Name, Direction: p.Direction, Left: p.Left, Right: p.Right, Array: p.Array})
	}
	return t, nil
}

func design(s *filelist.Sources) verilate.Design {
	d := verilate.Design{Top: s.Top, Defines: s.Defines, Flags: slices.Concat([]string{"--relative-includes"}, s.Waivers)}
	for _, folder := range append(s.Folders, "") { // simulators look in the current folder too
		d.Flags = append(d.Flags, "-I"+d.Links.Folder(folder))
	}
	for _, ext := range s.Extensions {
		d.Flags = append(d.Flags, "+libext+"+ext)
	}
	for _, path := range s.Files {
		d.Flags = append(d.Flags, d.Links.File(path))
	}
	for _, path := range s.Libraries {
		d.Flags = append(d.Flags, "-v", d.Links.File(path))
	}
	return d
}

func (t *Top) elaborate(ctx context.Context, tools *verilate.Tools) (verilate.Module, error) {
	try := func() (verilate.Module, error) {
		for {
			d := t.Design
			for _, p := range t.params {
				d.Flags = append(slices.Clip(d.Flags), "-G"+p.name+"="+p.value)
			}
			top, err := tools.TopModule(ctx, d)
			absent := new(verilate.NoParamsError)
			if !errors.As(err, &absent) {
				return top, err
			}
			i := slices.IndexFunc(t.params, func(p param) bool { return p.optional && slices.Contains(absent.Names, p.name) })
			if i < 0 {
				return top, err
			}
			t.params = without(t.params, t.params[i].name)
		}
	}
	top, err := try()
	if err != nil && !errors.As(err, new(*verilate.NoParamsError)) {
		t.Design.Flags = append(t.Design.Flags, "+1364-2005ext+v")
		older, olderErr := try()
		if olderErr == nil || len(olderErr.Error()) < len(err.Error()) {
			top, err = older, olderErr // the right language has the least to complain of
		}
	}
	return top, err
}
