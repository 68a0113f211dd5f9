// Package harness runs vectors through RTL that keeps the block contract. The
// other half of it, which drives the ports clock by clock, is the C++ in hdl/sim.
package harness

import (
	"context"
	"os"

	"github.com/perigee-hdl/perigee/internal/hw/verilate"
)

// Simulator is a compiled design. Each run is a process of its own, so runs may
// be concurrent.
type Simulator struct {
	path   string
	design verilate.Design // restores the places in its messages
}

// Build returns the simulator of a design, from the cache if it is there.
func Build(ctx context.Context, tools *verilate.Tools, d verilate.Design) (*Simulator, error) {
	return BuildWith(ctx, tools, d, "sim")
}

// BuildWith is Build with the C++ in another folder of hdl.FS, which speaks the same protocol.
func BuildWith(ctx context.Context, tools *verilate.Tools, d verilate.Design, folder string) (*Simulator, error) {
	path, err := tools.Program(ctx, d, folder)
	if err != nil {
		return nil, err
	}
	return &Simulator{path: path, design: d}, nil
}

// Alias returns the simulator under another name, which the program can read. It
// makes a link at that path.
func (s *Simulator) Alias(path string) (*Simulator, error) {
	alias := *s
	alias.path = path
	return &alias, os.Symlink(s.path, path)
}
