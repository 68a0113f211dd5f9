package generate

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// routes are the paths through one block. Its methods are the scenes that
// ip-checksum, compress and decompress share.
type routes []route

func (all routes) scenes() []scene {
	const ipClause = "RFC 791 3.1, RFC 8200 3"
	n := len(all)
	return append(all.sumScenes(), []scene{
		{"ip-header", ipClause, 4, grid{n, ipForms, 9}, func(e *episode, k grid) {
			e.sendDraft(e.good(all[k[0]], frame{ip: k[1], payload: k[2]}))
		}},
		{"last-beat", contract, 2, grid{n, 64}, func(e *episode, k grid) {
			e.sendDraft(e.good(all[k[0]], frame{ip: e.frame().ip, total: 128 + k[1]}))
		}},
		{"first-octet", ipClause, 1, grid{256, 2}, func(e *episode, k grid) {
			d := e.good(pick(e, all...), e.frameOf(k[1]))
			d.Data[0] = byte(k[0])
			e.sendAndSometimesProbe(d)
		}},
		{"ip-length", ipClause, 1, grid{n, 2, 19}, all.ipLength},
		{"ip-cut", ipClause, 1, grid{64, 3}, all.ipCut},
		{"fragment", "RFC 791 3.1", 1, grid{n, 16}, func(e *episode, k grid) {
			d := e.good(all[k[0]], e.frameOf(0))
			be.PutUint16(d.Data[fragmentField:], 1<<k[1])
			e.sendAndProbe(d)
		}},
		{"protocol", "RFC 8200 4", 1, grid{256, 2}, func(e *episode, k grid) {
			d := e.good(pick(e, all...), e.frameOf(k[1]))
			d.setProtocol(uint8(k[0]))
			e.sendAndSometimesProbe(d)
		}},
		{"segment-cut", "RFC 9293 3.1, RFC 768, SCPS-TP 3.6.2", 2, grid{n, 24, 2}, all.segmentCut},
		{"flipped-bit", "RFC 1071 1", 3, grid{n, 100}, func(e *episode, k grid) {
			d := e.good(all[k[0]], e.frame())
			d.seal()
			d.Data[k[1]%len(d.Data)] ^= 1 << e.below(8)
			e.send(d.Request)
			e.probe(d.Arg)
		}},
		{"one-fault", contract, 4, grid{n, len(faults), 2}, func(e *episode, k grid) { all[k[0]].withFaults(e, e.frameOf(k[2]), k[1]) }},
		{"two-faults", "status precedence", 6, grid{n, len(faults) * (len(faults) - 1) / 2, 2}, func(e *episode, k grid) {
			first, second := pair(k[1])
			all[k[0]].withFaults(e, e.frameOf(k[2]), first, second+1)
		}},
		{"tiny-burst", "a packet every clock", 1, grid{4}, all.tinyBurst},
		{"length-carry", ipClause, 1, grid{n, 2, 4}, func(e *episode, k grid) { all[k[0]].nearPower(e, 256<<(k[2]/2), k[1], k[2]%2) }},
		{"length-carry-long", ipClause, 0, grid{6, 2, 2}, func(e *episode, k grid) { all[0].nearPower(e, 1024<<k[0], k[1], k[2]) }},
		{"segment-length-bit", ipClause, 0, grid{n, 11}, func(e *episode, k grid) { all[k[0]].segmentOf(e, 32<<k[1]) }},
		{"long", "the packet limits", 0, grid{n, len(limitLengths)}, all.long},
		{"long-passed-on", "the packet limits", 0, grid{2}, func(e *episode, k grid) {
			d := e.good(all[0], frame{ip: k[0] * v6, total: ip.MaxPacket})
			d.setProtocol(1)
			e.sendAndProbe(d)
		}},
	}...)
}

func (e *episode) sendAndSometimesProbe(d *draft) {
	e.sendDraft(d)
	if e.oneIn(4) {
		e.probe(d.Arg)
	}
}

