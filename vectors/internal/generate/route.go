package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

// route is a path through a block that takes IP packets: an operation, and the
// protocol that it is given.
type route struct{ op, protocol uint8 }

// head returns a request with no data yet, on an open slot and with any flags
// that the operation allows.
func (e *episode) head(op uint8) block.Request {
	if !e.block.HasContexts {
		return e.headOn(op, e.argument(pick(e, 0, e.field16())))
	}
	return e.headOn(op, headers().openSlot(e))
}

func (e *episode) headOn(op uint8, slot uint16) block.Request {
	r := block.Request{Op: op, Arg: slot}
	offered, _ := e.block.Op(op)
	for _, f := range offered.Flags {
		if e.oneIn(3) && !e.limits.NoFlags {
			r.Flags |= f.Mask
		}
	}
	return r
}

// dialectFlag returns the flag that chooses the mitre dialect, or none.
func dialectFlag(mitre bool) uint8 { return onlyIf[uint8](mitre, block.FlagMITRE) }

// inDialect returns r in the mitre dialect, or out of it.
func inDialect(r block.Request, mitre bool) block.Request {
	r.Flags = r.Flags&^block.FlagMITRE | dialectFlag(mitre)
	return r
}

// good returns a packet that takes the route, and that would change its context.
func (e *episode) good(via route, f frame) *draft {
	return e.goodFor(e.head(via.op), via.protocol, f)
}

func (e *episode) goodFor(r block.Request, protocol uint8, f frame) *draft {
	switch protocol {
	case ip.TCP:
		return e.tcpDraft(r, f, e.tcp(r, allChange))
	case ip.UDP:
		return e.udpDraft(r, f)
	}
	return e.compressedDraft(r, f, e.compressed(r, e.bitVector(r)|bothNumbers))
}

// sendDraft seals and sends a packet. One that is to be filled gets checksums of
// any kind, since the block must not depend on them.
func (e *episode) sendDraft(d *draft) {
	d.seal()
	if e.block == block.IPChecksum && d.Op == block.OpFill {
		if !d.isV6 && e.oneIn(2) {
			be.PutUint16(d.Data[ipField:], pick(e, 0, 0xffff, e.field16()))
		}
		if d.field+2 <= len(d.Data) && !d.noChecksum && e.oneIn(2) {
			be.PutUint16(d.Data[d.field:], pick(e, 0, 0xffff, e.field16()))
		}
	}
	e.send(d.Request)
}

// sendAndProbe follows a packet with one that shows what became of its context.
func (e *episode) sendAndProbe(d *draft) {
	e.sendDraft(d)
	e.probe(d.Arg)
}

func (e *episode) sendAndSometimesProbe(d *draft) {
	e.sendDraft(d)
	if e.oneIn(4) {
		e.probe(d.Arg)
	}
}

// probe sends a packet that depends on the slot's state, if the block has any.
func (e *episode) probe(slot uint16) {
	switch e.block {
	case block.Compress:
		e.probeCompressor(slot)
	case block.Decompress:
		e.probeDecompressor(slot)
	}
}
