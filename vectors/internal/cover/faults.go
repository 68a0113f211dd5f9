package cover

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

// fault is something in a request that gives a status if nothing else does first.
type fault struct {
	gives   status.Status
	present func() bool
	// hides are the later faults that cannot be seen along with this one.
	hides []status.Status
}

// precedenceBins add a bin for each pair of faults, which are in the order in which
// they take precedence. The answer must be that of the first.
func precedenceBins(t *table, e *event, faults ...fault) {
	t = t.when("", func() bool { return !e.ok() }).cite("BLOCK-PRECEDENCE")
	for i, first := range faults {
		if first.gives == status.BadSlot && e.params.Contexts == allSlots {
			continue
		}
		wins := t.when(first.gives.String(), func() bool { return e.answer == first.gives && first.present() })
		for _, second := range faults[i+1:] {
			if !slices.Contains(first.hides, second.gives) && second.gives != status.BadSlot && second.gives != status.NoContext {
				wins.bin(" before "+second.gives.String(), second.present)
			}
		}
	}
}

// requestFaults come before anything in the packet.
func (p *packet) requestFaults(hides ...status.Status) []fault {
	faults := []fault{{status.BadOperation, always, hides}}
	if p.block.HasContexts {
		// Without a context there is none to be the wrong one.
		hides = append(slices.Clone(hides), status.WrongContext)
		faults = append(faults, fault{status.BadSlot, always, hides}, fault{status.NoContext, always, hides})
	}
	return faults
}

func (p *packet) malformedIP() bool { return !p.whole }
func (p *packet) fragment() bool    { return p.ip != nil && p.transport == status.Fragment }
func (p *packet) badIPSum() bool    { return p.ipSum != 0xffff }

func (p *packet) otherProtocol() bool {
	known := p.protocol == ip.TCP || p.protocol == ip.Compressed && p.block != block.Compress || p.protocol == ip.UDP && p.block == block.IPChecksum
	return p.ip != nil && !known
}

func (p *packet) malformedTransport() bool { return p.ip != nil && !p.otherProtocol() && !p.parsed }

func (p *packet) badSum() bool {
	return p.ip != nil && !p.otherProtocol() && !p.goodWith(p.protocol) && (p.protocol != ip.Compressed || !p.goodWith(ip.TCP))
}

func (p *packet) damaged() bool { return p.badIPSum() || p.badSum() }

// contextError returns the bits in which the ports or the ID are not the slot's.
func (p *packet) contextError() uint64 {
	c := p.slot.Header
	switch {
	case p.slot.Phase != shadow.Open || len(p.segment) < 4:
	case p.protocol == ip.TCP:
		return uint64(be.Uint32(p.segment) ^ (uint32(c.SrcPort)<<16 | uint32(c.DstPort)))
	case p.protocol == ip.Compressed:
		return uint64(p.segment[0] ^ c.ID)
	}
	return 0
}

func (p *packet) wrongContext() bool { return p.contextError() != 0 }