// ipLength makes the length field wrong in each bit, by one either way, and zero,
// as segmentation offload and jumbograms leave it.
func (all routes) ipLength(e *episode, k grid) {
	d := e.good(all[k[0]], e.frameOf(k[1]))
	n := be.Uint16(d.lengthField())
	switch k[2] {
	case 16:
		n++
	case 17:
		n--
	case 18:
		n = 0
	default:
		n ^= 1 << k[2]
	}
	be.PutUint16(d.lengthField(), n)
	e.sendAndProbe(d)
}

// ipCut ends a packet within or near its IP header, with a length field to match.
func (all routes) ipCut(e *episode, k grid) {
	d := e.good(pick(e, all...), frame{ip: [...]int{0, e.between(1, v6-1), v6}[k[1]], payload: 64})
	whole := d.Data
	d.Data = d.Data[:k[0]]
	d.setLength()
	if k[0] >= d.transport {
		d.seal()
	}
	d.Data = whole[:k[0]:k[0]]
	e.send(d.Request)
	e.probe(d.Arg)
}

// segmentCut ends a segment at a distance from either end of its header.
func (all routes) segmentCut(e *episode, k grid) {
	d := e.good(all[k[0]], e.frame())
	n := [...]int{k[1], max(0, d.body-d.transport-k[1])}[k[2]]
	d.cut(n)
	if d.protocol == ip.UDP && len(d.segment()) >= 6 {
		be.PutUint16(d.segment()[4:], uint16(len(d.segment())))
	}
	e.sendAndProbe(d)
}

// tinyBurst has more requests in a pipeline at once than whole packets can.
func (all routes) tinyBurst(e *episode, k grid) {
	r := e.head(pick(e, all...).op)
	for range 8 << k[0] {
		r.Data = e.noise(e.below(beatLen + 1))
		e.send(r)
	}
	e.sendDraft(e.good(pick(e, all...), e.frame()))
}

// nearPower has the length field just below or just above a power of two. A change
// of header then carries through it, and a comparison of its low bits goes wrong.
func (via route) nearPower(e *episode, power, family, side int) {
	f := e.frameOf(family)
	f.total = power + family*v6Len + [...]int{-1 - e.below(2), e.below(2)}[side]
	e.sendDraft(e.good(via, f))
}

// segmentOf sends a segment of exactly n octets, for n of 32 or more. A power of two
// looks too short for its header to a comparison that leaves that bit out.
func (via route) segmentOf(e *episode, n int) {
	r, f := e.head(via.op), frame{total: v4Len + n}
	switch via.protocol {
	case ip.TCP:
		h := e.tcp(r, allChange)
		h.Options = e.otherOptions(nil, 4)
		e.sendDraft(e.tcpDraft(r, f, h))
	case ip.UDP:
		e.sendDraft(e.udpDraft(r, f))
	default:
		h := e.compressed(r, scps.BitOpts|bothNumbers)
		h.Options = e.carriedOptions(4)
		e.sendDraft(e.compressedDraft(r, f, h))
	}
}

// pastTheStore returns the least length over ip.MaxStored that a comparison finds
// too long only by that bit. Bits that the limit has set give the next one up.
func pastTheStore(bit int) int { return (ip.MaxStored>>bit + 1) << bit }

var limitLengths = []int{1500, ip.MaxStored - 1, ip.MaxStored, ip.MaxStored + 1, ip.MaxPacket - 1, ip.MaxPacket}

// long sends a packet of all ones, or nearly, to fill every accumulator.
func (all routes) long(e *episode, k grid) {
	n := limitLengths[k[1]]
	d := e.good(all[k[0]], frame{ip: e.frame().ip, total: n})
	if n == ip.MaxPacket {
		copy(d.Data[d.body:], bytes.Repeat([]byte{0xff}, n))
	} else {
		copy(d.Data[d.body:], e.heavy(n))
	}
	e.sendAndProbe(d)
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
