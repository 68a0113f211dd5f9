package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

var plainTCP = route{block.OpPacket, ip.TCP}

func headers() connections { return connections{valid: validHeader, probe: (*episode).probe} }

// converts returns the protocol that the block converts.
func (e *episode) converts() uint8 {
	if e.block == block.Compress {
		return ip.TCP
	}
	return ip.Compressed
}

func validHeader(e *episode, op uint8, slot uint16) block.Request {
	switch op {
	case block.OpOpen:
		return block.HeaderOpen(slot, e.newContext())
	case block.OpPacket:
		d := e.goodFor(e.headOn(op, slot), e.converts(), e.frame())
		d.seal()
		return d.Request
	}
	return block.Request{Op: op, Arg: slot}
}

// compressSharedScenes are those that compress and decompress share.
func compressSharedScenes(b *block.Block, all routes) []scene {
	return slices.Concat(headers().scenes(b), all.scenes(), tcpLayoutScenes(routes{plainTCP}), []scene{
		{"connection-id", "COMP-ID, COMP-ID-ZERO", 1, grid{len(connectionIDs), noOrYes}, connectionID},
		{"port-bit", "COMP-PORTS", 1, grid{portBits + 1}, portBit},
		{"new-checksum", "CSUM-ZERO", 10, grid{len(cornerWords), families, payloadForms, noOrYes}, newChecksum},
		{"new-ip-checksum", "CSUM-ZERO", 4, grid{len(cornerWords), noOrYes}, newIPChecksum},
		{"damage-run", "CSUM-WRONG", 4, grid{4, 3}, damageRun},
	})
}

var connectionIDs = []uint8{1, 2, 4, 8, 16, 32, 64, 128, 255, 0}

// connectionID opens with each single bit of an ID, all of them, and none, which
// must leave an open slot open and a closed one closed.
func connectionID(e *episode, k grid) {
	id, closed := connectionIDs[k[0]], k[1] == 1
	slot := headers().openSlot(e)
	c := e.newContext()
	if closed {
		e.send(validHeader(e, block.OpClose, slot))
	}
	c.ID = id
	e.send(block.HeaderOpen(slot, c))
	e.probe(slot)
}

const portBits = 2 * wordBits

// portBit flips each bit of the ports. Its last variant swaps them.
func portBit(e *episode, k grid) {
	bit := k[0]
	d := e.good(plainTCP, e.frame())
	ports := be.Uint32(d.segment())
	if bit < portBits {
		ports ^= 1 << bit
	} else {
		ports = ports<<wordBits | ports>>wordBits
	}
	be.PutUint32(d.segment(), ports)
	e.sendAndProbe(d)
}

// converted returns what the block would make of a good, sealed draft, and the
// offset of its transport checksum, without changing the block.
func (e *episode) converted(d *draft) (packet ip.Packet, field int) {
	c := e.context(d.Request)
	mode := compress.Mode{Stateless: d.Flags&block.FlagStateless != 0, Strict: d.Flags&block.FlagStrict != 0}
	if d.Flags&block.FlagMITRE != 0 {
		mode.Dialect = compress.MITRE
	}
	if e.block == block.Decompress {
		packet, _ = c.Decompress(nil, d.Data, mode)
		return packet, d.transport + tcpChecksumAt
	}
	packet, _ = c.Compress(nil, d.Data, mode)
	return packet, len(packet) - len(d.Data[d.body:]) - 2
}

const (
	noPayload = iota
	zeroSumPayload
	anyPayload
	payloadForms
)

// newChecksum steers the checksum that comes out, or the sum of the new headers
// that goes into it.
func newChecksum(e *episode, k grid) {
	want, family, payload, headersOnly := cornerWords[k[0]], k[1], k[2], k[3] == 1
	f := e.frameOf(family)
	f.payload = [payloadForms]int{noPayload: 0, zeroSumPayload: 2 + e.below(16), anyPayload: 1 + e.length()}[payload]
	d := e.good(route{block.OpPacket, e.converts()}, f)
	if !e.limits.AllowsProtocol(d.protocol) {
		return
	}
	if payload == zeroSumPayload && len(d.Data) >= d.body+2 {
		clear(d.Data[d.body:])
		be.PutUint16(d.Data[d.body:], pick(e, zeros...))
	}
	d.steer(e.addressWord(d), ^want, func() uint16 {
		packet, field := e.converted(d)
		sum := ^be.Uint16(packet[field:])
		if headersOnly {
			sum = checksum.Add(sum, ^checksum.Sum(d.Data[d.body:], 0))
		}
		return sum
	})
	e.sendDraft(d)
}

// newIPChecksum steers the IPv4 checksum that comes out, or the one that goes in.
func newIPChecksum(e *episode, k grid) {
	want, goingIn := cornerWords[k[0]], k[1] == 1
	d := e.good(route{block.OpPacket, e.converts()}, e.frameOf(ipv4))
	d.steer(identification, ^want, func() uint16 {
		packet := ip.Packet(d.Data)
		if !goingIn {
			packet, _ = e.converted(d)
		}
		return ^be.Uint16(packet[ipField:])
	})
	e.sendDraft(d)
}

// damageRun sends the shortest packets back to back on one slot, so that a verdict
// on one is still on its way when the next needs the context: a good packet, some
// damaged ones, perhaps one for another slot, and a probe.
func damageRun(e *episode, k grid) {
	damaged, neighbourProbes := k[0], k[1]
	neighbour := e.head(block.OpPacket)
	r := e.head(block.OpPacket)
	for i := range 1 + damaged {
		var d *draft
		if e.block == block.Compress || e.oneIn(4) {
			h := e.tcp(r, allChange)
			h.Options = nil
			d = e.tcpDraft(r, frame{}, h)
		} else {
			numbers := pick[uint16](e, scps.BitS, scps.BitA, bothNumbers)
			d = e.compressedDraft(r, frame{}, e.compressed(r, numbers))
		}
		if i > 0 {
			spoil := pick(e, badChecksum, badChecksum, badIPChecksum)
			spoil(e, d)
		}
		e.sendDraft(d)
	}
	for range neighbourProbes {
		e.probe(neighbour.Arg)
	}
	e.probe(r.Arg)
}
