package usercore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/adapter"
	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/base/shell"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
)

// Core is RTL whose ports fit a block.
type Core struct {
	*adapter.Adapter
	Top       string
	Timing    coremap.Timing // of its status ports, if it has any
	VHDL      bool
	Map       *coremap.Map
	Params    block.Params
	Design    verilate.Design
	Digest    string   // changes when any file that the core reads changes its logic
	Arguments []string // of perigee verify, that load it again
	Notes     []string // what was chosen for the user
}

// Load reads the map, elaborates the core, and checks its ports.
func (p *Project) Load(ctx context.Context, tools *verilate.Tools, b *block.Block) (*Core, error) {
	if p.err != nil {
		return nil, p.err
	}
	m, err := coremap.Read(p.options.Map, b)
	if err != nil {
		return nil, err
	}
	sizes, err := p.sizes(m)
	if err != nil {
		return nil, err
	}
	top, err := p.Elaborate(ctx, tools, m, sizes.offered...)
	if err != nil {
		return nil, err
	}
	wrap := func(timing coremap.Timing) (*Core, error) {
		a, err := adapter.New(adapter.Options{Top: top, Map: m, Params: sizes.params, Width: sizes.width, Timing: timing})
		if err != nil {
			return nil, p.withAdvice(err, b)
		}
		return &Core{
			Adapter: a, Top: top.Name, VHDL: top.VHDL, Timing: timing, Map: m, Params: sizes.params, Design: a.Design(top),
			Digest: top.Digest + string(a.Source), Arguments: p.arguments(),
		}, nil
	}
	if m.Result == nil || len(m.Result.Timings) == 0 {
		return wrap("")
	}
	return withBestTiming(ctx, tools, m.Result.Timings, wrap)
}

// withAdvice tells the owner of a core whose ports do not fit how to get a map.
func (p *Project) withAdvice(err error, b *block.Block) error {
	if !errors.As(err, new(*adapter.PortsError)) {
		return err
	}
	command := shell.Line(slices.Concat([]string{"perigee", "map", b.Name}, p.SourceArguments())...)
	if p.options.Map != "" {
		return fmt.Errorf("%w\nThis lists the core's ports, in a map guessed from them:\n  %s", err, command)
	}
	return fmt.Errorf("%w\nDescribe the core in a map, and give that with --map. This prints a first one:\n  %s", err, command)
}

// sizes are the numbers that both the model and the core must know.
type sizes struct {
	width   int // zero for the core's own
	params  block.Params
	offered []string // the parameters that tell the core. What nobody gave is left to it
}

// sizes takes each from a parameter, or from the map or a flag, and refuses two that differ.
func (p *Project) sizes(m *coremap.Map) (s sizes, err error) {
	s.params = block.DefaultParams()
	settle := func(to *int, name string, other int, otherName string) {
		n, given, numberErr := elaborate.Number(p.params(m), name)
		err = cmp.Or(err, numberErr)
		switch {
		case given && other != 0 && other != n:
			err = cmp.Or(err, fmt.Errorf("the parameter %s is %d, but %s is %d", name, n, otherName, other))
		case given:
			*to = n
		case other != 0:
			*to = other
			s.offered = append(s.offered, fmt.Sprint(name, "=", other))
		}
	}
	settle(&s.width, "DATA_W", p.options.Width, "--width")
	if m.Block.HasContexts {
		settle(&s.params.Contexts, "CONTEXTS", m.Contexts, "the map's limit")
	}
	if m.Block.HasRanges {
		settle(&s.params.Ranges, "RANGES", m.Ranges, "the map's limit")
	}
	widest := adapter.MaxWidth
	if m.Request != nil {
		widest = coremap.MaxPortBits
	}
	if s.width%8 != 0 || s.width < 0 || s.width > widest {
		return s, fmt.Errorf("the width is %d bits; it must be whole octets, up to %d bits", s.width, widest)
	}
	return s, cmp.Or(err, s.params.Check())
}

// Saved returns the adapter for another simulator. A VHDL core's netlist follows it, for one
// that cannot read VHDL.
func (c *Core) Saved() []byte {
	saved := slices.Clone(c.Source)
	netlists := c.Design.Files[:len(c.Design.Files)-1] // the last is the adapter
	for _, f := range netlists {
		saved = fmt.Appendf(saved, "\n`ifndef PG_MIXED_LANGUAGE\n%s\n`endif\n", f.Content)
	}
	return saved
}

// AdapterClocks returns how long the adapter may spend on a request of that many octets, and
// on its answer, while the bench sees no beat move.
func (c *Core) AdapterClocks(octets int) int {
	const clocksPerBeat = 8 // with the pauses on the way in, and the stalls on the way out
	if c.Map.Request == nil && c.Map.Result == nil {
		return 0
	}
	lanes := c.Width / 8
	if c.Map.Result != nil && c.Map.Result.Data.Given() {
		lanes = 1 // its answers may be narrower than its requests
	}
	return clocksPerBeat * octets / lanes
}

// Without returns the stimuli that the core is spared. Noise is a request like any other, and
// only a limit of length can be kept in making it.
func (c *Core) Without() (spared harness.Stimulus) {
	if c.Map.NoReset {
		spared |= harness.Resets
	}
	if c.Map.PowerOnZero {
		spared |= harness.RandomPowerOn
	}
	others := c.Limits
	others.Ops, others.MaxPacket = nil, 0
	if others.Bound() {
		spared |= harness.Noise
	}
	return spared
}
