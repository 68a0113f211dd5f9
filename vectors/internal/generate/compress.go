package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

const policyClause = "SCPS-TP 3.6.2.4 to 3.6.2.6"

func compressScenes() []scene {
	return slices.Concat(compressSharedScenes(block.Compress, routes{{block.OpPacket, ip.TCP}}), compressOptionScenes(), []scene{
		{"flags", "SCPS-TP table 3-2", 4, grid{256, 2}, everyFlag},
		{"fields", "SCPS-TP 3.6.2", 8, grid{16, 3, 3, 2, 2}, everyField},
		{"policy", policyClause, 6, grid{8, 2, 3, 2, 2}, policy},
		{"number-bit", policyClause, 3, grid{32 + 32 + 32 + 16}, numberBit},
		{"data-length-bit", policyClause, 0, grid{16}, func(e *episode, k grid) {
			r := e.primed(0)
			e.sendDraft(e.tcpDraft(r, frame{ip: e.frame().ip, payload: 1 << k[0]}, e.tcp(r, seqChange)))
		}},
		{"obstacles", "segments left uncompressed", 4, grid{1 << 7, 2}, obstacles},
		{"obstacle-bit", "segments left uncompressed", 1, grid{4 + 16}, obstacleBit},
		{"first-header", policyClause, 3, grid{5, 2}, firstHeader},
		{"traffic", "SCPS-TP 3.6.2", 6, nil, func(e *episode, _ grid) {
			for range 8 {
				r := e.head(block.OpPacket)
				e.sendDraft(e.tcpDraft(r, e.frame(), e.tcp(r, e.below(allChange+1))))
			}
		}},
	})
}

// probeCompressor sends a segment that leaves out a field only if the context is
// primed and holds what it should. No one segment can show all of a context.
func (e *episode) probeCompressor(slot uint16) {
	r, f, change := block.Request{Arg: slot}, frame{}, ackChange
	if e.oneIn(2) {
		f.payload, change = 1, seqChange
	}
	h := e.tcp(r, change)
	h.Flags, h.Urgent, h.Options = scps.ACK, 0, nil
	e.sendDraft(e.tcpDraft(r, f, h))
}

// primed returns a request on a slot that may leave fields out.
func (e *episode) primed(flags uint8) block.Request {
	r := block.Request{Arg: headers().openSlot(e), Flags: flags}
	if !e.context(r).Primed {
		e.probe(r.Arg)
	}
	return r
}

func everyFlag(e *episode, k grid) {
	r := e.primed(uint8(k[1]) * block.FlagMITRE)
	h := e.tcp(r, e.below(allChange+1))
	h.Flags, h.Urgent = uint8(k[0]), 0
	if h.Flags&scps.URG != 0 {
		h.Urgent = e.field16()
	}
	e.sendAndSometimesProbe(e.tcpDraft(r, e.frame(), h))
}

// everyField makes each layout of the compressed header, at both alignments.
func everyField(e *episode, k grid) {
	r := e.primed(uint8(k[3]) * block.FlagMITRE)
	h := e.tcp(r, [...]int{seqChange, ackChange, allChange}[k[1]])
	h.Options = e.optionSet(k[0])
	h.Flags, h.Urgent = scps.ACK|[...]uint8{0, scps.FIN, scps.URG}[k[2]], 0
	if k[2] == 2 {
		h.Urgent = e.field16()
	}
	f := frame{ip: k[4] * v6, payload: 1 + e.below(2*beatLen)}
	if k[1] == 1 {
		f.payload = 0
	}
	e.sendDraft(e.tcpDraft(r, f, h))
}

func policy(e *episode, k grid) {
	slot, c := e.nextSlot(), e.newContext()
	c.Primed = k[3] == 1
	e.send(block.HeaderOpen(slot, c))
	r := block.Request{Arg: slot, Flags: uint8(k[4])*block.FlagStateless | uint8(e.below(2))*block.FlagMITRE}
	h := e.tcp(r, k[0])
	h.Flags, h.Urgent = scps.ACK|[...]uint8{0, scps.FIN, scps.RST}[k[2]], 0
	e.sendAndProbe(e.tcpDraft(r, frame{ip: e.frame().ip, payload: k[1] * pick(e, 1, 1+e.length())}, h))
}

// numberBit has one bit of a number decide whether a field is sent.
func numberBit(e *episode, k grid) {
	r, f := e.primed(0), frame{ip: e.frame().ip, payload: 1}
	h := e.tcp(r, 0)
	h.Flags, h.Urgent = scps.ACK, 0
	switch bit := uint32(1) << (k[0] % 32); k[0] / 32 {
	case 0:
		h.Seq ^= bit
	case 1:
		h.Seq, f.payload = h.Seq^bit, 0
	case 2:
		h.Seq, h.Ack = h.Seq+1, h.Ack^bit
	default:
		h.Seq, h.Window = h.Seq+1, h.Window^uint16(bit)
	}
	e.sendDraft(e.tcpDraft(r, f, h))
}

// obstacles combines the reasons to leave a segment uncompressed, in a good
// packet and in a damaged one.
func obstacles(e *episode, k grid) {
	has := func(bit int) bool { return k[0]>>bit&1 == 1 }
	r := e.head(block.OpPacket)
	h := e.tcp(r, allChange)
	if has(0) {
		h.Flags |= scps.SYN
	}
	if has(1) {
		h.Flags &^= scps.ACK | scps.RST
	}
	if has(2) {
		h.Reserved = 1 << e.below(4)
	}
	if has(3) {
		h.Flags, h.Urgent = h.Flags&^scps.URG, 1<<e.below(16)
	}
	if has(4) {
		r.Flags |= block.FlagMITRE
		h.Flags |= pick[uint8](e, scps.ECE, scps.CWR)
	}
	if has(5) || has(6) {
		h.Options = nops(nil, e.below(4))
		if has(6) {
			h.Options = e.option(h.Options, pick(e, signed...))
		}
		if has(5) {
			h.Options = e.malformed(h.Options, e.below(malformedWays))
		} else {
			h.Options = e.padded(h.Options)
		}
	}
	d := e.tcpDraft(r, e.frame(), h)
	if k[1] == 1 {
		d.transportError = e.checksumError()
	}
	e.sendAndProbe(d)
}

func obstacleBit(e *episode, k grid) {
	r := e.head(block.OpPacket)
	h := e.tcp(r, allChange)
	if k[0] < 4 {
		h.Reserved = 1 << k[0]
	} else {
		h.Flags, h.Urgent = h.Flags&^scps.URG, 1<<(k[0]-4)
	}
	e.sendAndProbe(e.tcpDraft(r, e.frame(), h))
}

// firstHeader shows that only a good compressed header primes a context, and that
// nothing but opening it again takes that back.
func firstHeader(e *episode, k grid) {
	r, c := block.Request{Arg: e.nextSlot()}, e.newContext()
	c.Primed = k[1] == 1
	e.send(block.HeaderOpen(r.Arg, c))
	d := e.goodFor(r, ip.TCP, e.frame())
	switch k[0] {
	case 0:
		d.transportError = e.checksumError()
	case 1:
		d.segment()[13] |= scps.SYN
	case 2:
		wrongContext(e, d)
	case 3:
		notWhole(e, d)
	}
	e.sendAndProbe(d)
	e.probe(r.Arg)
}
