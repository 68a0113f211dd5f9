// Package adapter writes the SystemVerilog that gives a team's core the ports of a block, as
// its map describes. The parts that every adapter has are in hdl/adapter.
package adapter

import (
	"cmp"
	"strings"

	"github.com/perigee-hdl/perigee/internal/app/verify/coremap"
	"github.com/perigee-hdl/perigee/internal/app/verify/elaborate"
	"github.com/perigee-hdl/perigee/internal/hw/verilate"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/vectors"
)

const (
	// Module is the name of the adapter's top.
	Module = "perigee_adapter"
	// MaxWidth is the widest bus of the block contract.
	MaxWidth = 512
)

// Options are what an adapter is made from.
type Options struct {
	Top    *elaborate.Top
	Map    *coremap.Map
	Params block.Params
	Width  int            // that the core's data must have, or zero for any
	Timing coremap.Timing // one of the map's, if it has any
}

// Adapter is a module that keeps the block contract, within some limits.
type Adapter struct {
	Width  int // its DATA_W
	Lanes  int // of the core's own data, or zero if it has none
	Limits vectors.Limits
	Source []byte
}

// PortsError lists every way in which a core's ports do not fit its map.
type PortsError struct {
	Top      string
	Problems []string
}

func (e *PortsError) Error() string {
	return e.Top + " does not have the ports of a block:\n  " + strings.Join(e.Problems, "\n  ")
}

// A builder gathers the parts of an adapter.
type builder struct {
	Options
	wiring
	width  int
	octets int      // that the adapter can store
	wires  []string // its own
	parts  []string // instances from hdl/adapter
}

// New returns the adapter for a core.
func New(o Options) (*Adapter, error) {
	b := &builder{Options: o, wiring: wiring{top: o.Top}}
	widths := b.widths()
	b.chooseWidth(widths.Data)
	limits, limitsErr := o.Map.Limits(widths)
	b.octets = storeFor(limits)

	reset := b.clockAndReset(b.recovery())
	b.requestSide(widths.Data)
	b.resultSide()
	for _, t := range o.Map.Ties {
		b.tie(t)
	}
	b.driveTheRest(reset)
	if len(b.problems) > 0 {
		return nil, &PortsError{o.Top.Name, b.problems}
	}
	if limitsErr != nil {
		return nil, limitsErr
	}
	source, err := b.source()
	return &Adapter{Width: b.width, Lanes: widths.Data / 8, Limits: limits, Source: source}, err
}

func (b *builder) widths() (w coremap.Widths) {
	request, result := b.Map.Request, b.Map.Result
	if request == nil {
		w.Data = b.widthOf(b.Map.Port("s_axis_tdata"))
	} else {
		w.Data = b.widthOf(request.Data)
		w.Length = b.widthOf(request.Length)
	}
	if result != nil {
		w.Value = b.widthOf(result.Value)
	}
	return w
}

// chooseWidth leaves the width zero if the port that would give it is refused. A side with
// the contract's ports decides it. Otherwise a beat of the bench is a beat of the core, so
// that the two idle alike.
func (b *builder) chooseWidth(dataBits int) {
	deciding := b.Map.Port("s_axis_tdata")
	switch {
	case b.Map.Request == nil:
	case b.Map.Result == nil:
		deciding = b.Map.Port("m_axis_tdata")
	default:
		b.width = min(cmp.Or(dataBits, MaxWidth), MaxWidth)
		return
	}
	b.width = b.widthOf(deciding)
	if b.Map.Request == nil {
		b.width = cmp.Or(b.Width, b.width)
	}
	if b.width%8 != 0 || b.width > MaxWidth {
		b.problem(deciding, "%s has %d bits; the bus must be whole octets, up to %d bits", deciding, b.width, MaxWidth)
		b.width = 0
	}
}

// storeFor returns a power of two that holds two of the longest requests, and more than a
// core's queues are likely to.
func storeFor(l vectors.Limits) int {
	const least, most = 1 << 15, 1 << 17
	octets := least
	for octets < most && (l.MaxPacket == 0 || octets < 2*l.MaxPacket) {
		octets *= 2
	}
	return octets
}

// clockAndReset returns the expression for the core's reset.
func (b *builder) clockAndReset(reset string) string {
	if !b.Map.NoClock {
		b.drive(b.Map.Port(coremap.Clock), oneBit, coremap.Clock, 1)
	}
	if b.Map.NoReset {
		reset = "1'b0"
	}
	if b.Map.ActiveLow {
		reset = "!" + reset
	}
	if !b.Map.NoReset {
		b.drive(b.Map.Port(coremap.Reset), oneBit, reset, 1)
	}
	return reset
}

// recovery returns the expression that is high while the core is in reset.
func (b *builder) recovery() string {
	if b.Map.Request == nil {
		return coremap.Reset
	}
	b.declare(1, "request_stored", "resetting", "recovering")
	b.instantiate("pg_adapter_recovery", "adapter_recovery", coremap.Reset, []pin{{"CLOCKS", b.Map.Recovery}}, []pin{
		{"offered", "s_axis_tvalid"},
		{"stored", "request_stored"},
		same("resetting"),
		same("recovering"),
	})
	return "resetting"
}

// contractSide joins the core's ports to the contract's that start with a prefix. Some of
// the contract's may have other names inside the adapter.
func (b *builder) contractSide(prefix string, inside map[string]string) {
	for _, p := range coremap.ContractPorts {
		if !strings.HasPrefix(p.Name, prefix) {
			continue
		}
		name, bits := cmp.Or(inside[p.Name], p.Name), p.Bits(b.width)
		want := exactly(bits)
		if bits == 0 {
			want = anySize
		}
		if p.IsInput {
			b.drive(b.Map.Port(p.Name), want, name, bits)
		} else {
			b.assignments = append(b.assignments, "assign "+name+" = "+b.read(b.Map.Port(p.Name), want, "'0")+";")
		}
	}
}

// Design returns the adapter around the core's own sources.
func (a *Adapter) Design(top *elaborate.Top) verilate.Design {
	d := top.Design
	d.Name, d.Top, d.Width = top.Name, Module, a.Width
	d.Files = append(d.Files[:len(d.Files):len(d.Files)], verilate.File{Path: Module + ".sv", Content: a.Source})
	return d
}
