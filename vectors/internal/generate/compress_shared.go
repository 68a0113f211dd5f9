package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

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
	tcp := route{block.OpPacket, ip.TCP}
	return slices.Concat(headers().scenes(b), all.scenes(), tcpLayoutScenes(routes{tcp}), []scene{
		{"connection-id", "SCPS-TP 3.6.2.1", 1, grid{10, 2}, connectionID},
		{"port-bit", contract, 1, grid{33}, func(e *episode, k grid) {
			d := e.good(tcp, e.frame())
			ports := be.Uint32(d.segment())
			if k[0] == 32 {
				ports = ports<<16 | ports>>16
			}
			be.PutUint32(d.segment(), ports^uint32(uint64(1)<<k[0]))
			e.sendAndProbe(d)
		}},
		{"new-checksum", "RFC 1624 3", 10, grid{len(cornerWords), 2, 3, 2}, newChecksum},
		{"new-ip-checksum", "RFC 1624 3", 4, grid{len(cornerWords), 2}, newIPChecksum},
		{"damage-run", "SCPS-TP 3.6.4 d", 4, grid{4, 3}, damageRun},
	})
}

// connectionID opens with each single bit of an ID, all of them, and none, which
// must leave an open slot open and a closed one closed.
func connectionID(e *episode, k grid) {
	slot, c := headers().openSlot(e), e.newContext()
	if k[1] == 1 {
		e.send(validHeader(e, block.OpClose, slot))
	}
	c.ID = [...]uint8{1, 2, 4, 8, 16, 32, 64, 128, 255, 0}[k[0]]
	e.send(block.HeaderOpen(slot, c))
	e.probe(slot)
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
		return packet, d.transport + 16
	}
	packet, _ = c.Compress(nil, d.Data, mode)
	return packet, len(packet) - len(d.Data[d.body:]) - 2
}

// newChecksum steers the checksum that comes out, or the sum of the new headers
// that goes into it, with user data that is absent, sums to zero, or is anything.
func newChecksum(e *episode, k grid) {
	f := e.frameOf(k[1])
	f.payload = [...]int{0, 2 + e.below(16), 1 + e.length()}[k[2]]
	d := e.good(route{block.OpPacket, e.converts()}, f)
	if k[2] == 1 {
		clear(d.Data[d.body:])
		be.PutUint16(d.Data[d.body:], pick[uint16](e, 0, 0xffff))
	}
	d.steer(e.addressWord(d), ^cornerWords[k[0]], func() uint16 {
		packet, field := e.converted(d)
		sum := ^be.Uint16(packet[field:])
		if k[3] == 1 {
			sum = checksum.Add(sum, ^checksum.Sum(d.Data[d.body:], 0))
		}
		return sum
	})
	e.sendDraft(d)
}

// newIPChecksum steers the IPv4 checksum that comes out, or the one that goes in.
func newIPChecksum(e *episode, k grid) {
	d := e.good(route{block.OpPacket, e.converts()}, e.frameOf(0))
	d.steer(identification, ^cornerWords[k[0]], func() uint16 {
		packet := ip.Packet(d.Data)
		if k[1] == 0 {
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
	neighbour := e.head(block.OpPacket)
	r := e.head(block.OpPacket)
	for i := range 1 + k[0] {
		var d *draft
		if e.block == block.Compress || e.oneIn(4) {
			h := e.tcp(r, allChange)
			h.Options = nil
			d = e.tcpDraft(r, frame{}, h)
		} else {
			d = e.compressedDraft(r, frame{}, e.compressed(r, pick[uint16](e, scps.BitS, scps.BitA, bothNumbers)))
		}
		if i > 0 {
			*pick(e, &d.transportError, &d.transportError, &d.ipError) = e.checksumError()
		}
		e.sendDraft(d)
	}
	for range k[1] {
		e.probe(neighbour.Arg)
	}
	e.probe(r.Arg)
}
