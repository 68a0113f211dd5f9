package engine

import (
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/internal/fifo"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// plainAfter is the timeouts in a row after which segments go uncompressed. A peer that has
// forgotten a connection cannot answer a compressed header, which has no ports, with a reset.
const plainAfter = 2

// label names a connection ID between two hosts.
type label struct {
	local, remote netip.Addr
	id            uint8
}

type resting struct {
	label
	until time.Duration
}

// contexts shares out the device's slots and the connection IDs.
type contexts struct {
	free    []uint16
	taken   map[label]bool      // the IDs that this end has announced
	resting fifo.Queue[resting] // those that old segments may still carry
	inbound map[label]*Conn
	lastID  uint8
}

func newContexts(n int) contexts {
	x := contexts{taken: map[label]bool{}, inbound: map[label]*Conn{}}
	for i := range n {
		x.free = append(x.free, uint16(n-1-i))
	}
	return x
}

// compression is a connection's use of header compression (3.6).
type compression struct {
	reserved        bool
	slot            uint16
	ownID, inID     uint8
	ownCapabilities scps.Capabilities // the Com bit and ID on this end's SYN
	plainNext       bool              // the next segment goes uncompressed
	outOfStep       bool              // one has, behind the compressor's back
}

func (c *Conn) label(id uint8) label { return label{c.local.Addr(), c.remote.Addr(), id} }

// peerWantsCompression declines an ID that another live connection is still receiving on.
func (c *Conn) peerWantsCompression() bool {
	peer := c.offer.capabilities
	old := c.engine.contexts.inbound[c.label(peer.ID)]
	clash := c.route.Dialect != compress.IPEP && old != nil && old.phase != TimeWait
	return (peer.Bits&scps.CapCompress != 0 || peer.ID != 0) && !clash
}

// reserveContext leaves the connection uncompressed if the slots or the IDs have run out.
func (c *Conn) reserveContext() {
	e, x := c.engine, &c.engine.contexts
	if c.route.Offer&Compression == 0 {
		return
	}
	for x.resting.Len() > 0 && x.resting.At(0).until <= e.now {
		old, _ := x.resting.Pop()
		delete(x.taken, old.label)
	}
	for tries := 0; len(x.free) > 0 && tries < 255; tries++ {
		if x.lastID = x.lastID%255 + 1; !x.taken[c.label(x.lastID)] {
			last := len(x.free) - 1
			c.reserved, c.ownID, c.slot, x.free = true, x.lastID, x.free[last], x.free[:last]
			c.ownCapabilities = scps.Capabilities{Bits: scps.CapCompress, ID: c.ownID}
			x.taken[c.label(c.ownID)] = true
			return
		}
	}
	e.stats.Uncompressed++
}

func (c *Conn) negotiateCompression() {
	if !c.reserved {
		return
	}
	e, peer, d := c.engine, c.offer.capabilities, c.route.Dialect
	if c.passive && peer.Bits&scps.CapCompress == 0 && d != compress.IPEP {
		c.ownCapabilities.ID = 0 // table 3-1, note 2
	}
	if id, ok := compress.Negotiate(d, c.ownCapabilities, peer); ok {
		c.features |= Compression
		e.blocks.set(block.Compress, block.HeaderOpen(c.slot, compress.Context{
			SrcPort: c.local.Port(), DstPort: c.remote.Port(), Seq: c.sndBase, Ack: c.rcvBase, ID: id,
		}))
	}
	if id, ok := compress.Negotiate(d, peer, c.ownCapabilities); ok {
		c.features |= Decompression
		c.inID, e.contexts.inbound[c.label(id)] = id, c // the peer has done with any older use of it
		e.blocks.set(block.Decompress, block.HeaderOpen(c.slot, compress.Context{
			SrcPort: c.remote.Port(), DstPort: c.local.Port(), Seq: c.rcvBase, Ack: c.sndBase, ID: id,
		}))
	}
	if !c.has(Compression | Decompression) {
		c.releaseContext()
	}
}

func (c *Conn) releaseContext() {
	if !c.reserved {
		return
	}
	e, x := c.engine, &c.engine.contexts
	if c.has(Compression) {
		e.blocks.set(block.Compress, block.Request{Op: block.OpClose, Arg: c.slot})
	}
	if c.has(Decompression) {
		e.blocks.set(block.Decompress, block.Request{Op: block.OpClose, Arg: c.slot})
	}
	if x.inbound[c.label(c.inID)] == c {
		delete(x.inbound, c.label(c.inID))
	}
	c.reserved, x.free = false, append(x.free, c.slot)
	x.resting.Push(resting{c.label(c.ownID), e.now + e.config.Lifetime})
}

// finish appends e.packet, which ends in that many octets of data. A segment that takes sequence
// space carries both numbers, so that one from an older connection with its ID fails both checks.
func (c *Conn) finish(dst []byte, data int, takesSpace bool) []byte {
	e := c.engine
	if !c.reserved || !c.has(Compression) || c.plainNext || c.timeouts >= plainAfter {
		c.plainNext, c.outOfStep = false, true
		return e.finishPlain(dst)
	}
	if !e.blocks.fill(e.packet) {
		return dst
	}
	mode := compress.Mode{Dialect: c.route.Dialect, Stateless: takesSpace || c.outOfStep}
	dst, compressed := e.blocks.compress(dst, c.slot, mode, e.packet, data)
	if c.outOfStep = false; compressed {
		e.stats.HeadersSent++
	}
	return dst
}

// verify checks an uncompressed segment, through its connection's context if it has one.
func (e *Engine) verify(c *Conn, p ip.Packet) bool {
	if c != nil && c.reserved && c.has(Decompression) {
		return e.blocks.decompress(c.slot, c.route.Dialect, p) != nil
	}
	return e.blocks.verify(p)
}

// restore reads a compressed segment into s, and returns its connection, or nil (3.6.4).
func (e *Engine) restore(p ip.Packet, s *segment) *Conn {
	e.stats.HeadersReceived++
	if h := p.Payload(); len(h) >= 2 {
		src, dst := p.Endpoints()
		if c := e.contexts.inbound[label{dst, src, h[0]}]; c != nil {
			if out := e.blocks.decompress(c.slot, c.route.Dialect, p); out != nil && s.parse(out) && !s.is(scps.SYN) {
				s.noSeq, s.noAck = h[1]&(scps.BitS>>8) == 0, h[1]&(scps.BitA>>8) == 0
				return c
			}
		}
	}
	e.stats.HeadersFailed++
	return nil
}
