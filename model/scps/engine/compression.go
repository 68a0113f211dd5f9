package engine

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// plainAfter is the timeouts in a row, or the losses of one piece, after which a segment goes
// uncompressed. The path may drop compressed headers. And a peer that has forgotten a connection
// cannot answer one, which has no ports, with a reset.
const plainAfter = 2

// compression is a connection's use of header compression (3.6).
type compression struct {
	dialect compress.Dialect

	reserved        bool // it holds slot and ownID
	slot            uint16
	ownID           uint8
	outboundID      uint8             // on the segments that this end sends
	inboundID       uint8             // on the segments that the peer sends
	ownCapabilities scps.Capabilities // the Com bit and ID on this end's SYN

	compresses, decompresses bool // the slot is open in that block

	plainNext bool // the next segment goes uncompressed
	wentPlain bool // the last one did
	outOfStep bool // the peer may not know the compressor's numbers
	trialDue  bool // a compressed ACK waits, to find out whether the path takes them
}

func newCompression(d compress.Dialect) compression { return compression{dialect: d} }

// offer takes a slot and an ID, to announce on the SYN.
func (h *compression) offer(slot uint16, id uint8) {
	h.reserved = true
	h.slot = slot
	h.ownID = id
	h.ownCapabilities = scps.Capabilities{Bits: scps.CapCompress, ID: id}
}

// open sets the slot up for each direction that the SYNs agree on, and returns those.
func (h *compression) open(b *blocks, shake *handshake, between pair, sndBase, rcvBase uint32) (agreed Features) {
	peer := shake.peer.capabilities
	local, remote := between.local.Port(), between.remote.Port()
	if shake.passive && peer.Bits&scps.CapCompress == 0 {
		h.ownCapabilities.ID = 0 // table 3-1, note 2
	}
	if id, ok := compress.Negotiate(h.dialect, h.ownCapabilities, peer); ok {
		agreed |= Compression
		h.compresses = true
		h.outboundID = id
		outbound := compress.Context{SrcPort: local, DstPort: remote, Seq: sndBase, Ack: rcvBase, ID: id}
		b.set(block.Compress, block.HeaderOpen(h.slot, outbound))
	}
	if id, ok := compress.Negotiate(h.dialect, peer, h.ownCapabilities); ok {
		agreed |= Decompression
		h.decompresses = true
		h.inboundID = id
		inbound := compress.Context{SrcPort: remote, DstPort: local, Seq: rcvBase, Ack: sndBase, ID: id}
		b.set(block.Decompress, block.HeaderOpen(h.slot, inbound))
	}
	return agreed
}

// close ends the use of the slot and the ID.
func (h *compression) close(b *blocks) {
	if h.compresses {
		b.set(block.Compress, block.Request{Op: block.OpClose, Arg: h.slot})
	}
	if h.decompresses {
		b.set(block.Decompress, block.Request{Op: block.OpClose, Arg: h.slot})
	}
	h.compresses, h.decompresses = false, false
	h.reserved = false
	h.trialDue = false
}

// skipNext is for a segment that a peer which has forgotten the connection should be able to reset.
func (h *compression) skipNext() { h.plainNext = true }

func (h *compression) queueTrial() { h.trialDue = true }

// takeTrial returns the mode of a trial, which the peer can read whatever else it has missed.
func (h *compression) takeTrial() compress.Mode {
	h.trialDue = false
	h.outOfStep = true
	return compress.Mode{Dialect: h.dialect, Stateless: true}
}

// nextMode says how to compress the segment in hand, if at all. One that takes sequence space
// carries both numbers, so that one from an older connection with its ID fails both checks.
func (h *compression) nextMode(takesSpace bool, timeouts int) (m compress.Mode, ok bool) {
	h.wentPlain = !h.compresses || h.plainNext || timeouts >= plainAfter
	if h.wentPlain {
		h.plainNext = false
		h.outOfStep = true
		return m, false
	}
	m = compress.Mode{Dialect: h.dialect, Stateless: takesSpace || h.outOfStep}
	h.outOfStep = false
	return m, true
}
