package stimulus

import (
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/capture/convert"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// restored gives made-up ports to a compressed header that has no handshake.
func restored(f *convert.Frame, plain ip.Packet) frame {
	out := frame{number: f.Number, wire: f.Original, plain: plain, mitre: f.Converted && f.Dialect == compress.MITRE}
	if id := idOf(plain); id != 0 {
		m := compress.Mode{}
		out.mitre = checksum.SegmentValid(plain, ip.TCP)
		if out.mitre {
			m.Dialect = compress.MITRE
		}
		c := compress.Context{SrcPort: uint16(id), DstPort: ip.Compressed, ID: id}
		p, s := c.Decompress(nil, plain, m)
		if s == status.OK {
			out.plain = p
		}
	}
	return out
}

// idOf returns the connection ID of a compressed packet, or zero.
func idOf(p ip.Packet) uint8 {
	if p.Protocol() != ip.Compressed || len(p.Payload()) == 0 {
		return 0
	}
	return p.Payload()[0]
}

// modeOf cycles through the dialects and policies. A block cannot tell ipep from
// ccsds, and its contexts serve every mode alike.
func modeOf(f frame) (m compress.Mode) {
	// The periods are odd so that two ends which take turns each meet every mode.
	if f.number%3 == 0 {
		m.Dialect = compress.MITRE
	}
	m.Stateless = f.number%5 == 0
	return m
}

// headerSlots opens a context from the first segment of each direction, so no
// handshake is needed. Packets of other protocols share one with ports of zero.
type headerSlots struct {
	*slots[flow]
	senders []compress.Context
}

func newHeaderSlots(p block.Params) headerSlots {
	return headerSlots{newSlots[flow](p.Contexts), make([]compress.Context, p.Contexts)}
}

func (t headerSlots) open(f frame, send sender) uint16 {
	tcp, _ := tcpOf(f.plain)
	slot, fresh := t.slot(flowOf(f.plain, &tcp))
	id := idOf(f.wire)
	if offer, _ := scps.FindCapabilities(tcp.Options); offer.ID != 0 {
		id = offer.ID
	}
	if fresh || id != 0 && id != t.senders[slot].ID {
		if id == 0 {
			id = uint8(1 + f.number%255)
		}
		t.senders[slot] = compress.Context{
			SrcPort: tcp.SrcPort, DstPort: tcp.DstPort, Seq: tcp.Seq, Ack: tcp.Ack, Window: tcp.Window, ID: id,
		}
		send("open", block.HeaderOpen(slot, t.senders[slot]))
	}
	return slot
}

// versions gives p and, if it is damaged TCP, a repaired copy. Otherwise a
// capture with unfinished checksums would never move a context on.
func versions(p ip.Packet, each func(what string, p []byte)) {
	each("packet", p)
	if _, ok := tcpOf(p); ok && checksum.Verify(p, false) != status.OK {
		p = slices.Clone(p)
		_ = checksum.Fill(p, false) // it cannot fail on whole TCP
		each("repaired packet", p)
	}
}

func headersToCompress(p block.Params) source {
	table := newHeaderSlots(p)
	return func(f frame, send sender) {
		slot := table.open(f, send)
		versions(f.plain, func(what string, p []byte) { send(what, block.HeaderPacket(slot, modeOf(f), p)) })
	}
}

func headersToRestore(p block.Params) source {
	table := newHeaderSlots(p)
	return func(f frame, send sender) {
		slot := table.open(f, send)
		strict := f.number%7 < 3
		if f.wire.Protocol() == ip.Compressed {
			m := compress.Mode{}
			if f.mitre {
				m = compress.Mode{Dialect: compress.MITRE, Strict: strict}
			}
			send("packet", block.HeaderPacket(slot, m, f.wire))
			return
		}
		versions(f.plain, func(what string, p []byte) {
			m := modeOf(f)
			compressed, s := table.senders[slot].Compress(nil, p, m)
			if !s.IsError() {
				p = compressed
			}
			m.Stateless, m.Strict = false, strict && m.Dialect == compress.MITRE
			send(what, block.HeaderPacket(slot, m, p))
		})
	}
}
